(* Loading the file, and keeping programs independent of each other.

   The file is the body of a functor, so it can be loaded many times. A loaded
   copy serves requests until one of them changes something in it. *)

open Small21_sexp

(* A function of the file, applied to an indentation and a term. *)
type entry = int -> t -> t
type entries = (string * entry) array

(* ---------- For generated code ---------- *)

type phase = Loading | Serving

let current_phase : phase ref = ref Serving
let phase () : phase = !current_phase

(* What progSem returns while the file loads. If a phrase takes it for a block,
   the process dies and the driver passes over that phrase. *)
let no_result () : 'a = Obj.magic 0

(* Told of each phrase as it starts, and of the exception that ends one. *)
let observer : (int -> exn option -> unit) ref = ref (fun _ _ -> ())
let begin_phrase (phrase : int) : unit = !observer phrase None

let attempt (phrase : int) (run : unit -> 'a) : unit =
  try ignore (run ()) with error -> !observer phrase (Some error)

let tracing : bool ref = ref true
let has_tracer : bool ref = ref false
let after_loading : (unit -> unit) Queue.t = Queue.create ()

(* The file's own value only gives the type. *)
let switch (_ : 'a) ~(full : 'a) ~(final : 'a) : 'a =
  has_tracer := true;
  if !tracing then full else final

(* The cell is set again at the end, as the file's tests may have assigned it. *)
let switch_cell (cell : 'a ref) ~(full : 'a) ~(final : 'a) : 'a ref =
  let set () : unit = cell := switch !cell ~full ~final in
  set ();
  Queue.add set after_loading;
  cell

let rendered (call : unit -> string) : t = node "rendered" [ Atom (call ()) ]
let number (value : int) : t = rendered (fun () -> string_of_int value)

(* A call that prints nothing and returns a function is short of arguments. *)
let finished (call : unit -> 'a) : t =
  let start = pos_out stdout in
  let tag = Obj.tag (Obj.repr (call ())) in
  let is_function = tag = Obj.closure_tag || tag = Obj.infix_tag in
  node (if is_function && pos_out stdout = start then "partial" else "finished") []

let traced (call : unit -> 'a) : t =
  if !tracing || !has_tracer then finished call else node "untraced" []

(* ---------- Loaded copies ---------- *)

type copy = {
  entries : entries;
  views : (exn -> Small21_view.view) list;
  random : Random.State.t;
  image : string option;
  is_slow : bool;
}

let is_bytecode : bool = Sys.backend_type <> Native

(* All that the functions can reach, as bytes. There are none if that includes
   a channel, and native code loads too fast for an image to pay. *)
let image (entries : entries) : string option =
  if not is_bytecode then None
  else try Some (Marshal.to_string entries [ Closures ]) with _ -> None

let is_unchanged (copy : copy) : bool = copy.image <> None && image copy.entries = copy.image
let first_random_state : Random.State.t = Random.get_state ()

(* Makes a test of whether what followed took longer than a fork would. The time
   on the clock has a wide margin, since it grows on a busy machine. *)
let stopwatch () : unit -> bool =
  if not is_bytecode then Fun.const false
  else
    let processor = Sys.time () and clock = Unix.gettimeofday () in
    fun () -> Sys.time () -. processor > 0.003 || Unix.gettimeofday () -. clock > 0.1

let load (file : unit -> entries) : copy =
  let took_long = stopwatch () in
  Random.set_state first_random_state;
  Small21_view.declared := [];
  Queue.clear after_loading;
  current_phase := Loading;
  let entries = file () in
  current_phase := Serving;
  Queue.iter (fun action -> action ()) after_loading;
  let is_slow = took_long () in
  let views = !Small21_view.declared in
  { entries; views; random = Random.get_state (); image = image entries; is_slow }

(* Puts back the state that the copy has outside itself. *)
let resume (copy : copy) : unit =
  Random.set_state copy.random;
  Small21_view.declared := copy.views

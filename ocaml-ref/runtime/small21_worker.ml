(* The loop that serves the driver. Standard input and output are one socket.

   A request is its length and (FUNCTION TRACE INDENT TERM). The answer is what
   loading the file printed, the marker, what the function printed, the marker,
   a byte that says whether this worker can go on, and the length and text of
   the ending. The marker is random, so no program prints it, and a short answer
   takes a single write. *)

open Small21_sexp

(* A function of the file, applied to an indentation and a term. *)
type entry = int -> t -> t

let ending (kind : string) (details : t list) : t = Node (kind, Array.of_list details)

(* ---------- For generated code ---------- *)

let tracing : bool ref = ref true
let has_tracer : bool ref = ref false

(* The file's own value only gives the type. *)
let switch (_ : 'a) ~(full : 'a) ~(final : 'a) : 'a =
  has_tracer := true;
  if !tracing then full else final

let switch_cell (cell : 'a ref) ~(full : 'a) ~(final : 'a) : 'a ref = ref (switch !cell ~full ~final)
let rendered (call : unit -> string) : t = ending "rendered" [ Atom (call ()) ]

(* A call that prints nothing and returns a function is short of arguments. *)
let finished (call : unit -> 'a) : t =
  let start = pos_out stdout in
  let tag = Obj.tag (Obj.repr (call ())) in
  if (tag = Obj.closure_tag || tag = Obj.infix_tag) && pos_out stdout = start then ending "partial" []
  else ending "finished" []

let traced (call : unit -> 'a) : t =
  if !tracing || !has_tracer then finished call else ending "untraced" []

let attempt (phrase : unit -> 'a) : unit = try ignore (phrase ()) with _ -> ()

(* ---------- Output ---------- *)

let marker : string = "\255" ^ Sys.argv.(1)

(* Private copies, which a program that reads or closes its channels leaves alone. *)
let requests : in_channel = Unix.in_channel_of_descr (Unix.dup ~cloexec:true Unix.stdin)
let spare : out_channel = Unix.out_channel_of_descr (Unix.dup ~cloexec:true Unix.stdout)

(* Moves what Format holds back into the channel, without the cost of a write. *)
let settle_formatter () : unit =
  let output, flush = Format.get_formatter_output_functions () in
  Format.set_formatter_output_functions output ignore;
  attempt Format.print_flush;
  Format.set_formatter_output_functions output flush

let is_loaded : bool ref = ref false

let end_loading () : unit =
  settle_formatter ();
  print_string marker;
  is_loaded := true

let answer ~(fit : bool) (ending : t) : unit =
  let text = to_string ending in
  let send (channel : out_channel) (fit : bool) : unit =
    output_string channel marker;
    output_byte channel (Bool.to_int fit);
    output_binary_int channel (String.length text);
    output_string channel text;
    flush channel
  in
  if not !is_loaded then attempt end_loading;
  is_loaded := false;
  settle_formatter ();
  try send stdout fit with Sys_error _ -> send spare false

(* Unlike an exception, this cannot be caught by the program. *)
let abandon (kind : string) : unit =
  answer ~fit:false (ending kind []);
  Unix.kill (Unix.getpid ()) Sys.sigkill

(* ---------- Requests ---------- *)

let first_random_state : Random.State.t = Random.get_state ()

(* The file is loaded anew for each request, so no state survives a program. *)
let carry_out (load : unit -> (string * entry) array) (request : string) : t =
  match parse request with
  | Node (name, [| trace; indent; term |]) -> (
      tracing := Small21_read.bool trace;
      Random.set_state first_random_state;
      Small21_view.forget_exceptions ();
      let entries = load () in
      end_loading ();
      match List.assoc_opt name (Array.to_list entries) with
      | Some entry -> entry (Small21_read.int indent) term
      | None -> ending "missing" [])
  | other -> Small21_read.refuse other

let free_descriptor () : Unix.file_descr =
  let descriptor = Unix.dup Unix.stderr in
  Unix.close descriptor;
  descriptor

(* A file that opens a log as it loads would use up the descriptors in the end. *)
let leak_detector () : unit -> bool =
  let first_free = free_descriptor () and requests = ref 0 in
  fun () ->
    incr requests;
    !requests mod 32 = 0 && try free_descriptor () <> first_free with Unix.Unix_error _ -> true

let serve (load : unit -> (string * entry) array) : unit =
  let max_heap_words = int_of_string Sys.argv.(2) / (Sys.word_size / 8) in
  let watch_heap () : unit =
    if (Gc.quick_stat ()).heap_words > max_heap_words then abandon "memory"
  in
  ignore (Gc.create_alarm watch_heap);
  Sys.set_signal Sys.sigusr1 (Signal_handle (fun _ -> abandon "late"));
  Unix.dup2 (Unix.openfile "/dev/null" [ O_RDONLY ] 0) Unix.stdin;
  let has_leaked = leak_detector () in
  while true do
    let fit = not (has_leaked ()) in
    let request = really_input_string requests (input_binary_int requests) in
    match carry_out load request with
    | result -> answer ~fit result
    | exception Small21_read.Unreadable part -> answer ~fit (ending "unreadable" [ Atom part ])
    | exception Stack_overflow -> abandon "overflow"
    | exception Out_of_memory -> abandon "memory"
    | exception error -> answer ~fit (ending "raised" [ Small21_view.describe error ])
  done

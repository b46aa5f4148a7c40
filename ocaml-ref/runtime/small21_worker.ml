(* The loop that serves the driver. Standard input and output are one socket.

   A request is its length and (FUNCTION TRACE TRAIL FUEL MAX_OUTPUT INDENT TERM).
   The answer is what loading the file printed, the marker, what the function
   printed, the marker, a byte that says whether this worker can go on, and three
   parts, each after its length: (answer ENDING FUEL_USED), the arms reached and
   the trail. The marker is random, so no program prints it, and a short answer
   takes a single write. *)

open Small21_sexp
module Count = Small21_count
module Load = Small21_load

(* ---------- Answers ---------- *)

let marker : string = "\255" ^ Sys.argv.(1)

(* Private copies, which a program that reads or closes its channels leaves alone. *)
let requests : in_channel = Unix.in_channel_of_descr (Unix.dup ~cloexec:true Unix.stdin)
let spare : out_channel = Unix.out_channel_of_descr (Unix.dup ~cloexec:true Unix.stdout)
let nowhere : Unix.file_descr = Unix.openfile "/dev/null" [ O_RDWR; O_CLOEXEC ] 0
let quietly (action : unit -> unit) : unit = try action () with _ -> ()

(* Moves what Format holds back into the channel, without the cost of a write. *)
let settle_formatter () : unit =
  let output, flush = Format.get_formatter_output_functions () in
  Format.set_formatter_output_functions output ignore;
  quietly Format.print_flush;
  Format.set_formatter_output_functions output flush

let is_muted : bool ref = ref false

let set_muted (muted : bool) : unit =
  settle_formatter ();
  quietly (fun () -> flush stdout);
  Unix.dup2 (if muted then nowhere else Unix.descr_of_out_channel spare) Unix.stdout;
  is_muted := muted

let is_loaded : bool ref = ref false

let end_loading () : unit =
  settle_formatter ();
  print_string marker;
  is_loaded := true

let answer ~(fit : bool) (ending : t) : unit =
  let summary = to_string (node "answer" [ ending; Number (Count.fuel_used ()) ]) in
  let send (channel : out_channel) (fit : bool) : unit =
    let send_part (part : string) : unit =
      output_binary_int channel (String.length part);
      output_string channel part
    in
    output_string channel marker;
    output_byte channel (Bool.to_int fit);
    List.iter send_part [ summary; Bytes.to_string !Count.reached; Count.trail () ];
    flush channel
  in
  if !is_muted then set_muted false;
  if not !is_loaded then quietly end_loading;
  let lacks_marker = not !is_loaded in
  is_loaded := false;
  settle_formatter ();
  try send stdout fit
  with Sys_error _ ->
    if lacks_marker then output_string spare marker;
    send spare false

let die (signal : int) : unit = Unix.kill (Unix.getpid ()) signal

(* Unlike an exception, this cannot be caught by the program. *)
let abandon (kind : string) : unit =
  answer ~fit:false (node kind []);
  die Sys.sigkill

let raised (error : exn) : t =
  let is_own = Small21_view.is_declared_by_file error in
  node "raised" [ Small21_view.describe error; Number (Bool.to_int is_own) ]

(* ---------- Requests ---------- *)

(* The unchanged copies of the file, for the final and the full trace. *)
let copies : Load.copy option array = [| None; None |]
let slot () : int = Bool.to_int !Load.tracing
let loads : int ref = ref 0

let copy (file : unit -> Load.entries) : Load.copy =
  match copies.(slot ()) with
  | Some copy -> copy
  | None ->
      incr loads;
      let copy = Load.load file in
      copies.(slot ()) <- Some copy;
      copy

(* Loads the file with its output replaced by a list of its phrases and their
   exceptions, so that the driver can tell which one hangs or ends the process. *)
let watch_loading (file : unit -> Load.entries) (seconds : int) : t =
  let set_timer (seconds : int) : unit =
    ignore (Unix.setitimer ITIMER_PROF { it_value = float seconds; it_interval = 0. })
  in
  let observe (phrase : int) (error : exn option) : unit =
    let details = Option.to_list (Option.map Small21_view.describe error) in
    set_timer seconds;
    output_string spare (to_string (node "phrase" (Number phrase :: details)));
    flush spare
  in
  end_loading ();
  set_muted true;
  Sys.set_signal Sys.sigprof (Signal_handle (fun _ -> abandon "late"));
  Load.observer := observe;
  ignore (copy file);
  Load.observer := (fun _ _ -> ());
  set_timer 0;
  node "finished" []

let carry_out (file : unit -> Load.entries) (request : string) : t =
  let open Small21_read in
  Count.start ~units:max_int ~bytes:max_int ~trail:false;
  match parse request with
  | Node ("load", [| _; _; _; _; seconds; _ |]) -> watch_loading file (int seconds)
  | Node (name, [| trace; trail; fuel; max_output; indent; term |]) -> (
      Load.tracing := int trace = 1;
      let copy = copy file in
      Load.resume copy;
      end_loading ();
      has_capital_bool := false;
      Count.start ~units:(int fuel) ~bytes:(int max_output) ~trail:(int trail = 1);
      match List.assoc_opt name (Array.to_list copy.entries) with
      | Some entry -> entry (int indent) term
      | None -> node "missing" [])
  | other -> refuse other

let free_descriptor () : Unix.file_descr =
  let descriptor = Unix.dup Unix.stderr in
  Unix.close descriptor;
  descriptor

let first_free_descriptor : Unix.file_descr = free_descriptor ()
let served : int ref = ref 0

(* Each load may leave a log open, or register another printer or exit handler. *)
let is_worn_out () : bool =
  (Load.is_bytecode && !loads > 1000)
  || !served mod 32 = 31
     && try free_descriptor () <> first_free_descriptor with Unix.Unix_error _ -> true

let serve_request (file : unit -> Load.entries) : unit =
  let fit = not (is_worn_out ()) in
  let request = really_input_string requests (input_binary_int requests) in
  incr served;
  let outcome = try Ok (carry_out file request) with error -> Error error in
  Count.lift_limits ();
  match outcome with
  | _ when !Count.is_stopped -> answer ~fit (node "stopped" [])
  | Ok ending -> answer ~fit ending
  | Error (Small21_read.Unreadable part) -> answer ~fit (node "unreadable" [ Atom part ])
  | Error Stack_overflow -> answer ~fit:(fit && Load.is_bytecode) (node "overflow" [])
  | Error Out_of_memory -> abandon "memory"
  | Error error -> answer ~fit (raised error)

(* ---------- Files that programs change, and that are slow to load ---------- *)

let is_fork : bool ref = ref false

external exit_at_once : int -> 'a = "caml_sys_exit"

(* Returns in a new child, and again whenever the last has spoilt its copy of the
   file. If a child ends in any other way, so does this process. *)
let rec fork_workers () : unit =
  let rec wait (child : int) : Unix.process_status =
    try snd (Unix.waitpid [] child) with Unix.Unix_error (EINTR, _, _) -> wait child
  in
  flush_all ();
  match Unix.fork () with
  | 0 -> is_fork := true
  | child -> (
      let own = Sys.signal Sys.sigusr1 (Signal_handle (Unix.kill child)) in
      let status = wait child in
      Sys.set_signal Sys.sigusr1 own;
      match status with
      | WSIGNALED signal when signal = Sys.sigusr2 -> fork_workers ()
      | WEXITED code -> exit_at_once code
      | WSIGNALED signal | WSTOPPED signal ->
          die signal;
          die Sys.sigkill)

let renew_if_changed (file : unit -> Load.entries) : unit =
  match copies.(slot ()) with
  | Some used when not (Load.is_unchanged used) ->
      if !is_fork then begin
        Sys.set_signal Sys.sigusr2 Signal_default;
        die Sys.sigusr2
      end;
      copies.(slot ()) <- None;
      if Load.is_bytecode then begin
        set_muted true;
        let is_slow = try (copy file).is_slow with _ -> false in
        set_muted false;
        if is_slow then fork_workers ()
      end
  | _ -> ()

let serve (file : unit -> Load.entries) : unit =
  let max_heap_words = int_of_string Sys.argv.(2) / (Sys.word_size / 8) in
  let watch_heap () : unit =
    if (Gc.quick_stat ()).heap_words > max_heap_words then abandon "memory"
  in
  ignore (Gc.create_alarm watch_heap);
  Sys.set_signal Sys.sigusr1 (Signal_handle (fun _ -> abandon "late"));
  Unix.dup2 nowhere Unix.stdin;
  Sys.interactive := true;
  while true do
    serve_request file;
    renew_if_changed file
  done

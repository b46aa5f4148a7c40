(* Each section, after these lines, is an interpreter of its own. A final trace
   must be what the toplevel prints once [on] is turned off. *)

let on = true

type prog = Prog of string * block
and block = Block of dcl * cmd
and dcl = ED
and cmd = UnL of stm
and stm = ES;;

(* == Computed *)
let debug = not on
let tracer = not debug;;
let progSem _ = print_endline (string_of_bool tracer)

(* == In a pattern, annotated, and defined twice *)
let (tracer : bool), storeSize = (on, 1000)
let first () = tracer
let tracer = on && storeSize > 0 and verbose = true
let progSem _ = Printf.printf "%b %b %b\n" (first ()) tracer verbose

(* == A reference, with a setting for the tests *)
let tracer = ref on;;
tracer := on;;
let progSem _ = print_endline (string_of_bool !tracer)

(* == Of the file's own bool *)
type bool = True | False
let tracer = if on then True else False
let progSem _ = print_endline (if tracer = True then "full" else "final")

(* == A number *)
let tracer = ref (Bool.to_int on)
let progSem _ = Printf.printf "%d\n" !tracer

(* == In a module, before a failure on the same line *)
module Sem = struct
  let tracer = on let progSem _ = match tracer with true -> ()
end
open Sem

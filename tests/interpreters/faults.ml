(* Each section, after these types, is an interpreter with a fault on the marked line. *)

type prog = Prog of string * block
and block = Block of dcl * cmd
and dcl = ED
and cmd = UnL of stm
and stm = ES;;

(* == In an unused helper *)
let unused x = x + "one" (* HERE *)
let progSem _ = ()

(* == In an unused module *)
module Unused = struct
  let value = absent (* HERE *)
end
let progSem _ = ()

(* == In a later definition of progSem *)
let progSem _ = ()
let progSem _ = UnL 1 (* HERE *)

(* == In the tracer *)
let tracer = not 1 (* HERE *)
let progSem _ = ()

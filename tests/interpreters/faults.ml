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

(* == Between two definitions of progSem *)
let progSem _ = ()
let unused = UnL 1 (* HERE *)
let progSem _ = ()

(* == In a helper after progSem *)
let progSem _ = ()
let repeat count = UnL count + 1 (* HERE *)

(* == At the very end, after tests with faults of their own *)
let progSem _ = ();;
let sample = Prog (1, 2);;
let again = sample;;
progSem absent;;
let label statement = UnL (statement, 0);;
let broken = 1 + "one";; (* HERE *)

(* == In the tracer *)
let tracer = not 1 (* HERE *)
let progSem _ = ()

(* The left operand must be a bool. *)
let p =
  Prog ("or_left_e25", Seq [
    StmC (Cmd (Or (N 1, B True)))]);;
printProg p;;
run p;;

(* The right operand must be an int. *)
let p =
  Prog ("lt_right_e26", Seq [
    StmC (Cmd (LT (N 1, B True)))]);;
printProg p;;
run p;;

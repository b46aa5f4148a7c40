(* The right operand must be an int. *)
let p =
  Prog ("minus_right_e26", Seq [
    StmC (Cmd (Minus (N 1, B True)))]);;
printProg p;;
run p;;

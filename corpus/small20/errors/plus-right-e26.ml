(* The right operand must be an int. *)
let p =
  Prog ("plus_right_e26", Seq [
    StmC (Cmd (Plus (N 1, B True)))]);;
printProg p;;
run p;;

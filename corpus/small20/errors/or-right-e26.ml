(* The right operand must be a bool, even after true. *)
let p =
  Prog ("or_right_e26", Seq [
    StmC (Cmd (Or (B True, N 1)))]);;
printProg p;;
run p;;

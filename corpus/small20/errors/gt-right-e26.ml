(* The right operand must be an int. *)
let p =
  Prog ("gt_right_e26", Seq [
    StmC (Cmd (GT (N 1, B True)))]);;
printProg p;;
run p;;

(* Both sides must have one type. *)
let p =
  Prog ("eq_mixed_e26", Seq [
    StmC (Cmd (Eq (N 1, B True)))]);;
printProg p;;
run p;;

(* Only an int can be negated. *)
let p =
  Prog ("neg_e27", Seq [
    StmC (Cmd (Neg (B True)))]);;
printProg p;;
run p;;

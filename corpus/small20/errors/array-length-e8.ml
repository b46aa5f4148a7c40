(* A length of zero is reported before a taken name. *)
let p =
  Prog ("array_length_e8", Seq [
    StmD (Var (Int, "n", N 1));
    StmD (Array (Int, "n", 0))]);;
printProg p;;
run p;;

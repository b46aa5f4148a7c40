(* An array needs a free name. *)
let p =
  Prog ("array_taken_e9", Seq [
    StmD (Var (Int, "n", N 1));
    StmD (Array (Int, "n", 2))]);;
printProg p;;
run p;;

(* A cond may be empty. *)
let p =
  Prog ("no_arms", Seq [
    StmD (Var (Int, "n", N 1));
    StmC (Cond [])]);;
printProg p;;
run p;;

(* The index of a scalar is not evaluated. *)
let p =
  Prog ("read_not_array_e28", Seq [
    StmD (Var (Int, "n", N 1));
    StmC (Cmd (Arrow1 ("n", Val "nowhere")))]);;
printProg p;;
run p;;

(* The store has 1000 cells, and a constant needs none. *)
let p =
  Prog ("store_exactly_full", Seq [
    StmD (Array (Int, "v", 999));
    StmD (Var (Int, "n", N 1));
    StmD (Const (Int, "k", N 2))]);;
printProg p;;
run p;;

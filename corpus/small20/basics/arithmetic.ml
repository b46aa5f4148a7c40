(* Sums, differences and negations. *)
let p =
  Prog ("arithmetic", Seq [
    StmD (Var (Int, "n", Plus (N 3, N 4)));
    StmD (Var (Int, "r", Minus (N 4, Val "n")));
    StmD (Var (Int, "s", Neg (Plus (Val "n", Val "r"))));
    StmD (Var (Int, "t", Neg (N (-6))))]);;
printProg p;;
run p;;

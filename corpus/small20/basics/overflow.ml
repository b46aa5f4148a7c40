(* Integers have 63 bits and wrap. *)
let p =
  Prog ("overflow", Seq [
    StmD (Var (Int, "n", Plus (N 4611686018427387903, N 1)));
    StmD (Var (Int, "r", Minus (Val "n", N 1)));
    StmD (Var (Int, "s", Neg (Val "n")))]);;
printProg p;;
run p;;

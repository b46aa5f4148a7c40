(* A variable has one cell, an array one per element, a constant none. *)
let p =
  Prog ("declarations", Seq [
    StmD (Var (Int, "n", N 3));
    StmD (Const (Int, "k", Plus (Val "n", N 2)));
    StmD (VarN (Bool, "b"));
    StmD (Const (Bool, "on", B True));
    StmD (Array (Bool, "v", 2))]);;
printProg p;;
run p;;

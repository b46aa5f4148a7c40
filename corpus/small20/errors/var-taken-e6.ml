(* A taken name is reported before a wrong type. *)
let p =
  Prog ("var_taken_e6", Seq [
    StmD (Const (Int, "k", N 1));
    StmD (Var (Int, "k", B True))]);;
printProg p;;
run p;;

(* A taken name is reported before a wrong type. *)
let p =
  Prog ("const_taken_e3", Seq [
    StmD (Var (Int, "n", N 1));
    StmD (Const (Int, "n", B True))]);;
printProg p;;
run p;;

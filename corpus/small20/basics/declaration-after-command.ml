(* Declarations and commands alternate, and a constant keeps its first value. *)
let p =
  Prog ("declaration_after_command", Seq [
    StmD (Var (Int, "n", N 1));
    StmC (Cmd (Upd (Val "n", N 2)));
    StmD (Const (Int, "k", Val "n"));
    StmC (Cmd (Upd (Val "n", N 9)));
    StmD (Var (Int, "r", Minus (Val "n", Val "k")))]);;
printProg p;;
run p;;

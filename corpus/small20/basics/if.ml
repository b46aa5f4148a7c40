(* Only a true guard runs the command. *)
let p =
  Prog ("if", Seq [
    StmD (Var (Int, "n", N 0));
    StmD (Var (Int, "r", N 0));
    StmC (IfT (B True, Cmd (Upd (Val "r", N 1))));
    StmC (IfT (GT (Val "n", Val "r"), Cmd (Upd (Val "n", N 2))))]);;
printProg p;;
run p;;

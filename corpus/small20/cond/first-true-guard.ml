(* Of two true guards the first chooses the command. *)
let p =
  Prog ("first_true_guard", Seq [
    StmD (Var (Int, "n", N 42));
    StmD (VarN (Int, "r"));
    StmC (Cond [
      Com (LT (Val "n", N 10), Cmd (Upd (Val "r", N 1)));
      Com (LT (Val "n", N 100), Cmd (Upd (Val "r", N 2)));
      Com (LT (Val "n", N 1000), Cmd (Upd (Val "r", N 3)))])]);;
printProg p;;
run p;;

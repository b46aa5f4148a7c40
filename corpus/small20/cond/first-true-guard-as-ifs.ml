(* With pure, well-typed guards, nested ifs do what cond does. *)
let p =
  Prog ("first_true_guard_as_ifs", Seq [
    StmD (Var (Int, "n", N 42));
    StmD (VarN (Int, "r"));
    StmC (IfE (LT (Val "n", N 10), Cmd (Upd (Val "r", N 1)),
      IfE (LT (Val "n", N 100), Cmd (Upd (Val "r", N 2)),
      IfT (LT (Val "n", N 1000), Cmd (Upd (Val "r", N 3))))))]);;
printProg p;;
run p;;

(* One branch runs, and the other is not checked. *)
let p =
  Prog ("if_else", Seq [
    StmD (VarN (Int, "n"));
    StmD (VarN (Int, "r"));
    StmC (IfE (B True, Cmd (Upd (Val "n", N 1)),
      Cmd (Upd (Val "n", B True))));
    StmC (IfE (Eq (Val "n", N 0), Cmd (Upd (Val "nowhere", N 3)),
      Cmd (Upd (Val "r", N 4))))]);;
printProg p;;
run p;;

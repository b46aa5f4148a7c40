(* Nested ifs stop at the first true guard. *)
let p =
  Prog ("later_guard_with_side_effect_as_ifs", Seq [
    StmD (Var (Int, "n", N 0));
    StmD (VarN (Int, "r"));
    StmC (IfE (GT (Upd (Val "n", Plus (Val "n", N 1)), N 5), Cmd (Upd (Val "r", N (-1))),
      IfE (GT (Upd (Val "n", Plus (Val "n", N 1)), N 1), Cmd (Upd (Val "r", Val "n")),
      IfT (GT (Upd (Val "n", Plus (Val "n", N 1)), N 0), Cmd (Upd (Val "r", N (-3)))))))]);;
printProg p;;
run p;;

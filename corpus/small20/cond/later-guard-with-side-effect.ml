(* Later guards assign before the chosen command runs. *)
let p =
  Prog ("later_guard_with_side_effect", Seq [
    StmD (Var (Int, "n", N 0));
    StmD (VarN (Int, "r"));
    StmC (Cond [
      Com (GT (Upd (Val "n", Plus (Val "n", N 1)), N 5), Cmd (Upd (Val "r", N (-1))));
      Com (GT (Upd (Val "n", Plus (Val "n", N 1)), N 1), Cmd (Upd (Val "r", Val "n")));
      Com (GT (Upd (Val "n", Plus (Val "n", N 1)), N 0), Cmd (Upd (Val "r", N (-3))))])]);;
printProg p;;
run p;;

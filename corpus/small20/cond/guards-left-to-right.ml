(* Each guard is evaluated once, in order. *)
let p =
  Prog ("guards_left_to_right", Seq [
    StmD (Var (Int, "n", N 1));
    StmD (VarN (Int, "r"));
    StmC (Cond [
      Com (Eq (Upd (Val "n", Plus (Val "n", Val "n")), N 2), Cmd (Upd (Val "r", N 1)));
      Com (Eq (Upd (Val "n", Plus (Val "n", N 5)), N 7), Cmd (Upd (Val "r", N 2)))])]);;
printProg p;;
run p;;

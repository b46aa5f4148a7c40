(* Every guard is printed in one pair of parentheses. *)
let p =
  Prog ("guard_layout", Seq [
    StmD (Var (Bool, "b", B True));
    StmD (Array (Bool, "v", 1));
    StmD (Var (Int, "n", N 0));
    StmC (Cmd (Upd (Val "v", ArrayE [B False])));
    StmC (IfT (Val "b", Cmd (Upd (Val "n", Plus (Val "n", N 1)))));
    StmC (IfT (Arrow1 ("v", N 0), Cmd (Upd (Val "n", Plus (Val "n", N 1)))));
    StmC (IfT (B False, IfT (Neg (Val "n"), IfT (ArrayE [N 1], IfT (N 2, Cmd (Val "n"))))))]);;
printProg p;;
run p;;

(* One value passes through three arrays and is evaluated once. *)
let p =
  Prog ("chained_assignment", Seq [
    StmD (Var (Int, "n", N 0));
    StmD (Array (Int, "u", 2));
    StmD (Array (Int, "v", 2));
    StmD (Array (Int, "w", 2));
    StmC (Cmd (Upd (Val "w", Upd (Val "v",
      Upd (Val "u", ArrayE [Upd (Val "n", Plus (Val "n", N 1)); N (-5)])))))]);;
printProg p;;
run p;;

(* Elements are evaluated from the left, once each, the first too. *)
let p =
  Prog ("elements_once_each", Seq [
    StmD (Var (Int, "n", N 0));
    StmD (Array (Int, "v", 3));
    StmC (Cmd (Upd (Val "v", ArrayE [Upd (Val "n", Plus (Val "n", N 1));
      Upd (Val "n", Plus (Val "n", N 1));
      Upd (Val "n", Plus (Val "n", N 1))])))]);;
printProg p;;
run p;;

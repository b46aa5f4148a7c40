(* The value is evaluated before the index of the place. *)
let p =
  Prog ("value_before_place", Seq [
    StmD (Var (Int, "n", N 0));
    StmD (Array (Int, "v", 2));
    StmC (Cmd (Upd (Arrow1 ("v", Upd (Val "n", Plus (Val "n", N 1))), Val "n")))]);;
printProg p;;
run p;;

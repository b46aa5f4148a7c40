(* Reading an array names its first unwritten cell, even in a copy onto itself. *)
let p =
  Prog ("unwritten_array", Seq [
    StmD (Var (Int, "n", N 1));
    StmD (Array (Int, "v", 3));
    StmC (Cmd (Upd (Arrow1 ("v", N 0), Val "n")));
    StmC (Cmd (Upd (Val "v", Val "v")))]);;
printProg p;;
run p;;

(* Elements are written and read one at a time. *)
let p =
  Prog ("elements", Seq [
    StmD (Array (Int, "v", 3));
    StmC (Cmd (Upd (Arrow1 ("v", N 0), N 4)));
    StmC (Cmd (Upd (Arrow1 ("v", N 2), Plus (Arrow1 ("v", N 0), N 1))))]);;
printProg p;;
run p;;

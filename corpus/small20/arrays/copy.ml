(* Assignment copies the cells and shares none. *)
let p =
  Prog ("copy", Seq [
    StmD (Array (Int, "u", 2));
    StmD (Array (Int, "v", 2));
    StmC (Cmd (Upd (Val "u", ArrayE [N 7; N 8])));
    StmC (Cmd (Upd (Val "v", Val "u")));
    StmC (Cmd (Upd (Arrow1 ("u", N 0), N 0)))]);;
printProg p;;
run p;;

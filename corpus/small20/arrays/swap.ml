(* All elements are evaluated before any cell is written. *)
let p =
  Prog ("swap", Seq [
    StmD (Array (Int, "v", 2));
    StmC (Cmd (Upd (Val "v", ArrayE [N 7; N 8])));
    StmC (Cmd (Upd (Val "v", ArrayE [Arrow1 ("v", N 1); Arrow1 ("v", N 0)])))]);;
printProg p;;
run p;;

(* The length is the first index out of range. *)
let p =
  Prog ("read_index_high_e29", Seq [
    StmD (Array (Int, "v", 2));
    StmC (Cmd (Upd (Val "v", ArrayE [N 1; N 2])));
    StmD (Var (Int, "n", N 1));
    StmC (Cmd (Arrow1 ("v", N 2)))]);;
printProg p;;
run p;;

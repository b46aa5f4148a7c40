(* An index cannot be negative. *)
let p =
  Prog ("write_index_negative_e29", Seq [
    StmD (Var (Int, "n", N 1));
    StmD (Array (Int, "v", 2));
    StmC (Cmd (Upd (Arrow1 ("v", N (-1)), N 1)))]);;
printProg p;;
run p;;

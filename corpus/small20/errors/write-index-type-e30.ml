(* An array is no index. *)
let p =
  Prog ("write_index_type_e30", Seq [
    StmD (Array (Int, "v", 2));
    StmC (Cmd (Upd (Arrow1 ("v", ArrayE [N 0]), N 1)))]);;
printProg p;;
run p;;

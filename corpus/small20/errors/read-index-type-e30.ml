(* An index must be an int. *)
let p =
  Prog ("read_index_type_e30", Seq [
    StmD (Array (Int, "v", 2));
    StmC (Cmd (Upd (Val "v", ArrayE [N 1; N 2])));
    StmC (Cmd (Arrow1 ("v", B True)))]);;
printProg p;;
run p;;

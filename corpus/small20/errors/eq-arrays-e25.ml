(* Arrays cannot be compared. *)
let p =
  Prog ("eq_arrays_e25", Seq [
    StmD (Array (Int, "v", 2));
    StmC (Cmd (Upd (Val "v", ArrayE [N 1; N 2])));
    StmC (Cmd (Eq (Val "v", Val "v")))]);;
printProg p;;
run p;;

(* An array assigned to itself is unchanged. *)
let p =
  Prog ("copy_onto_itself", Seq [
    StmD (Array (Int, "v", 3));
    StmC (Cmd (Upd (Val "v", ArrayE [N 9; N 8; N 7])));
    StmC (Cmd (Upd (Val "v", Val "v")))]);;
printProg p;;
run p;;

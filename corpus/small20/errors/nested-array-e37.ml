(* The first element cannot be an array. *)
let p =
  Prog ("nested_array_e37", Seq [
    StmD (Array (Int, "v", 2));
    StmC (Cmd (Upd (Val "v", ArrayE [N 1; N 2])));
    StmC (Cmd (ArrayE [Val "v"; Val "nowhere"]))]);;
printProg p;;
run p;;

(* A shorter array does not fit. *)
let p =
  Prog ("assign_shorter_e19_2", Seq [
    StmD (Array (Int, "v", 2));
    StmC (Cmd (Upd (Val "v", ArrayE [N 1])))]);;
printProg p;;
run p;;

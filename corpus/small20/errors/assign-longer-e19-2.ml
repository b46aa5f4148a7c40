(* In a chain, the assignment that does not fit is named. *)
let p =
  Prog ("assign_longer_e19_2", Seq [
    StmD (Array (Int, "u", 1));
    StmD (Array (Int, "v", 2));
    StmC (Cmd (Upd (Val "u", Upd (Val "v", ArrayE [N 1; N 2]))))]);;
printProg p;;
run p;;

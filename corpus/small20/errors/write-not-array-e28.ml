(* A constant has no elements. *)
let p =
  Prog ("write_not_array_e28", Seq [
    StmD (Const (Int, "k", N 1));
    StmC (Cmd (Upd (Arrow1 ("k", N 0), N 1)))]);;
printProg p;;
run p;;

(* A constant is not a place. *)
let p =
  Prog ("assign_constant_e17", Seq [
    StmD (Const (Int, "k", N 1));
    StmC (Cmd (Upd (Val "k", N 2)))]);;
printProg p;;
run p;;

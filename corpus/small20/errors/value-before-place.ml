(* A fault in the value comes before one in the place. *)
let p =
  Prog ("value_before_place", Seq [
    StmD (Const (Int, "k", N 1));
    StmC (Cmd (Upd (Val "k", Neg (B True))))]);;
printProg p;;
run p;;

(* The left operand is read before the right one assigns. *)
let p =
  Prog ("operands_left_to_right", Seq [
    StmD (Var (Int, "n", N 1));
    StmD (Var (Int, "r", Minus (Val "n", Upd (Val "n", N 10))))]);;
printProg p;;
run p;;

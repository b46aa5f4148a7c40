(* An initial value can assign. *)
let p =
  Prog ("initial_value_with_side_effect", Seq [
    StmD (Var (Int, "n", N 4));
    StmD (Var (Int, "r", Upd (Val "n", Plus (Val "n", N 1))))]);;
printProg p;;
run p;;

(* An array expression fills every cell. *)
let p =
  Prog ("assign_expression", Seq [
    StmD (Var (Int, "n", N 6));
    StmD (Array (Int, "v", 2));
    StmC (Cmd (Upd (Val "v", ArrayE [Val "n"; Neg (Val "n")])))]);;
printProg p;;
run p;;

(* An array of one element is not a scalar. *)
let p =
  Prog ("assign_array_to_scalar_e19", Seq [
    StmD (Var (Int, "n", N 1));
    StmC (Cmd (Upd (Val "n", ArrayE [N 1])))]);;
printProg p;;
run p;;

(* A variable keeps its type. *)
let p =
  Prog ("assign_scalar_e19", Seq [
    StmD (Var (Int, "n", N 1));
    StmC (Cmd (Upd (Val "n", B True)))]);;
printProg p;;
run p;;

(* A false guard keeps what it assigned. *)
let p =
  Prog ("guard_with_side_effect", Seq [
    StmD (Var (Bool, "b", B True));
    StmD (Var (Int, "n", N 0));
    StmC (IfT (Upd (Val "b", B False), Cmd (Upd (Val "n", N 1))))]);;
printProg p;;
run p;;

(* A variable must be written before it is read. *)
let p =
  Prog ("unwritten_variable", Seq [
    StmD (Var (Int, "n", N 1));
    StmD (VarN (Int, "r"));
    StmC (Cmd (Upd (Val "n", Val "r")))]);;
printProg p;;
run p;;

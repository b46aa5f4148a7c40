(* An assignment has the value that it stores. *)
let p =
  Prog ("chained_assignment", Seq [
    StmD (VarN (Int, "n"));
    StmD (VarN (Int, "r"));
    StmC (Cmd (Upd (Val "r", Plus (Upd (Val "n", N 8), N 1))))]);;
printProg p;;
run p;;

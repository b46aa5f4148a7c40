(* The guard of an if must be a bool. *)
let p =
  Prog ("if_guard_e41", Seq [
    StmD (Var (Int, "n", N 1));
    StmC (IfT (Val "n", Cmd (Val "n")))]);;
printProg p;;
run p;;

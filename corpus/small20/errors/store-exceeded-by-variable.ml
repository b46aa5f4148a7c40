(* A full store has no room for a variable. *)
let p =
  Prog ("store_exceeded_by_variable", Seq [
    StmD (Array (Int, "v", 1000));
    StmD (Var (Int, "n", N 1))]);;
printProg p;;
run p;;

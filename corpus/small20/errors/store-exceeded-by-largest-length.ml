(* The count of cells does not wrap. *)
let p =
  Prog ("store_exceeded_by_largest_length", Seq [
    StmD (Var (Int, "n", N 1));
    StmD (Array (Int, "v", 4611686018427387903))]);;
printProg p;;
run p;;

(* An array may ask for one cell too many. *)
let p =
  Prog ("store_exceeded", Seq [
    StmD (Var (Int, "n", N 1));
    StmD (Array (Int, "v", 1000))]);;
printProg p;;
run p;;

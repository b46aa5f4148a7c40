(* A variable cannot hold an array. *)
let p =
  Prog ("var_array_value_e4", Seq [
    StmD (Var (Int, "n", ArrayE [N 1]))]);;
printProg p;;
run p;;

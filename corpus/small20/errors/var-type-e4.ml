(* A variable's value must have its type. *)
let p =
  Prog ("var_type_e4", Seq [
    StmD (Var (Int, "n", B False))]);;
printProg p;;
run p;;

(* A variable with no value needs a free name too. *)
let p =
  Prog ("var_without_value_taken_e6", Seq [
    StmD (Array (Int, "v", 2));
    StmD (VarN (Bool, "v"))]);;
printProg p;;
run p;;

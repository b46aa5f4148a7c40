(* A constant cannot hold an array. *)
let p =
  Prog ("const_array_value_e2", Seq [
    StmD (Const (Int, "k", ArrayE [N 1]))]);;
printProg p;;
run p;;

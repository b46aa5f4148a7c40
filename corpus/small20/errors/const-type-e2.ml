(* A constant's value must have its type. *)
let p =
  Prog ("const_type_e2", Seq [
    StmD (Const (Bool, "k", N 1))]);;
printProg p;;
run p;;

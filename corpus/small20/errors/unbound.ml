(* A name is not in scope in its own initial value. *)
let p =
  Prog ("unbound", Seq [
    StmD (Var (Int, "n", Val "n"))]);;
printProg p;;
run p;;

(* The initial value is evaluated before the name is checked. *)
let p =
  Prog ("value_before_taken_name", Seq [
    StmD (Var (Int, "n", N 1));
    StmD (Var (Int, "n", Val "nowhere"))]);;
printProg p;;
run p;;

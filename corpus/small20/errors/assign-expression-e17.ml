(* A sum is not a place, and is not evaluated. *)
let p =
  Prog ("assign_expression_e17", Seq [
    StmC (Cmd (Upd (Plus (Val "nowhere", N 1), N 2)))]);;
printProg p;;
run p;;

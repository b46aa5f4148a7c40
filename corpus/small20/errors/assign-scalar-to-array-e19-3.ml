(* A scalar does not fill an array. *)
let p =
  Prog ("assign_scalar_to_array_e19_3", Seq [
    StmD (Array (Int, "v", 2));
    StmC (Cmd (Upd (Val "v", N 0)))]);;
printProg p;;
run p;;

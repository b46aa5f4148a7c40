(* An element keeps its type. *)
let p =
  Prog ("assign_element_e19", Seq [
    StmD (Array (Int, "v", 2));
    StmC (Cmd (Upd (Arrow1 ("v", N 0), B False)))]);;
printProg p;;
run p;;

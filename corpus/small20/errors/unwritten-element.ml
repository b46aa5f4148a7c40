(* An element must be written before it is read. *)
let p =
  Prog ("unwritten_element", Seq [
    StmD (Var (Int, "n", N 1));
    StmD (Array (Int, "v", 2));
    StmC (Cmd (Upd (Val "n", Arrow1 ("v", N 1))))]);;
printProg p;;
run p;;

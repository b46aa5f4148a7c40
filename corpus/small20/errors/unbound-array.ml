(* The array is looked up before the index is evaluated. *)
let p =
  Prog ("unbound_array", Seq [
    StmC (Cmd (Arrow1 ("v", Val "n")))]);;
printProg p;;
run p;;

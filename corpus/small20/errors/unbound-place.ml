(* Assignment declares nothing. *)
let p =
  Prog ("unbound_place", Seq [
    StmC (Cmd (Upd (Val "n", N 1)))]);;
printProg p;;
run p;;

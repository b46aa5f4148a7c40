(* With both operands wrong, the left one is blamed. *)
let p =
  Prog ("lt_left_e25", Seq [
    StmC (Cmd (LT (B True, B False)))]);;
printProg p;;
run p;;

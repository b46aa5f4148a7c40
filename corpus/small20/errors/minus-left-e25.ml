(* With both operands wrong, the left one is blamed. *)
let p =
  Prog ("minus_left_e25", Seq [
    StmC (Cmd (Minus (B True, B False)))]);;
printProg p;;
run p;;

(* With both operands wrong, the left one is blamed. *)
let p =
  Prog ("plus_left_e25", Seq [
    StmC (Cmd (Plus (B True, B False)))]);;
printProg p;;
run p;;

(* With both operands wrong, the left one is blamed. *)
let p =
  Prog ("gt_left_e25", Seq [
    StmC (Cmd (GT (B True, B False)))]);;
printProg p;;
run p;;

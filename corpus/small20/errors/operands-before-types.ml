(* Both operands are evaluated before either is checked. *)
let p =
  Prog ("operands_before_types", Seq [
    StmC (Cmd (Plus (B True, Val "nowhere")))]);;
printProg p;;
run p;;

(* A true left operand does not spare the right one. *)
let p =
  Prog ("or_evaluates_both", Seq [
    StmD (Var (Bool, "b", B True));
    StmD (Var (Bool, "r", Or (Val "b", Upd (Val "b", B False))))]);;
printProg p;;
run p;;

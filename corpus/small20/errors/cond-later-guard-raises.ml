(* A fault in a later guard comes before the chosen command. *)
let p =
  Prog ("cond_later_guard_raises", Seq [
    StmD (VarN (Bool, "b"));
    StmC (Cond [
      Com (B True, Cmd (Upd (Val "b", B True)));
      Com (Val "b", Cmd (Upd (Val "b", B False)))])]);;
printProg p;;
run p;;

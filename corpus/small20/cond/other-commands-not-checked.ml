(* Only the chosen command is looked at. *)
let p =
  Prog ("other_commands_not_checked", Seq [
    StmD (VarN (Int, "r"));
    StmC (Cond [
      Com (B False, Cmd (Upd (Val "r", B True)));
      Com (B True, Cmd (Upd (Val "r", N 2)));
      Com (B True, Cmd (Upd (Val "nowhere", N 3)))])]);;
printProg p;;
run p;;

(* The truth table of or. *)
let p =
  Prog ("or", Seq [
    StmD (Array (Bool, "v", 4));
    StmC (Cmd (Upd (Val "v", ArrayE [Or (B False, B False); Or (B False, B True);
      Or (B True, B False); Or (B True, B True)])))]);;
printProg p;;
run p;;

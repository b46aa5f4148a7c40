(* Equality takes two ints or two bools. *)
let p =
  Prog ("equality", Seq [
    StmD (Array (Bool, "v", 4));
    StmC (Cmd (Upd (Val "v", ArrayE [Eq (N 2, N 2); Eq (N 2, N 3);
      Eq (B False, B False); Eq (B True, B False)])))]);;
printProg p;;
run p;;

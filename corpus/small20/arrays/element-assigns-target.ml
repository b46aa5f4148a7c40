(* What an element writes into the target is then overwritten. *)
let p =
  Prog ("element_assigns_target", Seq [
    StmD (Array (Int, "v", 2));
    StmC (Cmd (Upd (Val "v", ArrayE [Upd (Arrow1 ("v", N 1), N 5); N 2])))]);;
printProg p;;
run p;;

(* Each element is checked before the next is evaluated. *)
let p =
  Prog ("mixed_elements_e38", Seq [
    StmC (Cmd (ArrayE [B True; Plus (N 1, N 2); Val "nowhere"]))]);;
printProg p;;
run p;;

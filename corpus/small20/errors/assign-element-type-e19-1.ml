(* The element type is checked before the length. *)
let p =
  Prog ("assign_element_type_e19_1", Seq [
    StmD (Array (Int, "v", 2));
    StmC (Cmd (Upd (Val "v", ArrayE [B True])))]);;
printProg p;;
run p;;

(* An array expression cannot be empty. *)
let p =
  Prog ("no_elements_e39", Seq [
    StmD (Array (Int, "v", 2));
    StmC (Cmd (Upd (Val "v", ArrayE [])))]);;
printProg p;;
run p;;

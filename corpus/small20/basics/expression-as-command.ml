(* A command may be any expression; its value is dropped. *)
let p =
  Prog ("expression_as_command", Seq [
    StmD (Var (Int, "n", N 0));
    StmC (Cmd (Plus (Upd (Val "n", Plus (Val "n", N 1)), N 5)));
    StmC (Cmd (ArrayE [N 1; N 2]))]);;
printProg p;;
run p;;

(* Less and greater are strict. *)
let p =
  Prog ("comparisons", Seq [
    StmD (Array (Bool, "v", 6));
    StmC (Cmd (Upd (Val "v", ArrayE [LT (N 1, N 2); LT (N 2, N 2); LT (N 3, N 2);
      GT (N 1, N 2); GT (N 2, N 2); GT (N 3, N 2)])))]);;
printProg p;;
run p;;

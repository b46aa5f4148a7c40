(* An inner cond starts after all the outer one's guards. *)
let p =
  Prog ("nested", Seq [
    StmD (Var (Int, "n", N 0));
    StmD (VarN (Int, "r"));
    StmC (Cond [
      Com (B True, Cond [
        Com (Eq (Val "n", N 0), Cmd (Upd (Val "r", N 4)));
        Com (Eq (Val "n", N 1), Cmd (Upd (Val "r", N 5)))]);
      Com (LT (Upd (Val "n", Plus (Val "n", N 1)), N 0), Cmd (Upd (Val "r", N 6)))])]);;
printProg p;;
run p;;

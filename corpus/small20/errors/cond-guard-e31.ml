(* Each guard is checked before the next is evaluated. *)
let p =
  Prog ("cond_guard_e31", Seq [
    StmD (Var (Int, "n", N 1));
    StmC (Cond [
      Com (Val "n", Cmd (Val "n"));
      Com (Val "nowhere", Cmd (Val "n"))])]);;
printProg p;;
run p;;

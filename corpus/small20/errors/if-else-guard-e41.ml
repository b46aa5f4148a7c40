(* An array of bools is no guard. *)
let p =
  Prog ("if_else_guard_e41", Seq [
    StmC (IfE (ArrayE [B True], Cmd (N 1),
      Cmd (N 2)))]);;
printProg p;;
run p;;

let p =
  Prog ("p0",
    Seq [
      StmD (Const (Int, "n", N 2));
      StmC (Cmd (Val "n"));
      StmD (Const (Int, "k", N 2));
      StmD (Const (Int, "m", Val "k"));
      StmC (Cmd (Val "m"))]);;
printProg p;;
run p;;

let p =
  Prog ("p1",
    Seq [
      StmD (Var (Int, "v1", N 0));
      StmD (Var (Bool, "v2", B True));
      StmD (Var (Int, "y", Plus (Minus (N 1, N 1), Upd (Val "v1", Val "v1"))));
      StmC (Cmd (Upd (Val "v2", GT (Val "v1", Val "v1"))));
      StmC (Cmd (Upd (Val "y", Minus (N (-1), N (-1)))));
      StmD (Var (Int, "w", Plus (Val "y", N 2)));
      StmC (Cmd (Upd (Val "v2", Upd (Val "v2", Val "v2"))));
      StmC (Cmd (Upd (Val "y", Minus (N 5, Val "y"))));
      StmC (Cmd (Upd (Val "v1", Upd (Val "w", Val "w"))))]);;
printProg p;;
run p;;

let p =
  Prog ("p2",
    Seq [
      StmD (Array (Int, "a1", 2));
      StmD (Var (Int, "v2", N 8));
      StmD (Var (Bool, "v3", B False));
      StmD (Const (Int, "m", Arrow1 ("a1", Or (B False, B True))));
      StmC (Cmd (Upd (Val "a1",
        Upd (Val "a1",
          Upd (Val "a1",
            ArrayE [
              Plus (Upd (Val "v2", N (-1)), Upd (Val "v2", N (-1)));
              Plus (Plus (Upd (Val "v2", Val "m"), Val "m"),
                Upd (Val "v2", Plus (N 2, N 2)))])))));
      StmC (Cmd (Upd (Arrow1 ("a1", Upd (Val "v2", N 0)),
        Plus (Val "m", Upd (Val "v2", Val "m")))));
      StmC (Cmd (Plus (Plus (Val "m", Val "m"), Plus (Val "m", Val "m"))));
      StmC (Cond [
        Com (Upd (Val "v3", Or (Or (B False, B True), Or (B False, B False))),
          Cmd (Upd (Val "v2",
            Plus (Plus (Upd (Val "v2", Val "m"), N 1),
              Plus (Upd (Val "v2", Val "m"), N 1)))));
        Com (Or (B True, Val "v3"),
          Cond [
            Com (
              Upd (Val "v3", Eq (Plus (N (-1), Val "m"), Plus (Val "m", N 0))),
              Cmd (Upd (Val "v2", Val "m")))]);
        Com (Eq (N 2, Val "m"), Cmd (Upd (Val "v3", B False)))]);
      StmC (IfT (Upd (Val "v3", Eq (Val "m", Val "v2")),
        Cmd (Upd (Arrow1 ("a1", Upd (Val "v2", Val "m")),
          Plus (Upd (Val "v2", Plus (N 3, Val "m")), Plus (Val "m", N 1))))));
      StmD (Const (Int, "n", Plus (Val "v2", Val "m")));
      StmD (Const (Bool, "k4", Or (Val "v3", Val "v3")));
      StmC (IfT (B True,
        Cond [
          Com (
            Eq (Plus (Upd (Val "v2", Val "n"), Val "n"),
              Plus (Val "n", Val "m")),
            Cmd (Plus (Plus (Val "n", Val "n"), Plus (N 3, Val "n"))));
          Com (
            Upd (Val "v3", Eq (Upd (Val "v2", N (-1)), Upd (Val "v2", N (-1)))),
            Cmd (Upd (Val "a1",
              ArrayE [
                Upd (Val "v2", Plus (Val "m", Val "m"));
                Plus (N 0, Val "m")])));
          Com (Val "k4", Cmd (Plus (Val "n", Upd (Val "v2", Val "m"))))]));
      StmD (Const (Int, "h", Plus (Plus (Val "n", Val "n"), Plus (N 2, N 2))));
      StmC (IfE (
        Or (Eq (Val "m", Upd (Val "v2", Val "n")), Eq (Val "n", Val "n")),
        Cmd (Upd (Val "a1", ArrayE [N 3; Plus (Val "v2", Val "v2")])),
        Cmd (Upd (Val "v3", Or (Val "v3", Val "v3")))))]);;
printProg p;;
run p;;

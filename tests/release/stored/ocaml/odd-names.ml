let p =
  Prog ("odd_names",
    Block (
      SeqD (Var (Int, "a \"b\"\\c", N 1),
      SeqD (Var (Int, "città", N 2),
      SeqD (Var (Int, "", N 3),
      SeqD (Var (Int, "(;)", N 4),
      SeqD (Var (Int, "inf", N 5),
      Var (Int, "007", N 6)))))),
      SeqC (UnL (Upd (Val "città", Val "")),
      UnL (Upd (Val "(;)", Val "tab\there")))));;
printProg p;;
progSem p;;

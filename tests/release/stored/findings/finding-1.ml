let p =
  Prog ("p", Block (Var (Int, "x", Plus (N 0, N 1)), UnL ES));;
printProg p;;
progSem p;;

(* small21: --trace final *)
let p =
  Prog ("p", Block (Var (Int, "x", Minus (N 0, N 1)), UnL ES));;
printProg p;;
progSem p;;

(* small21: --timeout 1 --max-output 1000000 *)
let p =
  Prog ("p", Block (ED, UnL ES));;
printProg p;;
progSem p;;

(* A program may have no statements. *)
let p =
  Prog ("empty", Seq []);;
printProg p;;
run p;;

(* A length cannot be negative. *)
let p =
  Prog ("array_negative_length_e8", Seq [
    StmD (Array (Bool, "v", -1))]);;
printProg p;;
run p;;

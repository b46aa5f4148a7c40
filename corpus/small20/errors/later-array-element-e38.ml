(* A later element that is an array has the wrong type. *)
let p =
  Prog ("later_array_element_e38", Seq [
    StmC (Cmd (ArrayE [N 1; ArrayE [N 2; N 3]]))]);;
printProg p;;
run p;;

(* small21: --echo *)
let id (x : 'a) : 'a = x and (a, _) = 1.5e3, '\n';;
let twice f = fun x -> f @@ f x in Int |> twice (fun t -> Mut t);;
let l : (exp * stm) list = (::) ((N (-0x1), ES), []) @ [id EE, begin Break end] ;;
Printf.printf "%s%d%%" ({q|a|q} ^ "\u{e8}\o101" ^ toStringStm 0 ES) max_int; print_newline ();;
let p = Some (Prog ("p", Seq [StmC (Cmd (Neg (N 1)))])), true;;
- : unit/2 = ()
val f : ide -> exp option = <fun>

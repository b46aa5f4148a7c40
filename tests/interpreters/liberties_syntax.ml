(* The types that liberties.ml loads with #use, under names of their own. *)

type exp = N of int | Plus of exp * exp
type statement = ES | Return of exp
type command = UnL of statement
type declaration = ED
type block = Block of declaration * command

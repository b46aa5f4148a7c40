(* Readers of the built-in types, from which the generated readers of a file's
   own types are composed. Lists and tuples are nodes with an empty head. *)

open Small21_sexp

exception Unreadable of string

let refuse (sexp : t) : 'a =
  match sexp with
  | Atom text | Node (text, _) -> raise (Unreadable text)
  | Number value -> raise (Unreadable (string_of_int value))

let atom (convert : string -> 'a option) (sexp : t) : 'a =
  match sexp with
  | Atom text -> ( match convert text with Some value -> value | None -> refuse sexp)
  | _ -> refuse sexp

let int (sexp : t) : int = atom int_of_string_opt sexp
let float (sexp : t) : float = atom float_of_string_opt sexp
let string (sexp : t) : string = atom Option.some sexp

let char (sexp : t) : char =
  try Scanf.sscanf (string sexp) "%C%!" Fun.id
  with Scanf.Scan_failure _ | End_of_file -> refuse sexp

(* Whether the request wrote a bool the course's way, as True or False. *)
let has_capital_bool : bool ref = ref false

let bool (sexp : t) : bool =
  match sexp with
  | Node (("true" | "false") as name, [||]) -> name = "true"
  | Node (("True" | "False") as name, [||]) ->
      has_capital_bool := true;
      name = "True"
  | _ -> refuse sexp

let unit (sexp : t) : unit = match sexp with Node ("", [||]) -> () | _ -> refuse sexp

(* The one argument of a constructor. If it is a tuple, it is written like several. *)
let single (arguments : t array) : t =
  match arguments with [| argument |] -> argument | _ -> Node ("", arguments)

let list (item : t -> 'a) (sexp : t) : 'a list =
  match sexp with Node ("", items) -> Array.to_list (Array.map item items) | _ -> refuse sexp

let option (item : t -> 'a) (sexp : t) : 'a option =
  match sexp with
  | Node ("None", [||]) -> None
  | Node ("Some", arguments) -> Some (item (single arguments))
  | _ -> refuse sexp

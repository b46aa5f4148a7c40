(* Exceptions and their payloads as data. A view shows one level of a value, so
   that a huge or cyclic one is unfolded only as far as anybody prints it. *)

open Small21_sexp

type view = Leaf of t | Branch of string * string list * part array
and part = Part : ('a -> view) * 'a -> part

let verbatim (text : string) : view = Leaf (node "verbatim" [ Atom text ])
let constructor (name : string) (parts : part array) : view = Branch ("constructor", [ name ], parts)
let tuple (parts : part array) : view = Branch ("tuple", [], parts)

let record (fields : string array) (parts : part array) : view =
  Branch ("record", Array.to_list fields, parts)

let ready (view : view) : part = Part (Fun.id, view)
let abstract (_ : 'a) : view = verbatim "<abstr>"
let closure (_ : 'a) : view = verbatim "<fun>"
let int (value : int) : view = Leaf (Number value)
let string (value : string) : view = Leaf (Atom value)
let char (value : char) : view = verbatim (Printf.sprintf "%C" value)
let unit (() : unit) : view = tuple [||]

(* A part of the program comes back as it was written. *)
let bool (value : bool) : view =
  let spell = if !Small21_read.has_capital_bool then String.capitalize_ascii else Fun.id in
  constructor (spell (string_of_bool value)) [||]

let float (value : float) : view =
  let with_digits (count : int) : string = Printf.sprintf "%.*g" count value in
  let is_exact (text : string) : bool = float_of_string text = value in
  if Float.is_nan value then verbatim "nan"
  else if Float.is_infinite value then verbatim (if value > 0. then "infinity" else "neg_infinity")
  else
    let shorter = List.find_opt is_exact [ with_digits 12; with_digits 15 ] in
    let text = Option.value shorter ~default:(with_digits 18) in
    verbatim (if String.contains text '.' || String.contains text 'e' then text else text ^ ".")

(* The toplevel stops at 100 levels and 300 values, unless it is told otherwise. *)
let max_depth : int = 1000
let max_items : int = 10_000
let max_nodes : int = 100_000

let sequence (kind : string) (item : 'a -> view) (items : 'a Seq.t) : view =
  let rec take (count : int) (items : 'a Seq.t) : part list =
    match items () with
    | Seq.Cons (first, rest) when count > 0 -> Part (item, first) :: take (count - 1) rest
    | _ -> []
  in
  Branch (kind, [], Array.of_list (take max_items items))

let list (item : 'a -> view) (items : 'a list) : view = sequence "list" item (List.to_seq items)
let array (item : 'a -> view) (items : 'a array) : view = sequence "array" item (Array.to_seq items)
let ref (item : 'a -> view) (cell : 'a ref) : view = record [| "contents" |] [| Part (item, !cell) |]

let option (item : 'a -> view) (value : 'a option) : view =
  match value with
  | None -> constructor "None" [||]
  | Some inner -> constructor "Some" [| Part (item, inner) |]

(* ---------- Exceptions ---------- *)

(* The views of the file's own exceptions. Each re-raises what is not its own. *)
let declared : (exn -> view) list Stdlib.ref = Stdlib.ref []
let declare (view : exn -> view) : unit = declared := view :: !declared
let pass (other : exn) : view = raise_notrace other

(* The compiler qualifies a name by the unit and the functor that hold the file. *)
let exception_name (error : exn) : string =
  let is_ours (part : string) : bool = String.length part > 8 && String.sub part 0 8 = "Small21_" in
  String.split_on_char '.' (Printexc.exn_slot_name error)
  |> List.filter (fun part -> not (is_ours part))
  |> String.concat "."

(* With no declaration to go by, the toplevel too shows only what a value's tag tells. *)
let untyped (field : Obj.t) : view =
  if Obj.is_int field then int (Obj.obj field)
  else if Obj.tag field = Obj.string_tag then string (Obj.obj field)
  else if Obj.tag field = Obj.double_tag then float (Obj.obj field)
  else verbatim "_"

let undeclared (error : exn) : view =
  let block = Obj.repr error in
  let argument (index : int) : part = Part (untyped, Obj.field block (index + 1)) in
  constructor (exception_name error)
    (match error with
    | Match_failure (file, line, column) | Assert_failure (file, line, column) ->
        [| ready (tuple [| Part (string, file); Part (int, line); Part (int, column) |]) |]
    | _ when Obj.tag block = Obj.object_tag -> [||]
    | _ -> Array.init (Obj.size block - 1) argument)

let exn (error : exn) : view =
  let rec first (views : (exn -> view) list) : view =
    match views with
    | [] -> undeclared error
    | view :: others -> ( try view error with _ -> first others)
  in
  first !declared

(* Printers are tried from the latest back, so ours is reached only if none of the
   file's applies. Printexc.use_printers would tell, but OCaml 4.08 lacks it. *)
let is_unprinted : bool Stdlib.ref = Stdlib.ref false

let () =
  Printexc.register_printer (fun _ ->
      is_unprinted := true;
      None)

let describe (error : exn) : t =
  let budget = Stdlib.ref max_nodes in
  let cut (text : string) : t = Node ("verbatim", [| Atom text |]) in
  let rec unfold (depth : int) (above : Obj.t list) (Part (view, value) : part) : t =
    decr budget;
    if depth > max_depth || !budget < 0 then cut "..."
    else if List.memq (Obj.repr value) above then cut "<cycle>"
    else
      match view value with
      | Leaf sexp -> sexp
      | Branch (kind, names, parts) ->
          let names = node "names" (List.map (fun name -> Atom name) names) in
          let parts = Array.map (unfold (depth + 1) (Obj.repr value :: above)) parts in
          Node (kind, Array.append [| names |] parts)
  in
  is_unprinted := false;
  let printed = Printexc.to_string error in
  if !is_unprinted then unfold 0 [] (Part (exn, error)) else cut printed

(* Exceptions are numbered as they are declared, and the file is loaded last. *)
exception Last_before_the_file

let is_declared_by_file (error : exn) : bool =
  let number (error : exn) : int = Obj.Extension_constructor.(id (of_val error)) in
  number error > number Last_before_the_file

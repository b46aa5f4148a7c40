(* A preprocessor (ocamlc -ppx) that puts a counter in each match case, function
   body and branch, and lists these arms in the file "small21/arms".

   It names only the parts of Parsetree that are the same from OCaml 4.08 on. The
   form of functions changed in 5.2, so they are taken apart without naming it. *)

open Parsetree
open Small21_sexp

let default : Ast_mapper.mapper = Ast_mapper.default_mapper
let parse (text : string) : expression = Parse.expression (Lexing.from_string text)

(* ---------- Looking at the tree ---------- *)

(* The driver attributes its own code to files in this folder. *)
let is_users (place : Location.t) : bool = Filename.dirname place.loc_start.pos_fname <> "small21"

let tag (e : expression) : int = Obj.tag (Obj.repr e.pexp_desc)
let function_tags : int list = [ tag (parse "fun x -> x"); tag (parse "function _ -> 0") ]

let rec is_function (e : expression) : bool =
  match e.pexp_desc with
  | Pexp_constraint (inner, _) | Pexp_newtype (_, inner) -> is_function inner
  | _ -> List.mem (tag e) function_tags

(* The parameters of one level of a function, and its body unless that is a list of cases. *)
let split_function (e : expression) : pattern list * expression option =
  let patterns = ref [] and body = ref None and has_cases = ref false in
  let start (e : expression) : int = e.pexp_loc.loc_start.pos_cnum in
  let pat _ (pattern : pattern) : pattern =
    patterns := pattern :: !patterns;
    pattern
  and expr _ (part : expression) : expression =
    (* The other expressions are default values, which come earlier. *)
    (match !body with Some other when start other > start part -> () | _ -> body := Some part);
    part
  and case _ (case : case) : case =
    has_cases := true;
    case
  in
  ignore (default.expr { default with pat; expr; case; attributes = (fun _ all -> all) } e);
  (!patterns, if !has_cases then None else !body)

let rec parameters (e : expression) : pattern list =
  match split_function e with
  | patterns, Some body when is_function body -> patterns @ parameters body
  | patterns, _ -> patterns

let names (pick : pattern_desc -> string option) (patterns : pattern list) : string list =
  let found = ref [] in
  let pat (self : Ast_mapper.mapper) (pattern : pattern) : pattern =
    Option.iter (fun name -> found := name :: !found) (pick pattern.ppat_desc);
    default.pat self pattern
  in
  List.iter (fun pattern -> ignore (pat { default with pat } pattern)) patterns;
  List.sort_uniq compare !found

let variable (pattern : pattern_desc) : string option =
  match pattern with Ppat_var name -> Some name.txt | _ -> None

let constructor (pattern : pattern_desc) : string option =
  match pattern with
  | Ppat_construct (path, _) ->
      let name = Longident.last path.txt in
      if List.mem name [ "()"; "[]"; "::" ] then None else Some name
  | _ -> None

(* ---------- Arms ---------- *)

type context = {
  parent : int option;
  definition : string;
  (* The expression that a case belongs to. *)
  around : Location.t;
  (* The arm of a function that starts with its cases, which count for it too. *)
  entered : int list;
}

type arm = { kind : string; place : Location.t; patterns : pattern list; context : context }

let found : arm Queue.t = Queue.create ()

(* From the order in which the mapper meets arms to their order in the source. *)
let renumber : (int -> int) ref = ref Fun.id

let add (kind : string) (place : Location.t) (patterns : pattern list) (context : context) : int =
  Queue.add { kind; place; patterns; context } found;
  !renumber (Queue.length found - 1)

(* The body keeps its place and stays in tail position. *)
let preceded (call : string) (body : expression) : expression =
  Ast_helper.Exp.sequence ~loc:body.pexp_loc (parse ("Small21_count." ^ call)) body

let counted (arm : int) (body : expression) : expression =
  preceded ("enter " ^ string_of_int arm) body

let rec mapper (context : context) : Ast_mapper.mapper =
  {
    default with
    expr = (fun _ -> expression context);
    case = (fun _ -> case context);
    value_binding = (fun _ -> binding context);
    attributes = (fun _ all -> all);
  }

and expression (context : context) (e : expression) : expression =
  let inner = expression context in
  let branch (body : expression) : expression =
    let arm = add "branch" body.pexp_loc [] context in
    counted arm (expression { context with parent = Some arm } body)
  in
  let looped (body : expression) : expression = preceded "iterate ()" (inner body) in
  match e.pexp_desc with
  | _ when is_function e && is_users e.pexp_loc -> func context e.pexp_loc e
  | Pexp_ifthenelse (test, yes, no) ->
      { e with pexp_desc = Pexp_ifthenelse (inner test, branch yes, Option.map branch no) }
  | Pexp_while (test, body) -> { e with pexp_desc = Pexp_while (inner test, looped body) }
  | Pexp_for (index, first, last, direction, body) ->
      { e with pexp_desc = Pexp_for (index, inner first, inner last, direction, looped body) }
  | _ -> default.expr (mapper { context with around = e.pexp_loc; entered = [] }) e

and func (context : context) (place : Location.t) (e : expression) : expression =
  let arm = add "function" place (parameters e) context in
  let context = { context with parent = Some arm } in
  let rec level (e : expression) : expression =
    let _, body = split_function e in
    let expr _ (part : expression) : expression =
      match body with
      | Some body when body == part ->
          if is_function body then level body else counted arm (expression context body)
      | _ -> expression context part
    in
    default.expr { (mapper { context with around = e.pexp_loc; entered = [ arm ] }) with expr } e
  in
  level e

and case (context : context) (c : case) : case =
  let pc_guard = Option.map (expression context) c.pc_guard in
  match c.pc_rhs.pexp_desc with
  | Pexp_unreachable -> c
  | _ when not (is_users c.pc_lhs.ppat_loc) -> { c with pc_rhs = expression context c.pc_rhs }
  | _ ->
      let place = { c.pc_lhs.ppat_loc with loc_end = c.pc_rhs.pexp_loc.loc_end } in
      let arm = add "case" place [ c.pc_lhs ] context in
      let body = counted arm (expression { context with parent = Some arm } c.pc_rhs) in
      { c with pc_guard; pc_rhs = List.fold_right counted context.entered body }

and binding (context : context) (b : value_binding) : value_binding =
  if not (is_users b.pvb_loc) then { b with pvb_expr = expression context b.pvb_expr }
  else
    let context =
      match names variable [ b.pvb_pat ] with
      | name :: _ when context.definition = "" -> { context with definition = name }
      | _ -> context
    in
    let rewrite = if is_function b.pvb_expr then func context b.pvb_loc else expression context in
    { b with pvb_expr = rewrite b.pvb_expr }

let describe ({ kind; place; patterns; context } : arm) : t =
  let lines (place : Location.t) : t list =
    [ Number place.loc_start.pos_lnum; Number place.loc_end.pos_lnum ]
  in
  node kind
    ((Atom place.loc_start.pos_fname :: lines place)
    @ lines context.around
    @ [ Number (Option.value context.parent ~default:(-1)); Atom context.definition ]
    @ List.map (fun name -> Atom name) (names constructor patterns))

let rewrite (items : structure) : structure =
  let top = mapper { parent = None; definition = ""; around = Location.none; entered = [] } in
  let pass () : structure * (int * arm) list =
    Queue.clear found;
    let rewritten = default.structure top items in
    let start (_, arm) : int = arm.place.loc_start.pos_cnum in
    let arms = List.mapi (fun index arm -> (index, arm)) (List.of_seq (Queue.to_seq found)) in
    (rewritten, List.stable_sort (fun a b -> compare (start a) (start b)) arms)
  in
  (* The first pass only finds the order. *)
  let _, sorted = pass () in
  let numbers = Array.make (List.length sorted) 0 in
  List.iteri (fun number (index, _) -> numbers.(index) <- number) sorted;
  renumber := Array.get numbers;
  let rewritten, sorted = pass () in
  let channel = open_out_bin "small21/arms" in
  List.iter (fun (_, arm) -> output_string channel (to_string (describe arm))) sorted;
  close_out channel;
  let reserve = parse ("Small21_count.reserve " ^ string_of_int (Array.length numbers)) in
  Ast_helper.Str.eval reserve :: rewritten

let () = Ast_mapper.run_main (fun _ -> { default with structure = (fun _ -> rewrite) })

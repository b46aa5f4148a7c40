(* Small20 with cond and array expressions: syntax, printer and machine.

   In the toplevel: #use "small20.ml";; then printProg p;; and run p;;

   Constructors, exceptions and the names in camel case follow the course's,
   so that terms and transcripts carry over unchanged. *)

open Printf

let storeSize = 1000;;

(* ---------- Syntax ---------- *)

type ide = string

and num = int

and bool = True | False

and tye = Int | Bool

and exp =
  | Val of ide
  | N of num
  | B of bool
  | Neg of exp
  | Plus of exp * exp
  | Minus of exp * exp
  | Eq of exp * exp
  | LT of exp * exp
  | GT of exp * exp
  | Or of exp * exp
  | Upd of exp * exp
  | ArrayE of exp list
  | Arrow1 of ide * exp

and dcl =
  | Var of tye * ide * exp
  | VarN of tye * ide
  | Array of tye * ide * num
  | Const of tye * ide * exp

and cmd =
  | Cmd of exp
  | IfT of exp * cmd
  | IfE of exp * cmd * cmd
  | Cond of cmd2 list

and cmd2 = Com of exp * cmd

and stm = StmD of dcl | StmC of cmd

and stms = Seq of stm list

and prog = Prog of ide * stms

(* ---------- Faults ---------- *)

type loc = Loc of int

exception UnboundIde of string * ide
exception UndefinedLoc of string * loc
exception StoreSizeExceeded of string * int * int
exception TypeErrorC of string
exception SystemErrorE of string

(* ---------- The printer ---------- *)

let toStringTye (tye : tye) : string = match tye with Int -> "int" | Bool -> "bool"

let rec toStringExp (exp : exp) : string =
  match exp with
  | Val name -> name
  | N number -> string_of_int number
  | B True -> "true"
  | B False -> "false"
  | Neg operand -> "-" ^ toStringExp operand
  | Plus (left, right) -> binary_text left "+" right
  | Minus (left, right) -> binary_text left "-" right
  | Eq (left, right) -> binary_text left "==" right
  | LT (left, right) -> binary_text left "<" right
  | GT (left, right) -> binary_text left ">" right
  | Or (left, right) -> binary_text left "or" right
  | Upd (target, source) -> binary_text target "=" source
  | ArrayE elements -> sprintf "{%s}" (String.concat ", " (List.map toStringExp elements))
  | Arrow1 (name, index) -> sprintf "%s[%s]" name (toStringExp index)

and binary_text (left : exp) (operator : string) (right : exp) : string =
  sprintf "(%s %s %s)" (toStringExp left) operator (toStringExp right)

let guard_text (guard : exp) : string =
  match guard with
  | Val _ | N _ | B _ | Neg _ | ArrayE _ | Arrow1 _ -> sprintf "(%s)" (toStringExp guard)
  | _ -> toStringExp guard

let declaration_text (dcl : dcl) : string =
  match dcl with
  | Var (tye, name, exp) -> sprintf "var %s %s = %s" (toStringTye tye) name (toStringExp exp)
  | VarN (tye, name) -> sprintf "var %s %s" (toStringTye tye) name
  | Array (tye, name, length) -> sprintf "%s array %s[%d]" (toStringTye tye) name length
  | Const (tye, name, exp) -> sprintf "const %s %s = %s" (toStringTye tye) name (toStringExp exp)

let rec command_text (cmd : cmd) : string =
  match cmd with
  | Cmd (Upd (target, source)) -> sprintf "%s = %s" (toStringExp target) (toStringExp source)
  | Cmd exp -> toStringExp exp
  | IfT (guard, body) -> sprintf "if %s %s" (guard_text guard) (command_text body)
  | IfE (guard, yes, no) ->
      sprintf "%s;\n  else %s" (command_text (IfT (guard, yes))) (command_text no)
  | Cond arms ->
      let arm_text (Com (guard, body)) = sprintf "%s: %s" (guard_text guard) (command_text body) in
      "cond " ^ String.concat ", " (List.map arm_text arms)

let statement_text (stm : stm) : string =
  match stm with StmD dcl -> declaration_text dcl | StmC cmd -> command_text cmd

let indented (tab : int) (text : string) : string = String.make (max tab 0) ' ' ^ text
let toStringDcl (tab : int) (dcl : dcl) : string = indented tab (declaration_text dcl)
let toStringCmd (tab : int) (cmd : cmd) : string = indented tab (command_text cmd)
let toStringStm (tab : int) (stm : stm) : string = indented tab (statement_text stm)

let toStringProg (Prog (name, Seq statements) : prog) : string =
  let line stm = toStringStm 2 stm ^ ";\n" in
  sprintf "Program %s{\n%s}" name (String.concat "" (List.map line statements))

let print_framed (text : string) : unit = printf "\n%s\n\n" text
let printExp (exp : exp) : unit = print_framed (toStringExp exp)
let printDcl (tab : int) (dcl : dcl) : unit = print_framed (toStringDcl tab dcl)
let printCmd (tab : int) (cmd : cmd) : unit = print_framed (toStringCmd tab cmd)
let printStm (tab : int) (stm : stm) : unit = print_framed (toStringStm tab stm)
let printProg (prog : prog) : unit = print_framed (toStringProg prog)

(* ---------- Values ---------- *)

type scalar = Number of int | Truth of Bool.t

type value = Scalar of scalar | Vector of tye * scalar list

let type_of (scalar : scalar) : tye = match scalar with Number _ -> Int | Truth _ -> Bool

let scalar_text (scalar : scalar) : string =
  match scalar with Number number -> string_of_int number | Truth truth -> string_of_bool truth

let array_type_text (element : tye) (length : int) : string =
  sprintf "%s[%d]" (toStringTye element) length

let type_text (value : value) : string =
  match value with
  | Scalar scalar -> toStringTye (type_of scalar)
  | Vector (element, scalars) -> array_type_text element (List.length scalars)

(* ---------- The state: one frame and a store ---------- *)

type place =
  | Cell of tye * int  (* type, address *)
  | Cells of tye * num * int  (* element type, length, first address *)

type binding = Place of place | Fixed of scalar

type state = {
  mutable frame : (ide * binding) list;  (* newest first *)
  cells : scalar option array;
  mutable used : int;  (* cells are never freed *)
}

let lookup (state : state) (name : ide) : binding =
  match List.assoc_opt name state.frame with
  | Some binding -> binding
  | None -> raise (UnboundIde ("getEnv", name))

let bind (state : state) (name : ide) (binding : binding) : unit =
  state.frame <- (name, binding) :: state.frame

(* Hands out count cells and gives the address of the first. *)
let allocate (state : state) (count : int) : int =
  let first = state.used in
  if count > storeSize - first then raise (StoreSizeExceeded ("allocate", first, count));
  state.used <- first + count;
  first

let write (state : state) (address : int) (scalar : scalar) : unit =
  state.cells.(address) <- Some scalar

let read (state : state) (place : place) : value =
  match place with
  | Cell (_, address) -> (
      match state.cells.(address) with
      | Some scalar -> Scalar scalar
      | None -> raise (UndefinedLoc ("getStore", Loc address)))
  | Cells (element, length, first) ->
      let content address =
        match state.cells.(address) with
        | Some scalar -> scalar
        | None ->
            let message = sprintf "expSem: Alloc. Problems in L%d or in L%d" address address in
            raise (SystemErrorE message)
      in
      Vector (element, List.init length (fun offset -> content (first + offset)))

(* ---------- The final dump ---------- *)

let binding_text ((name, binding) : ide * binding) : string =
  match binding with
  | Place (Cell (tye, address)) -> sprintf "%s/(%s,L%d)" name (toStringTye tye) address
  | Place (Cells (element, length, first)) ->
      sprintf "%s/(%s,L%d)" name (array_type_text element length) first
  | Fixed scalar -> sprintf "%s/(%s,%s)" name (toStringTye (type_of scalar)) (scalar_text scalar)

let dump (state : state) (program : ide) : unit =
  let cell_text address =
    sprintf "L%d<-%s" address (Option.fold ~none:"Undef" ~some:scalar_text state.cells.(address))
  in
  printf "\n===== Traccia del Programma %s =====\n" program;
  printf "Stack: [%s]\n" (String.concat "; " (List.map binding_text state.frame));
  printf "Store: [%s]\n" (String.concat "," (List.init state.used cell_text));
  print_string "===== Traccia: Fine =====\n"

(* ---------- Operators and assignment ---------- *)

let expression_fault (code : string) (exp : exp) : 'a =
  raise (SystemErrorE (sprintf "%s expSem - %s" code (toStringExp exp)))

let on_numbers (exp : exp) (operator : int -> int -> scalar) (operands : value * value) : value =
  match operands with
  | Scalar (Number left), Scalar (Number right) -> Scalar (operator left right)
  | Scalar (Number _), _ -> expression_fault "E26" exp
  | _ -> expression_fault "E25" exp

let equality (exp : exp) (operands : value * value) : value =
  match operands with
  | Scalar left, Scalar right when type_of left = type_of right -> Scalar (Truth (left = right))
  | Scalar _, _ -> expression_fault "E26" exp
  | _ -> expression_fault "E25" exp

let disjunction (exp : exp) (operands : value * value) : value =
  match operands with
  | Scalar (Truth left), Scalar (Truth right) -> Scalar (Truth (left || right))
  | Scalar (Truth _), _ -> expression_fault "E26" exp
  | _ -> expression_fault "E25" exp

let assign (state : state) (exp : exp) (place : place) (value : value) : unit =
  match (place, value) with
  | Cell (tye, address), Scalar scalar when type_of scalar = tye -> write state address scalar
  | Cell _, _ -> expression_fault "E19" exp
  | Cells (element, length, first), Vector (actual, scalars) ->
      if actual <> element then expression_fault "E19.1" exp;
      (* The seminar's message has a colon after this code alone. *)
      if List.length scalars <> length then expression_fault "E19.2:" exp;
      List.iteri (fun offset scalar -> write state (first + offset) scalar) scalars
  | Cells _, Scalar _ -> expression_fault "E19.3" exp

(* ---------- Expressions ---------- *)

let rec evaluate (state : state) (exp : exp) : value =
  match exp with
  | N number -> Scalar (Number number)
  | B truth -> Scalar (Truth (truth = True))
  | Val name -> (
      match lookup state name with Place place -> read state place | Fixed scalar -> Scalar scalar)
  | Arrow1 _ -> read state (locate state exp)
  | Neg operand -> (
      match evaluate state operand with
      | Scalar (Number number) -> Scalar (Number (-number))
      | _ -> expression_fault "E27" exp)
  | Plus (left, right) -> on_numbers exp (fun a b -> Number (a + b)) (operands state left right)
  | Minus (left, right) -> on_numbers exp (fun a b -> Number (a - b)) (operands state left right)
  | LT (left, right) -> on_numbers exp (fun a b -> Truth (a < b)) (operands state left right)
  | GT (left, right) -> on_numbers exp (fun a b -> Truth (a > b)) (operands state left right)
  | Eq (left, right) -> equality exp (operands state left right)
  | Or (left, right) -> disjunction exp (operands state left right)
  | Upd (target, source) ->
      let value = evaluate state source in
      assign state exp (locate state target) value;
      value
  | ArrayE [] -> raise (SystemErrorE "E39 expSem: Array cannot be empty")
  | ArrayE (first :: rest) -> (
      match evaluate state first with
      | Scalar scalar ->
          let tye = type_of scalar in
          let add earlier exp = later_element state tye exp :: earlier in
          Vector (tye, List.rev (List.fold_left add [ scalar ] rest))
      | value ->
          raise (SystemErrorE (sprintf "E37 expSem: Type %s is not simple" (type_text value))))

and operands (state : state) (left : exp) (right : exp) : value * value =
  let left = evaluate state left in
  (left, evaluate state right)

and later_element (state : state) (required : tye) (exp : exp) : scalar =
  match evaluate state exp with
  | Scalar scalar when type_of scalar = required -> scalar
  | value ->
      raise
        (SystemErrorE
           (sprintf "E38 expSem: Expression '%s' has type %s but type %s is required"
              (toStringExp exp) (type_text value) (toStringTye required)))

and locate (state : state) (exp : exp) : place =
  match exp with
  | Val name -> (
      match lookup state name with Place place -> place | Fixed _ -> expression_fault "E17" exp)
  | Arrow1 (name, index) -> (
      match lookup state name with
      | Place (Cells (element, length, first)) -> (
          match evaluate state index with
          | Scalar (Number offset) when 0 <= offset && offset < length ->
              Cell (element, first + offset)
          | Scalar (Number _) -> expression_fault "E29" exp
          | _ -> expression_fault "E30" exp)
      | _ -> expression_fault "E28" exp)
  | _ -> expression_fault "E17" exp

(* ---------- Declarations ---------- *)

let declare (state : state) (dcl : dcl) : unit =
  let fault code = raise (SystemErrorE (sprintf "%s dclSem - %s" code (declaration_text dcl))) in
  let check_free code name = if List.mem_assoc name state.frame then fault code in
  let scalar_of code tye value =
    match value with Scalar scalar when type_of scalar = tye -> scalar | _ -> fault code
  in
  match dcl with
  | Const (tye, name, exp) ->
      let value = evaluate state exp in
      check_free "E3" name;
      bind state name (Fixed (scalar_of "E2" tye value))
  | Var (tye, name, exp) ->
      let value = evaluate state exp in
      check_free "E6" name;
      let scalar = scalar_of "E4" tye value in
      let address = allocate state 1 in
      write state address scalar;
      bind state name (Place (Cell (tye, address)))
  | VarN (tye, name) ->
      check_free "E6" name;
      bind state name (Place (Cell (tye, allocate state 1)))
  | Array (element, name, length) ->
      if length <= 0 then fault "E8";
      check_free "E9" name;
      bind state name (Place (Cells (element, length, allocate state length)))

(* ---------- Commands and programs ---------- *)

let holds (state : state) (code : string) (guard : exp) : Bool.t =
  match evaluate state guard with
  | Scalar (Truth truth) -> truth
  | _ -> raise (TypeErrorC (sprintf "%s: %s" code (toStringExp guard)))

let rec execute (state : state) (cmd : cmd) : unit =
  match cmd with
  | Cmd exp -> ignore (evaluate state exp)
  | IfT (guard, body) -> if holds state "E41" guard then execute state body
  | IfE (guard, yes, no) -> execute state (if holds state "E41" guard then yes else no)
  | Cond arms -> (
      (* Every guard is evaluated, in order, before any command runs. *)
      match List.filter (fun (Com (guard, _)) -> holds state "E31" guard) arms with
      | Com (_, body) :: _ -> execute state body
      | [] -> ())

let run (Prog (name, Seq statements) : prog) : unit =
  let state = { frame = []; cells = Array.make storeSize None; used = 0 } in
  List.iter (function StmD dcl -> declare state dcl | StmC cmd -> execute state cmd) statements;
  dump state name

(* As in small21.ml, so that the toplevel answers "- : unit/2 = ()". *)
type unit = Null

(* Small21 with all its control structures: syntax, printer and machine.

   In the toplevel: #use "small21.ml";; then printProg p;; and progSem p;;

   Constructors, exceptions, messages and the names in camel case are the
   course's, so that terms and transcripts carry over unchanged. *)

open Printf

(* Dump the state after every step, or else once at the end. *)
let tracer = true;;

let storeSize = 1000;;

(* ---------- Syntax ---------- *)

type ide = string

and lab = string

and num = int

and bool = True | False

and tye =
  | Int
  | Bool
  | Lab
  | Void
  | Mut of tye
  | Arr of tye * num
  | Terr
  | Abs of tye * tye list
  | Unit

and dcl =
  | Var of tye * ide * exp
  | Const of tye * ide * exp
  | Array of tye * ide
  | SeqD of dcl * dcl
  | Pcd of tye * ide * fpars * blockP
  | ED

and fpars = EFP | FP of ppf * tye * ide

and ppf = Value | Ref | Constant

and blockP = BlockP of dcl * stm

and exp =
  | Val of ide
  | Arrow1 of ide * exp
  | N of num
  | B of bool
  | Plus of exp * exp
  | Minus of exp * exp
  | LT of exp * exp
  | GT of exp * exp
  | Eq of exp * exp
  | Or of exp * exp
  | Apply of ide * apars
  | EE

and apars = EAP | AP of exp

and stm =
  | Upd of exp * exp
  | IfT of exp * stm
  | Goto of lab
  | SeqS of stm * stm
  | BlockS of dcl * stm
  | Call of ide * apars
  | Return of exp
  | ES
  | Switch of exp * stm
  | Case of exp * stm
  | Default of stm
  | Break
  | WhileDo of exp * stm
  | Continue
  | IfE of exp * stm * stm
  | For of stm * exp * stm * stm
  | Select of exp * (exp * stm) list * stm
  | Local of tye * ide * exp
  | Send of ide * ide * apars

and cmd = LabC of lab * stm | UnL of stm | SeqC of cmd * cmd

and block = Block of dcl * cmd

and prog = Prog of ide * block

let is_simple (tye : tye) : Bool.t = tye = Int || tye = Bool

(* ---------- Faults ---------- *)

type loc = Loc of int

exception SyntaxError of int * string
exception UnboundIde of string * ide
exception UndefinedLoc of string * loc
exception StoreSizeExceeded of string * int * int
exception TypeErrorI of string * ide
exception TypeErrorE of string * exp
exception TypeErrorS of string * stm
exception TypeErrorT of string
exception StaticErrorS of string * stm
exception SystemError of string
exception SystemErrorE of string
exception InvalidInvocationReturnedValue

(* ---------- The printer ---------- *)

(* Of several unprintable types, the course's printer reports the last one,
   except that it prints the declarations of a program or a procedure before
   its commands. Each "let" that names a part's text below fixes that order. *)

let spaces (count : int) : string = String.make (max count 0) ' '

let hidden_type (code : int) : 'a =
  raise (SyntaxError (code, "toStringTye: AST Hidden types"))

let rec toStringTye (tye : tye) : string =
  match tye with
  | Int -> "int"
  | Bool -> "bool"
  | Lab -> "lab"
  | Void -> "void"
  | Arr _ -> array_text tye ""
  | Mut _ | Terr | Abs _ | Unit -> hidden_type 2

and array_text (tye : tye) (dimensions : string) : string =
  match tye with
  | Arr (element, length) -> array_text element (sprintf "%s[%d]" dimensions length)
  | Int | Bool -> toStringTye tye ^ dimensions
  | _ -> hidden_type 1

let rec toStringExp (exp : exp) : string =
  match exp with
  | Val name -> name
  | Arrow1 (name, index) -> sprintf "%s[%s]" name (toStringExp index)
  | N number -> string_of_int number
  | B True -> "true"
  | B False -> "false"
  | Plus (left, right) -> binary_text left "+" right
  | Minus (left, right) -> binary_text left "-" right
  | LT (left, right) -> binary_text left "<" right
  | GT (left, right) -> binary_text left ">" right
  | Eq (left, right) -> binary_text left "==" right
  | Or (left, right) -> binary_text left "or" right
  | Apply (name, argument) -> call_text name argument
  | EE -> ""

and binary_text (left : exp) (operator : string) (right : exp) : string =
  sprintf "(%s %s %s)" (toStringExp left) operator (toStringExp right)

and call_text (name : ide) (argument : apars) : string =
  match argument with
  | EAP -> name ^ "()"
  | AP exp -> sprintf "%s(%s)" name (toStringExp exp)

let guard_text (guard : exp) : string =
  match guard with
  | Val _ | N _ | B _ | Arrow1 _ | Apply _ -> sprintf "(%s)" (toStringExp guard)
  | _ -> toStringExp guard

let variable_text (tye : tye) (name : ide) (initial : exp) : string =
  match initial with
  | EE -> sprintf "%s %s;" (toStringTye tye) name
  | _ -> sprintf "%s %s = %s;" (toStringTye tye) name (toStringExp initial)

let parameter_text (parameter : fpars) : string =
  match parameter with
  | EFP -> ""
  | FP (Value, tye, name) -> sprintf "value %s %s" (toStringTye tye) name
  | FP (Ref, tye, name) -> sprintf "ref %s %s" (toStringTye tye) name
  | FP (Constant, tye, name) -> sprintf "constant %s %s" (toStringTye tye) name

let without_semicolon (text : string) : string =
  let last = String.length text - 1 in
  if text <> "" && text.[last] = ';' then String.sub text 0 last else text

let rec toStringDcl (tab : int) (dcl : dcl) : string =
  let margin = spaces tab in
  match dcl with
  | Var (tye, name, initial) -> margin ^ variable_text tye name initial
  | Const (tye, name, exp) ->
      sprintf "%sconst %s %s = %s;" margin (toStringTye tye) name (toStringExp exp)
  | Array (tye, name) -> margin ^ variable_text tye name EE
  | Pcd (result, name, parameter, BlockP (locals, body)) ->
      let inner = tab + 7 in
      let locals = toStringDcl inner locals in
      let body = toStringStm inner body in
      let parameter = parameter_text parameter in
      sprintf "%s%s %s(%s){\n%s%s\n%s}" margin (toStringTye result) name parameter locals body
        (spaces inner)
  | SeqD _ -> String.concat "" (declaration_lines tab dcl [])
  | ED -> ""

and declaration_lines (tab : int) (dcl : dcl) (later : string list) : string list =
  match dcl with
  | SeqD (first, second) -> declaration_lines tab first (declaration_lines tab second later)
  | ED -> later
  | _ -> (toStringDcl tab dcl ^ "\n") :: later

and toStringStm (tab : int) (stm : stm) : string =
  let margin = spaces tab in
  match stm with
  | Upd (target, source) -> sprintf "%s%s = %s;" margin (toStringExp target) (toStringExp source)
  | IfT (guard, body) -> sprintf "%sif %s%s" margin (guard_text guard) (inline body)
  | Goto label -> sprintf "%sgoto %s;" margin label
  | SeqS _ -> String.concat "" (statement_lines tab stm [])
  | BlockS (locals, body) ->
      let edge = spaces (tab + 3) and inner = tab + 4 in
      let body = toStringStm inner body in
      sprintf "%s{\n%s\n%s\n%s}" edge (toStringDcl inner locals) body edge
  | Call (name, argument) -> sprintf "%s%s;" margin (call_text name argument)
  | Return exp -> sprintf "%sreturn %s;" margin (toStringExp exp)
  | ES -> ""
  | Switch (subject, body) -> sprintf "%sswitch %s%s" margin (guard_text subject) (inline body)
  | Case (label, body) -> sprintf "%scase : %s%s" margin (toStringExp label) (inline body)
  | Default body -> sprintf "%sdefault :%s" margin (inline body)
  | Break -> margin ^ "break;"
  | WhileDo (guard, body) ->
      sprintf "%swhile %s do {\n%s%s}\n" margin (guard_text guard) (toStringStm (tab + 1) body)
        margin
  | Continue -> margin ^ "continue;"
  | IfE (guard, yes, no) ->
      let no = inline no in
      sprintf "%s\n%selse%s" (toStringStm tab (IfT (guard, yes))) margin no
  | For (start, guard, update, body) ->
      let clause stm = without_semicolon (toStringStm 0 stm) in
      let body = inline body in
      let update = clause update in
      sprintf "%sfor (%s; %s; %s)%s" margin (clause start) (toStringExp guard) update body
  | Select (subject, arms, otherwise) ->
      let line heading body = sprintf "%s%s:%s\n" (spaces (tab + 2)) heading (inline body) in
      let add_arm (label, body) later = line ("case " ^ toStringExp label) body :: later in
      let lines = List.fold_right add_arm arms [ line "default" otherwise ] in
      sprintf "%sselect %s {\n%s%s}" margin (guard_text subject) (String.concat "" lines) margin
  | Local (tye, name, initial) -> sprintf "%slocal %s" margin (variable_text tye name initial)
  | Send (target, message, argument) ->
      sprintf "%s%s.%s;" margin target (call_text message argument)

(* A statement that goes on the line of the construct that holds it. *)
and inline (stm : stm) : string = toStringStm 1 stm

and statement_lines (tab : int) (stm : stm) (later : string list) : string list =
  match stm with
  | SeqS (first, second) -> statement_lines tab first (statement_lines tab second later)
  | ES -> later
  | _ -> (toStringStm tab stm ^ "\n") :: later

let rec command_lines (tab : int) (cmd : cmd) (later : string list) : string list =
  match cmd with
  | LabC (label, stm) -> sprintf "%s%s: %s" (spaces tab) label (toStringStm 0 stm) :: later
  | UnL stm -> toStringStm tab stm :: later
  | SeqC (first, second) -> command_lines tab first (command_lines tab second later)

let toStringCmd (tab : int) (cmd : cmd) : string = String.concat "\n" (command_lines tab cmd [])

let toStringProg (Prog (name, Block (globals, body)) : prog) : string =
  let tab = 5 in
  let globals = toStringDcl tab globals in
  sprintf "Program %s{\n%s%s%s}" name globals (toStringCmd tab body) (spaces tab)

let print_framed (text : string) : unit = printf "\n%s\n\n" text
let printExp (exp : exp) : unit = print_framed (toStringExp exp)
let printDcl (tab : int) (dcl : dcl) : unit = print_framed (toStringDcl tab dcl)
let printStm (tab : int) (stm : stm) : unit = print_framed (toStringStm tab stm)
let printCmd (tab : int) (cmd : cmd) : unit = print_framed (toStringCmd tab cmd)
let printProg (prog : prog) : unit = print_framed (toStringProg prog)

(* ---------- Values ---------- *)

(* A call has its function's declared type. But a return is checked against
   whatever the function's name means by then, so a local procedure of that name
   can let out a payload of another type. Such a value is disguised. *)
type value = Number of int | Truth of Bool.t | Empty | Disguised of tye * value

let type_of (value : value) : tye =
  match value with Number _ -> Int | Truth _ -> Bool | Empty -> Unit | Disguised (tye, _) -> tye

let payload (value : value) : value = match value with Disguised (_, inner) -> inner | _ -> value

let has_type (tye : tye) (value : value) : Bool.t =
  match (tye, value) with Int, Number _ | Bool, Truth _ -> true | _ -> type_of value = tye

let with_type (tye : tye) (value : value) : value =
  if has_type tye value then value else Disguised (tye, value)

let rec literal (value : value) : exp =
  match value with
  | Number number -> N number
  | Truth truth -> B (if truth then True else False)
  | Empty -> EE
  | Disguised (_, inner) -> literal inner

let value_text (value : value) : string =
  match payload value with Empty -> "Null" | _ -> toStringExp (literal value)

(* ---------- The store ---------- *)

type machine = {
  program : ide;
  cells : value option array;
  mutable used : int;  (* cells are never freed *)
}

(* Hands out count cells and gives the address of the first. *)
let allocate (machine : machine) (count : int) : int =
  let first = machine.used in
  if count > storeSize - first then raise (StoreSizeExceeded ("allocate", first, count));
  machine.used <- first + count;
  first

let read (machine : machine) (address : int) : value =
  match machine.cells.(address) with
  | Some value -> value
  | None -> raise (UndefinedLoc ("getStore", Loc address))

let write (machine : machine) (address : int) (value : value) : unit =
  match value with
  | Disguised (_, Empty) -> raise (SystemErrorE "eTOm")
  | _ -> machine.cells.(address) <- Some value

let new_cell (machine : machine) (value : value) : int =
  let address = allocate machine 1 in
  write machine address value;
  address

(* ---------- The stack ---------- *)

type phase = Searching | Running | AfterDefault

type switch = {
  subject : value;
  mutable phase : phase;
  is_inner_block : Bool.t;  (* as opposed to the switch's own record *)
}

type head =
  | Named of ide  (* the program or a procedure *)
  | Unnamed  (* a block in a loop, or the program while it is declaring *)
  | InnerBlock
  | LoopBody
  | InSwitch of switch

type for_loop = { statement : stm; guard : exp; update : stm; body : stm }

(* An item of a continuation. Each takes one step. *)
type task = Command of cmd | ForTest of for_loop | ForUpdate of for_loop

(* What can be assigned to or passed by address. *)
type place =
  | Cell of tye * int  (* type, address *)
  | Cells of tye * num * int  (* element type, length, first address *)

type binding = Place of place | Fixed of value | Label of cmd | Closure of procedure

and procedure = { returns : tye; parameter : fpars; code : blockP; declared_in : record }

(* A record also stands for the stack of which it is the top. *)
and record = {
  mutable head : head;
  height : int;
  below : record option;
  enclosing : record option;  (* where the static link leads *)
  mutable frame : (ide * binding) list;  (* newest first *)
  mutable continuation : task list;
  mutable result : value option;
}

let outermost_record (body : cmd) : record =
  { head = Unnamed; height = 1; below = None; enclosing = None;
    frame = []; continuation = [ Command body ]; result = None }

let push (below : record) ~(enclosing : record) (head : head) (body : stm) : record =
  { head; height = below.height + 1; below = Some below; enclosing = Some enclosing;
    frame = []; continuation = [ Command (UnL body) ]; result = None }

let rec lookup (record : record) (name : ide) : binding =
  match (List.assoc_opt name record.frame, record.enclosing) with
  | Some binding, _ -> binding
  | None, Some enclosing -> lookup enclosing name
  | None, None -> raise (UnboundIde ("staticGetS", name))

let is_taken (record : record) (name : ide) : Bool.t = List.mem_assoc name record.frame

let bind (record : record) (name : ide) (binding : binding) : unit =
  record.frame <- (name, binding) :: record.frame

let schedule (record : record) (task : task) : unit =
  record.continuation <- task :: record.continuation

(* ---------- Dumps ---------- *)

let head_text (head : head) : string =
  match head with
  | Named name -> name
  | Unnamed -> "[N]"
  | InnerBlock -> "[IB]"
  | LoopBody -> "[WD]"
  | InSwitch { phase = Searching; _ } -> "[SW]"
  | InSwitch _ -> "[S]"

let closure_text (name : ide) (procedure : procedure) : string =
  let returns = toStringTye procedure.returns in
  let signature = sprintf "[%s::%s]" returns in
  let outer_type, inner_type =
    match procedure.parameter with
    | EFP -> (signature "", returns)
    | FP (_, tye, _) ->
        let text = signature ((if is_simple tye then "" else ":") ^ toStringTye tye) in
        (text, text)
  in
  sprintf "%s,$%s,%s,:fpar:,:cmd:,%d$" outer_type name inner_type procedure.declared_in.height

let binding_text (name : ide) (binding : binding) : string =
  match binding with
  | Place (Cell (tye, address)) -> sprintf "M%s,L%d" (toStringTye tye) address
  | Place (Cells (tye, length, first)) -> sprintf ":M%s[%d],L%d" (toStringTye tye) length first
  | Fixed value -> sprintf "%s,%s" (toStringTye (type_of value)) (value_text value)
  | Label _ -> "lab,:cmd:"
  | Closure procedure -> closure_text name procedure

let dump_binding (position : int) ((name, binding) : ide * binding) : unit =
  (* The course's dump mistakes a leading bracket for the end of the frame. *)
  if position > 0 && String.index_opt name ']' <> Some 0 then print_string ";\n ";
  printf "%s/(%s)" name (binding_text name binding)

let rec dump_stack (record : record) : unit =
  let link = match record.enclosing with Some outer -> record.height - outer.height | None -> 0 in
  printf "{%s,%d,[" (head_text record.head) link;
  List.iteri dump_binding record.frame;
  printf "],:cmdNext:,%s}\n" (Option.fold ~none:"[N]" ~some:value_text record.result);
  Option.iter dump_stack record.below

let dump (machine : machine) (top : record) : unit =
  let cell_text address =
    sprintf "L%d<-%s" address (Option.fold ~none:"Undef" ~some:value_text machine.cells.(address))
  in
  print_string "\nStack:\n>";
  dump_stack top;
  printf "]\nStore:\n[%s]\n\n" (String.concat "," (List.init machine.used cell_text))

(* ---------- Operators ---------- *)

let left_operand_fault (exp : exp) : 'a = raise (TypeErrorE ("E25: expSem - ", exp))
let right_operand_fault (exp : exp) : 'a = raise (TypeErrorE ("E26: expSem - ", exp))

(* Unlike the other operators, these blame the right operand when both are wrong.
   To Minus, a right operand of type int is never the wrong one. *)
let arithmetic (exp : exp) (operator : int -> int -> int) (operands : value * value) : value =
  match operands with
  | Number left, Number right -> Number (operator left right)
  | _, Number _ -> left_operand_fault exp
  | _, Disguised (Int, _) when (match exp with Minus _ -> true | _ -> false) ->
      left_operand_fault exp
  | _ -> right_operand_fault exp

let ordering (exp : exp) (operator : int -> int -> Bool.t) (operands : value * value) : value =
  match operands with
  | (Number left | Disguised (_, Number left)), (Number right | Disguised (_, Number right)) ->
      Truth (operator left right)
  | left, _ when type_of left = Int -> right_operand_fault exp
  | _ -> left_operand_fault exp

let equality (exp : exp) (operands : value * value) : value =
  match operands with
  | Empty, _ -> left_operand_fault exp
  | left, right when type_of left = type_of right -> Truth (left = right)
  | _ -> right_operand_fault exp

let disjunction (exp : exp) (operands : value * value) : value =
  match operands with
  | (Truth left | Disguised (_, Truth left)), (Truth right | Disguised (_, Truth right)) ->
      Truth (left || right)
  | left, _ when type_of left = Bool -> right_operand_fault exp
  | _ -> left_operand_fault exp

(* ---------- Declaring one name ---------- *)

let declaration_fault (code : string) (name : ide) : 'a =
  raise (TypeErrorI (code ^ ": dclSem", name))

let declare_constant (record : record) (tye : tye) (name : ide) (value : value) : unit =
  if is_taken record name then declaration_fault "E3" name;
  if value = Empty then declaration_fault "E1" name;
  if type_of value <> tye then declaration_fault "E2" name;
  bind record name (Fixed value)

let declare_variable (machine : machine) (record : record) (tye : tye) (name : ide)
    (value : value) : unit =
  if is_taken record name then declaration_fault "E6" name;
  if value <> Empty && type_of value <> tye then declaration_fault "E4" name;
  if not (is_simple tye) then declaration_fault "E5" name;
  let address = if payload value = Empty then allocate machine 1 else new_cell machine value in
  bind record name (Place (Cell (tye, address)))

let declare_array (machine : machine) (record : record) (tye : tye) (name : ide) : unit =
  match tye with
  | Arr (element, length) ->
      if not (is_simple element) then declaration_fault "E7" name;
      if length <= 0 then declaration_fault "E8" name;
      if is_taken record name then declaration_fault "E9" name;
      bind record name (Place (Cells (element, length, allocate machine length)))
  | _ -> raise (SystemError "MultidimensionArray?: dclSem")

let check_parameter (parameter : fpars) : unit =
  match parameter with
  | EFP -> ()
  | FP ((Value | Ref), tye, name) -> if not (is_simple tye) then declaration_fault "E13" name
  | FP (Constant, Arr (element, length), name) ->
      if not (is_simple element) then declaration_fault "E13.2" name;
      if length <= 0 then declaration_fault "E13.3" name
  | FP (Constant, tye, name) -> if not (is_simple tye) then declaration_fault "E13.1" name

let declare_procedure (record : record) (name : ide) (procedure : procedure) : unit =
  if not (is_simple procedure.returns || procedure.returns = Void) then
    declaration_fault "E12" name;
  if is_taken record name then declaration_fault "E14" name;
  check_parameter procedure.parameter;
  bind record name (Closure procedure)

(* A Local can be reached many times, so it reuses its variable. *)
let declare_local (machine : machine) (record : record) (tye : tye) (name : ide)
    (initial : value) : unit =
  let value =
    match (initial, tye) with Empty, Int -> Number 0 | Empty, Bool -> Truth false | _ -> initial
  in
  match List.assoc_opt name record.frame with
  | Some (Place (Cell (declared, address))) when declared = tye ->
      if type_of value <> tye then declaration_fault "E4" name;
      write machine address value
  | _ -> declare_variable machine record tye name value

(* ---------- Labels ---------- *)

(* A for loop's tasks hold no label, and none is ever pending after a label. *)
let pending_commands (record : record) : cmd list =
  List.filter_map (function Command cmd -> Some cmd | _ -> None) record.continuation

let rec nest_to_the_right (first : cmd) (later : cmd list) : cmd =
  match later with [] -> first | next :: rest -> SeqC (first, nest_to_the_right next rest)

let bind_label (record : record) (label : lab) (stm : stm) : unit =
  if not (is_taken record label) then
    bind record label (Label (nest_to_the_right (UnL stm) (pending_commands record)))

(* Finds the command with this label, and the tasks after it. Each candidate
   comes with the number of SeqCs in whose first half it lies, because the
   course's search gives up at three. *)
let rec search_forward (label : lab) (candidates : (cmd * int) list) : (cmd * task list) option =
  match candidates with
  | [] -> None
  | ((LabC (name, _) as found), depth) :: rest when name = label ->
      if depth >= 3 then raise (SystemError "find: check for errors in find");
      Some (found, List.map (fun (cmd, _) -> Command cmd) rest)
  | (SeqC (first, second), depth) :: rest ->
      search_forward label ((first, depth + 1) :: (second, depth) :: rest)
  | _ :: rest -> search_forward label rest

let jump_target (record : record) (label : lab) : (cmd * task list) option =
  match List.assoc_opt label record.frame with
  | Some (Label saved) -> Some (saved, [])
  | Some _ -> None
  | None -> search_forward label (List.map (fun cmd -> (cmd, 0)) (pending_commands record))

(* ---------- Entering and leaving records ---------- *)

let block_head (below : head) : head =
  match below with
  | Named _ | InnerBlock -> InnerBlock
  | LoopBody | Unnamed -> Unnamed
  | InSwitch switch -> InSwitch { switch with is_inner_block = true }

let is_searching (record : record) : Bool.t =
  match record.head with InSwitch { phase = Searching; _ } -> true | _ -> false

(* Ends a search. A record below that is searching too learns of it from the
   marker, a statement that it will match in its next step. *)
let start_running (record : record) (switch : switch) (phase : phase) (marker : stm) : unit =
  switch.phase <- phase;
  match record.below with
  | Some below when is_searching below -> schedule below (Command (UnL marker))
  | _ -> ()

let finish (record : record) : unit = record.continuation <- []

(* Leaves this record, and has the one below execute stm as its last step. *)
let relay (record : record) (stm : stm) : unit =
  let hand_over below =
    below.continuation <- [ Command (UnL stm) ];
    (* A search would skip the statement. *)
    match below.head with InSwitch switch -> switch.phase <- Running | _ -> ()
  in
  finish record;
  Option.iter hand_over record.below

let break (record : record) : unit =
  match record.head with
  | Named _ | InnerBlock -> raise (StaticErrorS ("Wrong use of break", Break))
  | Unnamed | InSwitch { is_inner_block = true; _ } -> relay record Break
  | InSwitch _ -> finish record
  | LoopBody ->
      finish record;
      (* The rest of the loop is the first task of the record below. *)
      Option.iter (fun below -> below.continuation <- List.tl below.continuation) record.below

let continue (record : record) : unit =
  match record.head with
  | Named _ -> raise (StaticErrorS ("Wrong Use of Continue: stmSem", Continue))
  | LoopBody -> finish record
  | Unnamed | InnerBlock | InSwitch _ -> relay record Continue

(* ---------- Faults of statements and calls ---------- *)

let statement_fault (code : string) (stm : stm) : 'a = raise (TypeErrorS (code ^ ": stmSem", stm))

let call_fault (code : string) (reason : string) : 'a =
  raise (TypeErrorT (sprintf "%s: Trasmission: %s" code reason))

let argument_mismatch () : 'a = call_fault "E61.1" "Types Mismatch"

let check_label (stm : stm) ~(subject : value) (label : value) : unit =
  if type_of label <> type_of subject then
    raise (StaticErrorS (sprintf "expected%sexpression" (toStringTye (type_of subject)), stm))

(* ---------- Expressions ---------- *)

let rec evaluate (machine : machine) (record : record) (exp : exp) : value =
  match exp with
  | N number -> Number number
  | B truth -> Truth (truth = True)
  | EE -> Empty
  | Val name -> (
      match lookup record name with
      | Place (Cell (_, address)) -> read machine address
      | Fixed value -> value
      | _ -> raise (SystemErrorE "expSem: UnExpected binding in Env"))
  | Arrow1 (name, index) ->
      let fault code detail = TypeErrorE (sprintf "%s: expSem%s" code detail, index) in
      let _, address = element machine record name index fault in
      read machine address
  | Plus (left, right) -> arithmetic exp ( + ) (operands machine record left right)
  | Minus (left, right) -> arithmetic exp ( - ) (operands machine record left right)
  | LT (left, right) -> ordering exp ( < ) (operands machine record left right)
  | GT (left, right) -> ordering exp ( > ) (operands machine record left right)
  | Eq (left, right) -> equality exp (operands machine record left right)
  | Or (left, right) -> disjunction exp (operands machine record left right)
  | Apply (name, argument) -> (
      match lookup record name with
      | Closure { returns = Void; _ } -> raise (TypeErrorE ("E34.1: expSem", exp))
      | Closure procedure -> (
          match call machine record name procedure argument with
          | Some value -> with_type procedure.returns value
          | None -> raise InvalidInvocationReturnedValue)
      | _ -> raise (TypeErrorE ("E32: expSem", exp)))

and operands (machine : machine) (record : record) (left : exp) (right : exp) : value * value =
  let left = evaluate machine record left in
  (left, evaluate machine record right)

(* The type and address of an element. Values and places word its faults differently. *)
and element (machine : machine) (record : record) (name : ide) (index : exp)
    (fault : string -> string -> exn) : tye * int =
  match lookup record name with
  | Place (Cells (tye, length, first)) -> (
      match evaluate machine record index with
      | Number offset when 0 <= offset && offset < length -> (tye, first + offset)
      | Number _ | Disguised (Int, _) -> raise (fault "E31" " - ")
      | _ -> raise (fault "E30" " - "))
  | _ -> raise (fault "E28" ": - ")

and locate (machine : machine) (record : record) (exp : exp) : place =
  match exp with
  | Val name -> (
      match lookup record name with
      | Place place -> place
      | _ -> raise (TypeErrorE ("E17: dexpSem - ", exp)))
  | Arrow1 (name, index) ->
      let fault code detail = TypeErrorE (sprintf "%s.1: dexpSem%s" code detail, exp) in
      let tye, address = element machine record name index fault in
      Cell (tye, address)
  | _ -> raise (SystemErrorE (sprintf "dexp: %s is Mutable? " (toStringExp exp)))

(* ---------- Declarations ---------- *)

and declare (machine : machine) (record : record) (dcl : dcl) : unit =
  match dcl with
  | Const (tye, name, exp) -> declare_constant record tye name (evaluate machine record exp)
  | Var (tye, name, exp) -> declare_variable machine record tye name (evaluate machine record exp)
  | Array (tye, name) -> declare_array machine record tye name
  | Pcd (returns, name, parameter, code) ->
      declare_procedure record name { returns; parameter; code; declared_in = record }
  | SeqD (first, second) ->
      declare machine record first;
      declare machine record second
  | ED -> ()

(* ---------- Calls ---------- *)

(* Runs a procedure and gives its result, if a return set one. *)
and call (machine : machine) (caller : record) (name : ide) (procedure : procedure)
    (argument : apars) : value option =
  let (BlockP (locals, body)) = procedure.code in
  let callee = push caller ~enclosing:procedure.declared_in (Named name) body in
  (match (procedure.parameter, argument) with
  | EFP, EAP -> ()
  | EFP, AP _ -> call_fault "E62" "Too Many Params"
  | FP _, EAP -> call_fault "E63" "Too Few Params"
  | FP (mode, tye, formal), AP exp -> bind callee formal (transmit machine caller mode tye exp));
  declare machine callee locals;
  drain machine callee;
  callee.result

and transmit (machine : machine) (caller : record) (mode : ppf) (tye : tye) (exp : exp) : binding =
  match (mode, tye) with
  | Value, _ ->
      let value = evaluate machine caller exp in
      if type_of value <> tye then call_fault "E61.1" "Type not expected";
      Place (Cell (tye, new_cell machine value))
  | Constant, (Int | Bool) ->
      let value = evaluate machine caller exp in
      if has_type tye value then Fixed value else argument_mismatch ()
  | (Ref | Constant), _ -> (
      match locate machine caller exp with
      | Cell (actual, _) as place when actual = tye -> Place place
      | Cells (actual, length, _) as place when Arr (actual, length) = tye -> Place place
      | _ -> argument_mismatch ())

and return (machine : machine) (record : record) (exp : exp) : unit =
  match record.head with
  | Named name -> (
      (* The result type is found by name, so a local can hide it. *)
      let binding = lookup record name in
      let value = evaluate machine record exp in
      let found = match value with Empty -> Void | _ -> type_of value in
      match binding with
      | Closure { returns; _ } when returns = found ->
          record.result <- Some (payload value);
          finish record
      | _ -> statement_fault "E65" (Return exp))
  | _ -> relay record (Return (literal (evaluate machine record exp)))

(* ---------- Statements ---------- *)

and execute (machine : machine) (record : record) (stm : stm) : unit =
  match stm with
  | Switch (_, SeqS _) | Case (_, SeqS _) | Default (SeqS _) ->
      raise (StaticErrorS ("Invalid use of SeqS", stm))
  | SeqS (first, second) ->
      schedule record (Command (UnL second));
      execute machine record first
  | BlockS (locals, body) ->
      let inner = push record ~enclosing:record (block_head record.head) body in
      if not (is_searching record) then declare machine inner locals;
      drain machine inner
  | Case (label, body) -> case machine record label body
  | Default body -> default machine record body
  (* A search skips every statement from here on. *)
  | _ when is_searching record -> ()
  | ES -> ()
  | Upd (target, source) -> (
      let value = evaluate machine record source in
      match locate machine record target with
      | Cell (tye, address) when has_type tye value -> write machine address value
      | Cell _ -> statement_fault "E39" stm
      | Cells _ -> statement_fault "E38" stm)
  | IfT (guard, body) ->
      (* The course blames the guarded statement, not the whole conditional. *)
      if holds machine record guard "E41: stmSem" body then execute machine record body
  | IfE (guard, yes, no) ->
      execute machine record (if holds machine record guard "E41: stmSem" stm then yes else no)
  | Goto label -> (
      if record.height > 1 then statement_fault "E45" stm;
      match jump_target record label with
      | Some (cmd, continuation) ->
          record.continuation <- continuation;
          execute_command machine record cmd
      | None -> statement_fault "E43" stm)
  | Call (name, argument) -> (
      match lookup record name with
      | Closure ({ returns = Void; _ } as procedure) ->
          ignore (call machine record name procedure argument)
      | _ -> statement_fault "E45" stm)
  | Return exp -> return machine record exp
  | Switch (exp, BlockS (_, body)) ->
      let subject = subject_of machine record stm exp in
      let head = InSwitch { subject; phase = Searching; is_inner_block = false } in
      drain machine (push record ~enclosing:record head body)
  | Switch (exp, body) -> execute machine record (Switch (exp, BlockS (ED, body)))
  | Select (exp, arms, otherwise) ->
      let subject = subject_of machine record stm exp in
      let matches (exp, _) =
        let label = evaluate machine record exp in
        check_label stm ~subject label;
        label = subject
      in
      execute machine record (Option.fold ~none:otherwise ~some:snd (List.find_opt matches arms))
  | WhileDo (guard, body) -> iterate machine record stm guard body (Command (UnL stm))
  | For (start, guard, update, body) ->
      schedule record (ForTest { statement = stm; guard; update; body });
      execute machine record start
  | Break -> break record
  | Continue -> continue record
  | Local (tye, name, exp) -> declare_local machine record tye name (evaluate machine record exp)
  | Send (target, message, argument) ->
      let sent =
        match argument with
        | EAP -> ""
        | AP exp -> (
            match evaluate machine record exp with
            | Empty -> statement_fault "E70" stm
            | value -> value_text value)
      in
      let receiver = if target = "self" then machine.program else target in
      printf "\nSend: %s -> %s.%s(%s)\n" machine.program receiver message sent

and holds (machine : machine) (record : record) (guard : exp) (message : string) (blamed : stm) :
    Bool.t =
  match evaluate machine record guard with
  | Truth truth -> truth
  | Disguised (Bool, _) -> false
  | _ -> raise (TypeErrorS (message, blamed))

(* One round of a loop, with the task that carries the loop on afterwards. *)
and iterate (machine : machine) (record : record) (loop : stm) (guard : exp) (body : stm)
    (rest : task) : unit =
  if holds machine record guard "E1':stmSem" loop then (
    schedule record rest;
    drain machine (push record ~enclosing:record LoopBody body))

(* ---------- Switches ---------- *)

and subject_of (machine : machine) (record : record) (stm : stm) (exp : exp) : value =
  match evaluate machine record exp with
  | Empty -> raise (TypeErrorS ("E003:stmSem", stm))
  | subject -> subject

and case (machine : machine) (record : record) (exp : exp) (body : stm) : unit =
  let stm = Case (exp, body) in
  (match record.head with
  | InSwitch ({ phase = Searching; subject; _ } as switch) ->
      let label = evaluate machine record exp in
      if label = Empty then statement_fault "E001" stm;
      check_label stm ~subject label;
      if label = subject then start_running record switch Running (Case (literal label, ES))
  | InSwitch { phase = Running; subject; _ } ->
      check_label stm ~subject (evaluate machine record exp)
  | InSwitch { phase = AfterDefault; _ } ->
      raise (StaticErrorS ("default statement before case statement", stm))
  | _ -> raise (StaticErrorS ("Invalid use of case", stm)));
  execute machine record body

and default (machine : machine) (record : record) (body : stm) : unit =
  match record.head with
  | InSwitch ({ phase = Searching; _ } as switch) ->
      start_running record switch AfterDefault (Default ES);
      execute machine record body
  (* Unlike in C, a match never falls into the default. *)
  | InSwitch _ -> ()
  | _ -> raise (StaticErrorS ("Invalid use of default", Default body))

(* ---------- Commands, steps and programs ---------- *)

and execute_command (machine : machine) (record : record) (cmd : cmd) : unit =
  match cmd with
  | UnL stm -> execute machine record stm
  | LabC (label, stm) ->
      bind_label record label stm;
      execute machine record stm
  | SeqC (first, second) ->
      schedule record (Command second);
      execute_command machine record first

and step (machine : machine) (record : record) (task : task) : unit =
  match task with
  | Command cmd -> execute_command machine record cmd
  | ForTest loop -> iterate machine record loop.statement loop.guard loop.body (ForUpdate loop)
  | ForUpdate loop ->
      schedule record (ForTest loop);
      execute machine record loop.update

and drain (machine : machine) (record : record) : unit =
  match record.continuation with
  | [] -> ()
  | task :: rest ->
      record.continuation <- rest;
      step machine record task;
      if tracer then dump machine record;
      drain machine record

let progSem (Prog (name, Block (globals, body)) : prog) : unit =
  let machine = { program = name; cells = Array.make storeSize None; used = 0 } in
  let record = outermost_record body in
  declare machine record globals;
  record.head <- Named name;
  if tracer then dump machine record;
  drain machine record;
  if not tracer then dump machine record;
  print_string "\nSUCCESSFUL_TERMINATION\n"

(* The course's file redefines unit, so the toplevel answers "- : unit/2 = ()".
   Doing the same makes a session with this file read like one with that. *)
type unit = Null

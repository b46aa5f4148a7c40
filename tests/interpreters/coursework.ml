(*** Un interprete minimo, scritto come quelli degli studenti: è la struttura
     del file a contare, non l'attivita' dell'AR. ***)

(* The tests blank each line marked SPOILS before they give this file to the
   toplevel, which would stop there. The driver gets it whole. *)

open String;;
open List;;
open Printf;;

let tracer = true;;
let storeSize = 1000;;

type ide = string;;

(* type exp = Val of ide | Vecchio of "*)" (* più annidato *) ;; *)

type bool = True | False
and
     tye = Int | Bool | Abs of tye * tyeSeq
and
     tyeSeq = tye list
and
     num = int
and
     exp = | Plus of exp * exp  (* somma *)
           | Val of ide
           (* | Times of exp * exp *)
           | N of num
           | B of bool
           | Null
           | EE
and
     dcl = ED | Var of tye * ide * exp | SeqD of dcl * dcl
and
     stm = ES
         | Upd of exp * exp
         | Multi of (ide * exp) list * exp option  (* l'estensione *)
         | Show of style * (ide * num)
         | Goto of ide * num  (* il nostro nome, con altri argomenti *)
and
     style = Plain | Loud
and
     cmd = UnL of stm | SeqC of cmd * cmd
and
     block = Block of dcl * cmd
and
     prog = Prog of ide * block;;

type unit = Null

exception SyntaxError of int * string;;

let rec indent tab = if tab > 0 then " " ^ indent (tab - 1) else "";;
let flat parts = fold_left ( ^ ) "" parts;;
let quote = '"' and prime = '\'' and bracket = "(*";;

let rec toStringExp (e : exp) = match e with
    Val x -> x
  | N n -> string_of_int n
  | B b -> if b = True then "true" else "false"
  | Plus (e1, e2) -> flat ["("; toStringExp e1; " + "; toStringExp e2; ")"]
  | Null -> "null"
  | EE -> raise (SyntaxError (3, sprintf "vuota %c%c%s" quote prime bracket));;

let rec toStringDcl tab d = match d with
    ED -> ""
  | Var (_, x, e) -> sprintf "%svar %s = %s;\n" (indent tab) x (toStringExp e)
  | SeqD (d1, d2) -> toStringDcl tab d1 ^ toStringDcl tab d2;;

let toStringStm tab s = indent tab ^ (match s with
    Upd (e1, e2) -> toStringExp e1 ^ " = " ^ toStringExp e2
  | Multi (pairs, guard) ->
      String.concat ", " (map (fun (x, e) -> x ^ " = " ^ toStringExp e) pairs)
      ^ (match guard with None -> "" | Some e -> " when " ^ toStringExp e)
  | Show (_, (x, width)) -> sprintf "show %s:%d" x width
  | Goto (l, n) -> sprintf "goto %s+%d" l n
  | ES -> "") ^ ";\n";;

let rec toStringCmd tab c = match c with
    UnL s -> toStringStm tab s
  | SeqC (c1, c2) -> toStringCmd tab c1 ^ toStringCmd tab c2;;

let toStringProg (Prog (name, Block (d, c))) =
  "Program " ^ name ^ "{\n" ^ toStringDcl 5 d ^ toStringCmd 5 c ^ "}";;

let printExp e = printf "\n%s\n\n" (toStringExp e);;
let printStm tab s = printf "\n%s\n\n" (toStringStm tab s);;
let printProg p = printf "\n%s\n\n" (toStringProg p);;

printExp (Plus (N 1, Val "una prova rimasta qui"));;
let e = toStringExp EE;; (* SPOILS *)
let rec forever n = forever (n + 1);;
while true do print_string "ancora" done;; (* SPOILS *)

type loc = Loc of int
and eval = Ival of int | Bval of bool | Exp of (exp * env) | Null
and env = Env of ide list * (ide -> loc)
and 'a stack = Stack of 'a list
and store = Array of (int * (loc -> eval));;

exception UnboundIde of string * ide;;
exception UndefinedLoc of string * loc;;
exception StateError of env stack * store;;

let head (Stack frames) = hd frames;;
let top = head;;
let pop (Stack frames) = Stack (tl frames);;
let emptyEnv = Env ([], fun x -> raise (UnboundIde ("getEnv", x)));;
let emptyStore = Array (0, fun l -> raise (UndefinedLoc ("getStore", l)));;
let bind (Env (names, f)) x l = Env (x :: names, fun y -> if x = y then l else f y);;
let find (Env (_, f)) x = f x;;
let get (Array (_, f)) l = f l;;
let set (Array (used, f)) l v = Array (used, fun m -> if m = l then v else f m);;

exception TypeErrorS of string * stm
exception TypeErrorV of eval

let toStringEval v = match v with
    Ival n -> string_of_int n
  | Bval b -> toStringExp (B b)
  | Null -> "Null";;

let trace (sk, mu) =
  let Env (names, f) = top sk in
  iter (fun x -> printf "%s=%s " x (toStringEval (get mu (f x)))) names;
  print_newline ();;

let rec expSem (e : exp) (sk, mu) = match e with
    N n -> Ival n
  | B b -> Bval b
  | Val x -> get mu (find (top sk) x)
  | Null -> Null
  | EE -> Exp (e, top sk)
  | Plus (e1, e2) ->
      (match expSem e1 (sk, mu), expSem e2 (sk, mu) with
         Ival a, Ival b -> Ival (a + b)
       | Ival _, v | v, _ -> raise (TypeErrorV v))
and progSem (Prog (name, Block (d, c))) =
  let emptyStore = emptyStore in
  let st = cmdSem c (dclSem d (Stack [emptyEnv], emptyStore)) in
  (if tracer then () else trace st);
  printf "\nSUCCESSFUL_TERMINATION\n"
and dclSem d (sk, (Array (used, f) as mu)) = match d with
    ED -> (sk, mu)
  | SeqD (d1, d2) -> dclSem d2 (dclSem d1 (sk, mu))
  | Var (_, x, e) ->
      let Stack below = pop sk and mu' = Array (min (used + 1) storeSize, f) in
      (Stack (bind (top sk) x (Loc used) :: below),
       if e = EE then mu' else set mu' (Loc used) (expSem e (sk, mu)))
and stmSem s (sk, mu) = match s with
    Upd (Val x, e) -> (sk, set mu (find (top sk) x) (expSem e (sk, mu)))
  | Multi ([], _) -> raise (TypeErrorS ("E80: stmSem", s))
  | Multi (_, Some e) when expSem e (sk, mu) <> Bval True -> raise (TypeErrorS ("E81: stmSem", s))
  | Multi (pairs, _) ->
      (sk, fold_left (fun m (x, e) -> set m (find (top sk) x) (expSem e (sk, mu))) mu pairs)
  | Show (Plain, (x, width)) -> printf "%*s" width x; (sk, mu)
  | Show (Loud, (x, _)) -> (assoc x [] : unit) |> ignore; (sk, mu)
  | Goto (_, 0) -> raise (StateError (sk, mu))
  | Goto (l, _) -> failwith l
and cmdSem c st = match c with
    SeqC (c1, c2) -> cmdSem c2 (cmdSem c1 st)
  | UnL s -> let st' = stmSem s st in (if tracer then trace st'); st';;

(* ===== Prove ===== *)

let p1 = Prog ("p1", Block (ED, UnL (Goto ("fine", 1))));;
printProg p1;;
progSem p1;; (* SPOILS *)
let p2 = Prog ("p2", 3, Sconosciuto);; (* SPOILS *)
progSem (p2;; (* SPOILS *)
exit 3;; (* SPOILS *)

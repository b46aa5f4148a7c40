(* What the toplevel takes and ocamlopt would not, and every kind of payload.
   A program's name chooses what it does. *)

#print_depth 100;;
#load "str.cma";;
#use "liberties_syntax.ml";;

type program = Prog of int
type program = Prog of string * block

let printProg (_ : program) : unit = print_string "the first printer"
let weak = ref []

exception Twice of string * int list

let first_twice () : 'a = raise (Twice ("old", [ 1 ]))

exception Twice of int list

module Store = struct
  type cell = { mutable next : cell option; mark : mark }
  and mark = Marked of int

  exception Broken of cell
end

module Hidden : sig
  type t

  val value : t
end = struct
  type t = int

  let value = 1
end

type ('a, 'b) tree = Leaf | Node of ('a, 'b) tree * 'a * 'b [@@warning "-37"]
type _ witness = Number : int witness
type extensible = ..

exception Scalars of float * float * float * char * bool * unit * string
exception Holders of int array * string ref * (int, char) tree * (int * int) option
exception Unseen of Hidden.t * (int -> int)
exception Inline of { code : int; cause : exn }
exception Pair of (int * exp)
exception Long of int list * exp

let forward : (string -> unit) ref = ref ignore
let messages : (string, string) Hashtbl.t = Hashtbl.create 8
let define (name : string) (text : string) : unit = Hashtbl.replace messages name text;;

define "table" "filled at load";;

let rec nested (depth : int) : exp = if depth = 0 then N 0 else Plus (nested (depth - 1), N depth)

let act (name : string) : unit =
  match name with
  | "twice" -> raise (Twice [ 2 ])
  | "shadowed" -> first_twice ()
  | "scalars" -> raise (Scalars (-1., 0.1 +. 0.2, infinity, '\n', true, (), "più\t"))
  | "holders" -> raise (Holders ([| 1; -2 |], ref "", Node (Leaf, -1, 'x'), Some (1, 2)))
  | "unseen" -> raise (Unseen (Hidden.value, succ))
  | "inline" -> raise (Inline { code = 1; cause = Failure "inner" })
  | "pair" -> raise (Pair (1, nested 9))
  | "long" -> raise (Long (List.init 1000 succ, N 1))
  | "deep" -> raise (Long ([], nested 1000))
  | "cycle" ->
      let cell = { Store.next = None; mark = Marked 1 } in
      cell.next <- Some cell;
      raise (Store.Broken cell)
  | "local" ->
      let exception Local of int in
      raise (Local 4)
  | "exit" -> raise Exit
  | "empty" -> Stack.pop (Stack.create ())
  | "zero" -> print_int (1 / List.length [])
  | "bounds" -> print_char name.[99]
  | "assert" -> assert (name = "")
  | "table" -> print_endline (Hashtbl.find messages name)
  | "regexp" -> print_endline (Str.global_replace (Str.regexp "e+") "E" name)
  | "format" -> Format.printf "@[<v 2>boxed@,text@]@."

(* From here on, little means what it usually does. *)
module List = struct end
module String = struct end
module Array = struct end
module Printf = struct end
module Stdlib = struct end

type int = None | Some | Failure

let ( = ) : int = None
let ( ^ ) : int = Some
let raise, ignore, ref = (None, Some, Failure)

type 'a list = Tail
exception Late of int * float list

let progSem (Prog (name, _) : program) : unit =
  match name with "late" -> Fun.protect ~finally:Fun.id (fun () -> raise_notrace (Late (Some, Tail))) | _ -> !forward name

let () = forward := act
let printProg (Prog (name, _) : program) : unit = print_endline name
let printStm (_ : statement) : unit = print_endline "no indentation here"

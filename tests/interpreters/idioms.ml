(* Each section, after these types, is an interpreter of its own. They leave out
   annotations, and are laid out oddly, because users' files do and are. *)

type prog = Prog of string * block
and block = Block of dcl * cmd
and dcl = ED
and cmd = UnL of stm
and stm = ES;;

(* == Patterns, operators and labels *)
type point = { x : int; mutable y : int }
let (first, second), [ third ] = ((succ 0, succ 1), [ succ 2 ])
let { x = across; y } as origin = { x = succ 3; y = 5 }
let (`Tag tagged) = `Tag (succ 5)
let (lazy forced) = lazy (succ 6)
let Some (held : int) = Some (succ 7)
let coerced :> int = succ 8
let marked [@warning "-32"] = succ 9
let ( +! ) a b = a + b + 1 and ( mod ) = ( * )
let ( let* ) = Option.bind
let ( .%() ) = List.nth
let[@inline] sum ?(start = first) ~list:items () = List.fold_left ( +! ) start items
let rec ones = 1 :: ones
let progSem _ =
  let all = [ second; third; across; y; origin.y; tagged; forced; held; coerced; marked ] in
  let total = let* n = Some (all.%(1) mod List.hd ones) in Some (sum ~list:(n :: all) ()) in
  Printf.(printf "%d\n" (Option.get total))

(* == Phrases, quotes and comments *)
[@@@warning "-8"]
(** Un po' di 'a, l'"unico" e '"' (* {|*)|} *) **)
type ('a, 'bb') pair' = P of 'a*'bb' (** due *);;
let x' = 'a' and x'' = '\'' and quote = '"';;
let a = 1 in let b = 2 in print_int (a + b);;
let open List in ignore (length []);;
let module M = struct end in ();;
let exception E in ();;
module type LIST = module type of List
let pick = function P (a, _) when a = x' -> x'' | _ -> match 1 with 0 -> 'b' | _ -> quote
let text = {id|;; let (* |} |id}
class counter = object val mutable n = 0 method next = n <- n + 1; n end
external same : 'a -> 'a = "%identity"
let progSem _ = Printf.printf "%c%s%d\n" (pick (P ('b', ()))) text (same (new counter)#next)

(* == A global that is first a local's name, in a use that any type fits *)
let unknown = String.make 1 '?'
let also_unknown = String.make 1 '?'
let other = ref 0
let progSem _ =
  let local = let unknown, also_unknown = (1, 2) in unknown + also_unknown in
  Printf.printf "%d %b %d\n" local (unknown = also_unknown) (let other = Hashtbl.hash other in other)

(* == Modules named only in a type or a field *)
module Kind = struct type t = int end
module Cell = struct type t = { content : int } end
let size : Kind.t = succ 1
let content cell = cell.Cell.content
let progSem _ = Printf.printf "%d\n" (ignore content; size)

(* == A weak type that an unused function settles *)
type early = { field : int }
let table = ref []
let unused (entry : early) = table := [ entry ]
type late = { field : string }
let progSem _ = Printf.printf "%d\n" (match !table with [] -> 0 | entry :: _ -> entry.field)

(* == State set by definitions, operators, modules and several assignments *)
let count = ref 0
let fresh () = incr count; !count
let ( += ) cell n = cell := !cell + n
let reserved = fresh ();;
count += 10;;
let alias = count;;
alias := !alias + 1000;;
module Setup = struct let () = count += 100 end
let toStringStm _ _ = "statement"
let show = ref (fun _ -> "") and indent = ref 0;;
indent := 2; show := toStringStm 0;;
let table = Hashtbl.create 1;;
Hashtbl.add table 0 (toStringStm 0 ES);;
Random.init 7;;
let progSem _ =
  Printf.printf "%d %d %s %s %d\n" (fresh ()) !indent (!show ES) (Hashtbl.find table 0) (Random.int 999)

(* == Knots tied afterwards, in a record and in one phrase *)
type hooks = { mutable on_start : unit -> unit }
let hooks = { on_start = ignore }
let before = ref ignore and after = ref ignore
let progSem _ = hooks.on_start (); !before (); !after ()
let greet () = print_endline "start"
let () = hooks.on_start <- greet
let () = begin before := greet; after := fun () -> print_string "the "; print_endline "end" end

(* == An interpreter in an opened module *)
module Sem = struct
  exception Stuck of stm
  let table = Hashtbl.create 1
  let progSem _ = print_endline (Hashtbl.find table 0); raise (Stuck ES)
end;;
open Sem;;

(* == An interpreter from a functor, included *)
module Make (Name : sig val text : string end) = struct
  let progSem _ = print_endline Name.text
end
let progSem _ = print_endline "replaced"
module Made = Make (struct let text = "made" end)
include Made

(* == An open in the middle, and a name that a signature hides *)
let length _ = 99
let early = length []
open List
let hidden = String.make 2 'a'
module Sealed : sig end = struct let hidden = 0 let progSem = 0 end
let progSem _ = Printf.printf "%d %d %s\n" early (length []) hidden
open Sealed

(* == Later types with a Prog of their own *)
type header = Prog of string | Proc of string
type loaded = Prog of prog * header
type again = prog = Prog of string * block
let progSem (Prog (name, _) : prog) = print_endline name

(* == A result that is a function, and an optional argument *)
let progSem ?(width = 3) (Prog (name, _)) = Printf.printf "%*s\n" width name; succ

(* == Another name for an exception, and names that the file prints itself *)
exception Original of int * stm
exception Renamed = Original
let progSem _ =
  (try raise (Renamed (1, ES)) with error -> print_endline (Printexc.to_string error));
  raise (Renamed (2, ES))

(* == Libraries *)
#load "unix.cma";;
#load "str.cma"
let progSem _ = print_endline (Str.quote (Unix.error_message Unix.ENOENT))

(* == The syntax in a module, and a type declared twice *)
module Syntax = struct
  type stm = ES | Skip
  type cmd = UnL of stm
  type block = Block of dcl * cmd
  type prog = Prog of string * block
end
include Syntax
type state = Old of cmd
exception Stopped of state * state list
let stop command = raise (Stopped (Old command, []))
type state = Old | New
let progSem (Prog (_, Block (_, command))) = stop command

(* == Tests that take the interpreter's names *)
let limit = succ 1
let rec progSem program = step limit
and step n = Printf.printf "%d\n" n;;
let limit = succ 2 and step = 0;;
let printProg (Prog (name, _)) = print_endline name;;
let program = Prog ("test", Block (ED, UnL ES)) in printProg program; progSem program;;
type prog = Done

(* == Exceptions behind a signature, added to exn, and with a bool declared anew *)
type bool = true | false
module Sealed : sig
  type shown = Shown of stm
  type hidden
  exception Failed of shown * hidden * exn
  val fail : exn -> 'a
end = struct
  type shown = Shown of stm
  type hidden = Hidden
  exception Private of hidden
  exception Failed of shown * hidden * exn
  let fail cause = raise (Failed (Shown ES, Hidden, cause))
end
type exn += First | Second of stm * bool
let progSem _ = Sealed.fail (Second (ES, true))

(* == Directives that change what the file means *)
#rectypes;;
#mod_use "helpers.ml";;
let apply_to_itself f = f f
let progSem _ = print_endline (apply_to_itself (fun _ -> Helpers.greeting))

(* == Set-up after progSem, in loops, modules and the tests themselves *)
let table = Array.make 3 0 and verbose = ref true and names = Buffer.create 1
let progSem _ =
  Printf.printf "%d %b %s\n" (Array.fold_left ( + ) 0 table) !verbose (Buffer.contents names);;
for i = 0 to 2 do table.(i) <- i + 1 done;;
let test name = Buffer.add_string names name; progSem (Prog (name, Block (ED, UnL ES)));;
test "a";;
module Tests = struct let () = test "b"; verbose := false end
let unused = test "c"; if !Sys.interactive then Random.init 3
let progSem p = print_int (Random.int 1000); progSem p

(* == Equal constants are not the same, and arguments go from right to left *)
let constant = function 0 -> UnL ES | 1 -> UnL ES | _ -> UnL ES
let say word value = print_string word; value
let progSem _ =
  (say "f" Printf.printf) (say "a" (format_of_string "%b %b\n"))
    (say "b" (constant 0 == constant 1)) (say "c" (constant 0 == constant 0))

(* == A registered printer *)
exception Unbound of string
let progSem _ = raise (Unbound "x")
let () = Printexc.register_printer (function Unbound x -> Some (x ^ " is unbound") | _ -> None)

(* == The file's own name and a line directive, as the file sees them *)
let here = __LOC__
let progSem _ = print_endline here; print_endline
# 40 "other.ml"
  __LOC__;;
let progSem p = progSem p; match 1 with 0 -> ()

(* == Cut short as the file asks *)
#print_depth 2;;
#print_length 6;;
exception Stuck of block * int list
let progSem (Prog (_, block)) = raise (Stuck (block, [ 1; 2; 3; 4 ]))

(* == Shown at length as the file asks *)
#print_depth 500;;
#print_length 2000;;
type chain = End | Link of chain
exception Long of int list * chain
let rec chain n = if n = 0 then End else Link (chain (n - 1))
let progSem _ = raise (Long (List.init 700 succ, chain 200))

(* == An interpreter in a structure with no name, and a method named like a directive *)
let report = object method show = "included" end
include struct
  let progSem _ = print_endline report#show;;
  progSem (Prog ("test", Block (ED, UnL ES)))
end

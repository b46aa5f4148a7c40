(* The part of OCaml's library that a text can call, in the notation itself.
   `eval/primitives.rs` has the rest.

   Each definition is compiled when it is first used, so it must start its line, and
   name a function of `String`, `Char` or `Option` with its module. Functions call
   their arguments in the order that OCaml's do, and raise the same exceptions.
   A name that starts with `_` is for this file alone. *)

let max_int : int = 4611686018427387903
let min_int : int = -4611686018427387904
let ignore (_ : 'a) : unit = ()
let fst ((a, _) : 'a * 'b) : 'a = a
let snd ((_, b) : 'a * 'b) : 'b = b
let not (a : bool) : bool = if a then false else true
let ( && ) (a : bool) (b : bool) : bool = if a then b else false
let ( || ) (a : bool) (b : bool) : bool = if a then true else b
let ( != ) (a : 'a) (b : 'a) : bool = not (a == b)
let ( @@ ) (f : 'a -> 'b) (x : 'a) : 'b = f x
let ( |> ) (x : 'a) (f : 'a -> 'b) : 'b = f x
let min (a : 'a) (b : 'a) : 'a = if a <= b then a else b
let max (a : 'a) (b : 'a) : 'a = if a >= b then a else b
let abs (n : int) : int = if n < 0 then 0 - n else n
let succ (n : int) : int = n + 1
let pred (n : int) : int = n - 1
let lnot (n : int) : int = -1 - n
let failwith (message : string) : 'a = raise (Failure message)
let invalid_arg (message : string) : 'a = raise (Invalid_argument message)
let string_of_int (n : int) : string = sprintf "%d" n
let string_of_bool (b : bool) : string = sprintf "%b" b
let int_of_string (s : string) : int =
  match int_of_string_opt s with Some n -> n | None -> failwith "int_of_string"
let bool_of_string : string -> bool =
  function "true" -> true | "false" -> false | _ -> invalid_arg "bool_of_string"
let int_of_char (c : char) : int = Char.code c
let char_of_int (n : int) : char = if n < 0 || n > 255 then invalid_arg "char_of_int" else Char.chr n
let print_endline (s : string) : unit = printf "%s\n" s
let print_newline (() : unit) : unit = print_string "\n"
let print_int (n : int) : unit = printf "%d" n
let print_char (c : char) : unit = printf "%c" c
let stdout : unit = ()
let flush (_ : unit) : unit = ()
let flush_all (() : unit) : unit = ()

module Printf = struct
let fprintf (_ : unit) (format : ('a, unit) format) : 'a = printf format
end

module List = struct
let cons (x : 'a) (l : 'a list) : 'a list = x :: l
let hd : 'a list -> 'a = function x :: _ -> x | [] -> failwith "hd"
let tl : 'a list -> 'a list = function _ :: l -> l | [] -> failwith "tl"
let is_empty : 'a list -> bool = function [] -> true | _ -> false
let fold_left (f : 'a -> 'b -> 'a) (start : 'a) (l : 'b list) : 'a =
  let rec go sum = function [] -> sum | x :: l -> go (f sum x) l in go start l
let fold_right (f : 'a -> 'b -> 'b) (l : 'a list) (start : 'b) : 'b =
  fold_left (fun sum x -> f x sum) start (rev l)
let rec rev_append (l : 'a list) (tail : 'a list) : 'a list =
  match l with [] -> tail | x :: l -> rev_append l (x :: tail)
let rev (l : 'a list) : 'a list = rev_append l []
let append (a : 'a list) (b : 'a list) : 'a list = a @ b
let concat (lists : 'a list list) : 'a list = fold_right ( @ ) lists []
let flatten (lists : 'a list list) : 'a list = concat lists
let length (l : 'a list) : int = fold_left (fun n _ -> n + 1) 0 l
let compare_lengths (a : 'a list) (b : 'b list) : int = compare (length a) (length b)
let nth_opt (l : 'a list) (n : int) : 'a option =
  let rec go n = function [] -> None | x :: l -> if n = 0 then Some x else go (n - 1) l in
  if n < 0 then invalid_arg "List.nth" else go n l
let nth (l : 'a list) (n : int) : 'a = match nth_opt l n with Some x -> x | None -> failwith "nth"
let init (n : int) (f : int -> 'a) : 'a list =
  let rec go i made = if i = n then rev made else go (i + 1) (f i :: made) in
  if n < 0 then invalid_arg "List.init" else go 0 []
let iter (f : 'a -> unit) (l : 'a list) : unit = fold_left (fun () x -> f x) () l
let iteri (f : int -> 'a -> unit) (l : 'a list) : unit =
  ignore (fold_left (fun i x -> f i x; i + 1) 0 l)
let rev_map (f : 'a -> 'b) (l : 'a list) : 'b list = fold_left (fun made x -> f x :: made) [] l
let map (f : 'a -> 'b) (l : 'a list) : 'b list = rev (rev_map f l)
let fold_left_map (f : 'a -> 'b -> 'a * 'c) (start : 'a) (l : 'b list) : 'a * 'c list =
  let step (sum, made) x = let sum, y = f sum x in sum, y :: made in
  let sum, made = fold_left step (start, []) l in sum, rev made
let mapi (f : int -> 'a -> 'b) (l : 'a list) : 'b list =
  snd (fold_left_map (fun i x -> i + 1, f i x) 0 l)
let concat_map (f : 'a -> 'b list) (l : 'a list) : 'b list = concat (map f l)
let filter_map (f : 'a -> 'b option) (l : 'a list) : 'b list =
  rev (fold_left (fun made x -> match f x with Some y -> y :: made | None -> made) [] l)
let filter (f : 'a -> bool) (l : 'a list) : 'a list =
  rev (fold_left (fun kept x -> if f x then x :: kept else kept) [] l)
let find_all (f : 'a -> bool) (l : 'a list) : 'a list = filter f l
let filteri (f : int -> 'a -> bool) (l : 'a list) : 'a list =
  concat (mapi (fun i x -> if f i x then [x] else []) l)
let partition (f : 'a -> bool) (l : 'a list) : 'a list * 'a list =
  let step (yes, no) x = if f x then (x :: yes, no) else (yes, x :: no) in
  let yes, no = fold_left step ([], []) l in rev yes, rev no
let rec find_map (f : 'a -> 'b option) : 'a list -> 'b option =
  function [] -> None | x :: l -> (match f x with None -> find_map f l | found -> found)
let rec find_opt (f : 'a -> bool) : 'a list -> 'a option =
  function [] -> None | x :: l -> if f x then Some x else find_opt f l
let find (f : 'a -> bool) (l : 'a list) : 'a =
  match find_opt f l with Some x -> x | None -> raise Not_found
let exists (f : 'a -> bool) (l : 'a list) : bool = Option.is_some (find_opt f l)
let for_all (f : 'a -> bool) (l : 'a list) : bool = not (exists (fun x -> not (f x)) l)
let mem (x : 'a) (l : 'a list) : bool = exists (( = ) x) l
let assoc (key : 'a) (l : ('a * 'b) list) : 'b = snd (find (fun (k, _) -> k = key) l)
let assoc_opt (key : 'a) (l : ('a * 'b) list) : 'b option =
  Option.map snd (find_opt (fun (k, _) -> k = key) l)
let mem_assoc (key : 'a) (l : ('a * 'b) list) : bool = exists (fun (k, _) -> k = key) l
let rec remove_assoc (key : 'a) : ('a * 'b) list -> ('a * 'b) list =
  function [] -> [] | (k, _ as pair) :: l -> if k = key then l else pair :: remove_assoc key l
let split (l : ('a * 'b) list) : 'a list * 'b list = map fst l, map snd l
let rec _fold2 (name : string) (f : 'a -> 'b -> 'c -> 'a) (sum : 'a) : 'b list * 'c list -> 'a =
  function [], [] -> sum | x :: a, y :: b -> _fold2 name f (f sum x y) (a, b) | _ -> invalid_arg name
let fold_left2 (f : 'a -> 'b -> 'c -> 'a) (start : 'a) (a : 'b list) (b : 'c list) : 'a =
  _fold2 "List.fold_left2" f start (a, b)
let rec fold_right2 (f : 'a -> 'b -> 'c -> 'c) (a : 'a list) (b : 'b list) (start : 'c) : 'c =
  match a, b with
  | [], [] -> start
  | x :: a, y :: b -> f x y (fold_right2 f a b start)
  | _ -> invalid_arg "List.fold_right2"
let iter2 (f : 'a -> 'b -> unit) (a : 'a list) (b : 'b list) : unit =
  _fold2 "List.iter2" (fun () x y -> f x y) () (a, b)
let map2 (f : 'a -> 'b -> 'c) (a : 'a list) (b : 'b list) : 'c list =
  rev (_fold2 "List.map2" (fun made x y -> f x y :: made) [] (a, b))
let combine (a : 'a list) (b : 'b list) : ('a * 'b) list =
  rev (_fold2 "List.combine" (fun made x y -> (x, y) :: made) [] (a, b))
let rec for_all2 (f : 'a -> 'b -> bool) (a : 'a list) (b : 'b list) : bool =
  match a, b with
  | [], [] -> true
  | x :: a, y :: b -> f x y && for_all2 f a b
  | _ -> invalid_arg "List.for_all2"
let rec exists2 (f : 'a -> 'b -> bool) (a : 'a list) (b : 'b list) : bool =
  match a, b with
  | [], [] -> false
  | x :: a, y :: b -> f x y || exists2 f a b
  | _ -> invalid_arg "List.exists2"
let merge (order : 'a -> 'a -> int) (a : 'a list) (b : 'a list) : 'a list =
  let rec go made = function
    | [], l | l, [] -> rev_append made l
    | (x :: xs as a), (y :: ys as b) ->
        if order x y <= 0 then go (x :: made) (xs, b) else go (y :: made) (a, ys) in
  go [] (a, b)
let sort (order : 'a -> 'a -> int) (l : 'a list) : 'a list =
  let rec pairs = function a :: b :: runs -> merge order a b :: pairs runs | runs -> runs in
  let rec go = function [] -> [] | [run] -> run | runs -> go (pairs runs) in
  go (map (fun x -> [x]) l)
let stable_sort (order : 'a -> 'a -> int) (l : 'a list) : 'a list = sort order l
let fast_sort (order : 'a -> 'a -> int) (l : 'a list) : 'a list = sort order l
let sort_uniq (order : 'a -> 'a -> int) (l : 'a list) : 'a list =
  let step kept x = match kept with y :: _ when order y x = 0 -> kept | _ -> x :: kept in
  rev (fold_left step [] (sort order l))
end

module String = struct
let empty : string = ""
let cat (a : string) (b : string) : string = a ^ b
let equal (a : string) (b : string) : bool = a = b
let compare (a : string) (b : string) : int = Stdlib.compare a b
let _chars (s : string) : char list = List.init (String.length s) (String.get s)
let _of_chars (l : char list) : string = String.concat "" (List.map (String.make 1) l)
let init (n : int) (f : int -> char) : string =
  if n < 0 then invalid_arg "Bytes.create" else _of_chars (List.init n f)
let iter (f : char -> unit) (s : string) : unit = List.iter f (_chars s)
let iteri (f : int -> char -> unit) (s : string) : unit = List.iteri f (_chars s)
let map (f : char -> char) (s : string) : string = _of_chars (List.map f (_chars s))
let mapi (f : int -> char -> char) (s : string) : string = _of_chars (List.mapi f (_chars s))
let fold_left (f : 'a -> char -> 'a) (start : 'a) (s : string) : 'a = List.fold_left f start (_chars s)
let fold_right (f : char -> 'a -> 'a) (s : string) (start : 'a) : 'a = List.fold_right f (_chars s) start
let exists (f : char -> bool) (s : string) : bool = List.exists f (_chars s)
let for_all (f : char -> bool) (s : string) : bool = List.for_all f (_chars s)
let contains (s : string) (c : char) : bool = List.mem c (_chars s)
let _places (s : string) (c : char) : int list =
  List.filter (fun i -> s.[i] = c) (List.init (String.length s) Fun.id)
let index_opt (s : string) (c : char) : int option = List.nth_opt (_places s c) 0
let rindex_opt (s : string) (c : char) : int option = List.nth_opt (List.rev (_places s c)) 0
let index (s : string) (c : char) : int = List.find (Fun.const true) (_places s c)
let rindex (s : string) (c : char) : int = List.find (Fun.const true) (List.rev (_places s c))
let split_on_char (c : char) (s : string) : string list =
  let part start stop = stop + 1, String.sub s start (stop - start) in
  snd (List.fold_left_map part 0 (_places s c @ [String.length s]))
let trim (s : string) : string =
  let rec drop = function (' ' | '\t' | '\n' | '\r' | '\012') :: l -> drop l | l -> List.rev l in
  _of_chars (drop (drop (_chars s)))
let escaped (s : string) : string =
  let quoted = sprintf "%S" s in String.sub quoted 1 (String.length quoted - 2)
let uppercase_ascii (s : string) : string = String.map Char.uppercase_ascii s
let lowercase_ascii (s : string) : string = String.map Char.lowercase_ascii s
let capitalize_ascii (s : string) : string =
  String.mapi (fun i c -> if i = 0 then Char.uppercase_ascii c else c) s
let uncapitalize_ascii (s : string) : string =
  String.mapi (fun i c -> if i = 0 then Char.lowercase_ascii c else c) s
end

module Char = struct
let uppercase_ascii : char -> char = function 'a' .. 'z' as c -> Char.chr (Char.code c - 32) | c -> c
let lowercase_ascii : char -> char = function 'A' .. 'Z' as c -> Char.chr (Char.code c + 32) | c -> c
let escaped (c : char) : string =
  let quoted = sprintf "%C" c in String.sub quoted 1 (String.length quoted - 2)
end

module Option = struct
let is_some : 'a option -> bool = function Some _ -> true | None -> false
let is_none (o : 'a option) : bool = not (Option.is_some o)
let get : 'a option -> 'a = function Some x -> x | None -> invalid_arg "option is None"
let map (f : 'a -> 'b) : 'a option -> 'b option = function Some x -> Some (f x) | None -> None
let iter (f : 'a -> unit) : 'a option -> unit = function Some x -> f x | None -> ()
end

module Fun = struct
let id (x : 'a) : 'a = x
let const (x : 'a) (_ : 'b) : 'a = x
let flip (f : 'a -> 'b -> 'c) (b : 'b) (a : 'a) : 'c = f a b
end

module Int = struct
let to_string (n : int) : string = string_of_int n
let compare (a : int) (b : int) : int = Stdlib.compare a b
end

(* S-expressions, the data between the driver and a worker. Every list starts
   with an atom.

   Requests are canonical, which is quick to parse: an atom is its length, a
   colon and its bytes, so Val "x" comes as (3:Val1:x). Answers have the usual
   form, with every atom but a head or a number in quotes. *)

type t = Atom of string | Number of int | Node of string * t array

let node (head : string) (items : t list) : t = Node (head, Array.of_list items)

let parse (text : string) : t =
  let position = ref 0 in
  let rec atom (length : int) : string =
    let next = text.[!position] in
    incr position;
    if next <> ':' then atom ((10 * length) + Char.code next - Char.code '0')
    else begin
      position := !position + length;
      String.sub text (!position - length) length
    end
  in
  let rec value () : t =
    if text.[!position] <> '(' then Atom (atom 0)
    else begin
      incr position;
      let head = atom 0 in
      rest head []
    end
  and rest (head : string) (earlier : t list) : t =
    if text.[!position] <> ')' then rest head (value () :: earlier)
    else begin
      incr position;
      (* Array literals spare the usual nodes a call into the C runtime. *)
      match earlier with
      | [ first ] -> Node (head, [| first |])
      | [ second; first ] -> Node (head, [| first; second |])
      | _ -> Node (head, Array.of_list (List.rev earlier))
    end
  in
  value ()

let to_string (sexp : t) : string =
  let buffer = Buffer.create 64 in
  let add_quoted (byte : char) : unit =
    if byte = '"' || byte = '\\' then Buffer.add_char buffer '\\';
    Buffer.add_char buffer byte
  in
  let rec add (sexp : t) : unit =
    Buffer.add_char buffer ' ';
    match sexp with
    | Number value -> Buffer.add_string buffer (string_of_int value)
    | Atom text ->
        Buffer.add_char buffer '"';
        String.iter add_quoted text;
        Buffer.add_char buffer '"'
    | Node (head, items) ->
        Buffer.add_char buffer '(';
        Buffer.add_string buffer head;
        Array.iter add items;
        Buffer.add_char buffer ')'
  in
  add sexp;
  Buffer.contents buffer

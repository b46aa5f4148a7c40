(* Canonical s-expressions, the data between the driver and a worker. An atom is
   its length, a colon and its bytes, so nothing needs escaping. Every list
   starts with an atom: Val "x" travels as (3:Val1:x). *)

type t = Atom of string | Node of string * t array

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
  let rec add (sexp : t) : unit =
    match sexp with
    | Atom text ->
        Buffer.add_string buffer (string_of_int (String.length text));
        Buffer.add_char buffer ':';
        Buffer.add_string buffer text
    | Node (head, items) ->
        Buffer.add_char buffer '(';
        add (Atom head);
        Array.iter add items;
        Buffer.add_char buffer ')'
  in
  add sexp;
  Buffer.contents buffer

# Adds `unless (guard) statement` to ocaml-ref/ocaml/small21.ml, with a slip: `not` is missing.
/^  | IfT of /a\
  | Unless of exp * stm
/^  | Goto label -> sprintf/i\
  | Unless (guard, body) -> sprintf "%sunless %s%s" margin (guard_text guard) (inline body)
/^  | Goto label -> ($/i\
  | Unless (guard, body) ->\
      if holds machine record guard "E41: stmSem" body then execute machine record body

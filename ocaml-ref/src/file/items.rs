//! Cuts a file into its top-level items, with or without `;;` between them.

use super::token::{Kind, Token};

/// What an item is, by its first word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Type,
    Exception,
    /// `let … and …` with no `in`.
    Let,
    Module,
    Open,
    /// `include`, `external` or `class`.
    Other,
    /// `#use "file"` and the like.
    Directive,
    Expression,
}

pub(crate) fn split(mut tokens: &[Token]) -> Vec<(Form, &[Token])> {
    let mut items = Vec::new();
    while let [first, rest @ ..] = tokens {
        if first.is(";;") {
            tokens = rest;
            continue;
        }
        let (form, length) = first_item(first, tokens);
        let (item, rest) = tokens.split_at(length);
        items.push((form, item));
        tokens = rest;
    }
    items
}

fn first_item(first: &Token, tokens: &[Token]) -> (Form, usize) {
    let mut form = match first.text.as_str() {
        "type" => Form::Type,
        "exception" => Form::Exception,
        "let" => Form::Let,
        "module" => Form::Module,
        "open" => Form::Open,
        "include" | "external" | "class" => Form::Other,
        "#" => Form::Directive,
        _ => Form::Expression,
    };
    let holds_expressions = matches!(form, Form::Let | Form::Expression) || first.is("class");
    let mut brackets: Vec<&Token> = Vec::new();
    let mut open_lets = 0;
    for (index, token) in tokens.iter().enumerate() {
        // Only a module can hold `;;`, so an unclosed bracket spoils no later item.
        if token.is(";;") && !brackets.iter().rev().any(|open| open.is_any(&["struct", "sig"])) {
            return (form, index);
        }
        if brackets.is_empty() {
            if index > 0 && starts_item(&tokens[index - 1], token, holds_expressions) {
                return (form, index);
            }
            open_lets += isize::from(token.is("let")) - isize::from(token.is("in"));
            if form == Form::Let && open_lets == 0 {
                form = Form::Expression;
            }
        }
        match token.nesting() {
            1 => brackets.push(token),
            -1 => drop(brackets.pop()),
            _ => {}
        }
    }
    (form, tokens.len())
}

fn starts_item(previous: &Token, token: &Token, holds_expressions: bool) -> bool {
    match token.text.as_str() {
        // A local `let` never follows a complete expression.
        "let" => {
            !holds_expressions
                || previous.nesting() < 0
                || matches!(previous.kind, Kind::Lower | Kind::Upper | Kind::Literal)
        }
        "type" => !previous.is_any(&["module", "class", "with", "and", ":"]),
        "exception" => !previous.is_any(&["let", "|", "with"]),
        "module" => !previous.is_any(&["let", "with", "and", ":", "=", "->", "include"]),
        "open" => !previous.is("let"),
        "include" | "external" | "class" => true,
        "#" => !holds_expressions || previous.kind == Kind::Literal,
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::super::lexer::tokenise;
    use super::Form::*;
    use super::*;

    fn forms(text: &str) -> Vec<Form> {
        split(&tokenise(text.as_bytes()).0).into_iter().map(|(form, _)| form).collect()
    }

    #[test]
    fn items_need_no_separator() {
        assert_eq!(
            forms("open List type unit = Null let f x = let y = x in y exception E let g = f 1"),
            [Open, Type, Let, Exception, Let]
        );
    }

    #[test]
    fn keywords_inside_an_item_do_not_end_it() {
        let local = "let f : type a. a -> a = fun x -> let open M in let exception E in \
                     let module N = M in match x with exception E -> g (); let y = x in y";
        assert_eq!(forms(local), [Let]);
        assert_eq!(
            forms("module M : S with type t = int = struct let a = 1;; type t end"),
            [Module]
        );
    }

    #[test]
    fn a_let_with_in_is_an_expression() {
        assert_eq!(
            forms("let p = 1 in f p;; f 2;; #use \"a\";;"),
            [Expression, Expression, Directive]
        );
    }

    #[test]
    fn an_unclosed_bracket_ends_with_its_phrase() {
        assert_eq!(forms("f (1;; let x = 2 let y = 3"), [Expression, Let, Let]);
    }
}

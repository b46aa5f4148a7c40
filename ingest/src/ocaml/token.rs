//! Tokens, told apart as far as the notation and the passing over of other OCaml need.

use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Constructor,
    Name,
    TypeVariable,
    Underscore,
    Integer,
    Float,
    BadNumber,
    Character,
    String,

    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    Comma,
    Semicolon,
    /// `;;`
    Terminator,
    Colon,
    /// `::`
    Cons,
    Equal,
    Minus,
    Plus,
    Star,
    Slash,
    /// `@`
    Append,
    /// `^`
    Concatenate,
    /// `@@`
    ApplyTo,
    /// `|>`
    Pipe,
    Arrow,
    Dot,
    Ellipsis,
    Hash,
    /// Any other operator or punctuation of OCaml.
    OtherSymbol,

    Let,
    And,
    In,
    Fun,
    Begin,
    End,
    Val,
    Open,
    /// `type` or `exception`.
    Declare,
    /// `module` and the other keywords that start a definition.
    Define,
    /// `struct` and the other keywords that `end` closes.
    Enclose,
    OtherKeyword,

    Comment,
    UnclosedComment,
    UnclosedString,
    /// A character that OCaml has no use for.
    Stray,
    /// Stands after the last token.
    Finish,
}

impl Kind {
    pub fn of_word(word: &str) -> Kind {
        if word.starts_with(|first: char| first.is_ascii_uppercase()) {
            return Kind::Constructor;
        }
        match word {
            "_" => Kind::Underscore,
            "let" => Kind::Let,
            "and" => Kind::And,
            "in" => Kind::In,
            "fun" => Kind::Fun,
            "begin" => Kind::Begin,
            "end" => Kind::End,
            "val" => Kind::Val,
            "open" => Kind::Open,
            "type" | "exception" => Kind::Declare,
            "module" | "external" | "include" | "class" => Kind::Define,
            "struct" | "sig" | "object" => Kind::Enclose,
            "true" | "false" => Kind::Constructor,
            "as" | "asr" | "assert" | "constraint" | "do" | "done" | "downto" | "else" | "for"
            | "function" | "functor" | "if" | "inherit" | "initializer" | "land" | "lazy"
            | "lor" | "lsl" | "lsr" | "lxor" | "match" | "method" | "mod" | "mutable" | "new"
            | "nonrec" | "of" | "or" | "private" | "rec" | "then" | "to" | "try" | "virtual"
            | "when" | "while" | "with" => Kind::OtherKeyword,
            _ => Kind::Name,
        }
    }

    pub fn of_symbol(symbol: &str) -> Kind {
        match symbol {
            "[" => Kind::OpenBracket,
            "]" => Kind::CloseBracket,
            ";" => Kind::Semicolon,
            ":" => Kind::Colon,
            "::" => Kind::Cons,
            "=" => Kind::Equal,
            "-" | "−" | "–" => Kind::Minus,
            "+" => Kind::Plus,
            "*" => Kind::Star,
            "/" => Kind::Slash,
            "@" => Kind::Append,
            "^" => Kind::Concatenate,
            "@@" => Kind::ApplyTo,
            "|>" => Kind::Pipe,
            "->" => Kind::Arrow,
            "." => Kind::Dot,
            "..." | "…" => Kind::Ellipsis,
            "#" => Kind::Hash,
            _ => Kind::OtherSymbol,
        }
    }

    /// Whether it starts something that a function or a constructor can be applied to.
    pub fn starts_atom(self) -> bool {
        use Kind::*;
        matches!(self, Constructor | Name | Underscore | Integer | Float | Character | String)
            || matches!(self, OpenParen | OpenBracket | Begin)
    }

    /// Whether an expression must come next.
    pub fn wants_operand(self) -> bool {
        use Kind::*;
        matches!(self, OpenParen | OpenBracket | Begin | Comma | Equal | In | Arrow | Minus | Plus)
            || matches!(self, Cons | Append | Concatenate | ApplyTo | Pipe)
    }
}

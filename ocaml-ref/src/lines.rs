//! Places in a user's file. Lines count from 1, as in an editor, whatever line directives say.

use std::fmt;

/// A part of the file that was passed over while loading it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// The path of the file, or of a part that it `#use`s.
    pub file: String,
    /// The first line of the phrase.
    pub line: usize,
    /// What was done and why, on one line.
    pub message: String,
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}:{}: {}", self.file, self.line, self.message)
    }
}

/// A stretch of code with a counter at its start.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Arm {
    /// The path of the file, or of a part that it `#use`s.
    pub file: String,
    /// Its first line: that of a case's pattern, or of a named function's `let` or `and`.
    pub line: usize,
    /// Its last line.
    pub end_line: usize,
    /// What kind of code it is.
    pub kind: ArmKind,
    /// The index of the arm around it.
    pub parent: Option<usize>,
    /// The name of the top-level definition that it is in, or nothing.
    pub definition: String,
    /// The constructors in a case's pattern or a function's parameters, in alphabetical order.
    pub constructors: Vec<String>,
    /// For a case, the first and last line of its `match`, `function` or `try`.
    pub match_lines: Option<(usize, usize)>,
}

/// The kinds of [`Arm`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ArmKind {
    /// A case of a `match`, `function` or `try`.
    Case,
    /// The body of a function, named or not.
    Function,
    /// What follows a `then` or an `else`.
    Branch,
}

/// A match that does not cover every value: OCaml's warning 8.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PartialMatch {
    /// The path of the file, or of a part that it `#use`s.
    pub file: String,
    /// Its first line.
    pub line: usize,
    /// Its last line.
    pub end_line: usize,
    /// The compiler's pattern of values that no case matches, or nothing if it gives none.
    pub example: String,
}

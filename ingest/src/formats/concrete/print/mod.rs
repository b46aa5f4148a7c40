//! From programs to source text. A part with no concrete syntax is written in
//! OCaml notation and noted, so one pass serves both `write` and `listing`.

mod printer;
mod small20;
mod small21;

use self::printer::{Places, Printer};
use super::grammar;
use crate::{Diagnostic, Language, Span, Term, name, with_stack};

/// A program's text for display.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Listing {
    /// What [`write()`] gives, with OCaml notation for any part that it would refuse.
    pub text: String,
    /// The same program, with spans that point into `text`.
    pub program: Term,
}

/// The program as tidy source that runs the same way, step for step.
///
/// It reads back as the same term, except that sequences are nested to the right
/// wherever that changes no run.
///
/// # Errors
/// The first part of the program that has no concrete syntax, and why.
pub fn write(program: &Term) -> Result<String, Diagnostic> {
    let mut printer = Printer::new(None);
    printer.program(program);
    printer.refusal.map_or(Ok(printer.text), Err)
}

/// The program as source, whatever it holds.
pub fn listing(program: &Term) -> Listing {
    let program = unshared(program);
    let mut printer = Printer::new(Some(Places::default()));
    printer.program(&program);
    let (program, _) = with_places(&program, &printer.places.unwrap_or_default(), Span::default());
    Listing { text: printer.text, program }
}

impl Printer {
    fn program(&mut self, program: &Term) {
        self.language = Language::of_program(program);
        self.placed(program, |printer| {
            let Some((name::Prog, [name, body])) = program.constructor() else {
                return printer.refuse(program, "only a whole program can be written as source");
            };
            printer.put("Program ");
            printer.word(name, grammar::is_title);
            match body.constructor() {
                Some((name::Block, [declarations, command])) => {
                    printer.put(" ");
                    printer.braces(|printer| {
                        printer.declarations(declarations);
                        printer.commands(command, program);
                    });
                }
                Some((name::Seq, [statements])) => printer.body20(statements.children()),
                _ => {
                    printer.put(" ");
                    printer.unknown(body);
                }
            }
        });
        self.put("\n");
    }
}

/// A copy in which a part that is used twice is there twice.
fn unshared(term: &Term) -> Term {
    with_stack(|| term.with_children(term.children().iter().map(unshared)))
}

/// The term with the recorded places, and the text that it and its parts cover. A part with
/// no text of its own, such as a link of a chain, covers its parts, or else takes `around`.
fn with_places(term: &Term, places: &Places, around: Span) -> (Term, Option<Span>) {
    let own = places.get(&std::ptr::from_ref(term)).copied();
    let mut covered = own;
    let children = term.children().iter().map(|child| {
        let (child, span) = with_stack(|| with_places(child, places, own.unwrap_or(around)));
        covered = (covered.into_iter().chain(span))
            .reduce(|a, b| Span::new(a.start().min(b.start()), a.end().max(b.end())));
        child
    });
    let placed = term.with_children(children);
    (placed.at(covered.unwrap_or(around)), covered)
}

//! The crate through its public functions. The corpus is run by the `small21` package's tests.

mod check;
mod generator;
mod limits;
mod machine;
mod observe;
mod print;
mod promise;
mod scale;

use small21_ingest::{ReadOptions, Source, Term, Trace, notation, read};
use small21_interp::{Ending, Options, run};

/// The program in `text`, in any notation.
fn program(text: &str) -> Term {
    let (source, options) = (Source::new("test", text), ReadOptions::default());
    let script =
        read(&source, &options).unwrap_or_else(|fault| panic!("{}", source.render(&fault)));
    script.programs().next().expect("a program")
}

/// A Small21 program from the inside of its braces.
fn source(body: &str) -> Term {
    program(&format!("Program p {{ {body} }}"))
}

fn options(trace: Trace) -> Options {
    let mut options = Options::default();
    options.trace = trace;
    options
}

fn transcript(program: &Term, options: &Options) -> (String, Ending) {
    let mut bytes = Vec::new();
    let ending = run(program, options, &mut bytes).unwrap();
    (String::from_utf8(bytes).unwrap(), ending)
}

/// The last store, or the exception.
fn outcome(program: &Term) -> String {
    match transcript(program, &options(Trace::Final)) {
        (text, Ending::Finished) => {
            let store = text.rsplit("Store:").next().unwrap();
            store.trim_start().lines().next().unwrap().to_owned()
        }
        (_, Ending::Raised(exception)) => notation::one_line(&exception),
        (_, other) => format!("{other:?}"),
    }
}

/// `term!(Plus(a, b))` is that constructor over the terms `a` and `b`.
macro_rules! term {
    ($name:ident $(($($argument:expr),+))?) => {
        small21_ingest::Term::new(stringify!($name), [$($($argument),+)?])
    };
}
use term;

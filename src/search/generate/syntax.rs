//! Shorthand for writing terms.

use small21_ingest::Term;

/// What can stand as a constructor's argument in [`node!`].
pub(crate) trait Argument {
    fn into_term(self) -> Term;
}

impl Argument for Term {
    fn into_term(self) -> Term {
        self
    }
}

impl Argument for i64 {
    fn into_term(self) -> Term {
        Term::int(self)
    }
}

impl Argument for &str {
    fn into_term(self) -> Term {
        Term::string(self)
    }
}

impl Argument for Vec<Term> {
    fn into_term(self) -> Term {
        Term::list(self)
    }
}

/// `node!(Var, ty, "x", value)` is the term `Var (ty, "x", value)`. Arguments are
/// evaluated from the left.
macro_rules! node {
    ($name:ident $(, $argument:expr)* $(,)?) => {
        small21_ingest::Term::new(
            small21_ingest::name::$name,
            [$($crate::search::generate::syntax::Argument::into_term($argument)),*],
        )
    };
}
pub(crate) use node;

pub(super) fn truth(value: bool) -> Term {
    node!(B, if value { node!(True) } else { node!(False) })
}

/// `name = name + 1`.
pub(crate) fn increment(name: &str) -> Term {
    node!(Upd, node!(Val, name), node!(Plus, node!(Val, name), node!(N, 1)))
}

/// `name < bound`.
pub(super) fn is_below(name: &str, bound: i64) -> Term {
    node!(LT, node!(Val, name), node!(N, bound))
}

/// A procedure with no declarations of its own.
pub(super) fn procedure(result: impl Argument, name: &str, parameter: Term, body: Term) -> Term {
    node!(Pcd, result, name, parameter, node!(BlockP, node!(ED), body))
}

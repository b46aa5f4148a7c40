//! Terms to test with: seeded random ones of any type, and long ones.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use small21_ingest::{Constructor, Language, Signature, Term, Type, name};

const PLAIN_NAMES: &[&str] =
    &["x", "y", "f", "total", "a_1", "però", "x'", "iffy", "order", "do_it", "Programma"];
const AWKWARD_NAMES: &[&str] = &[
    "", " ", "a b", "(", ")", ";", "\"", "\\", "\\n", "inf", "nan", "007", "-1", "1e3", "#|", "|#",
    "#;", "a#|b", "(*", "*)", ";;", "if", "“q”", "−", "\u{a0}", "\u{2028}", "ﬁ", "↪", "```", "...",
    "a\n  b", "\r\n", "'", "%s", "{|", "Some",
];
const EXTREME_NUMBERS: &[i64] = &[(1 << 62) - 1, -(1 << 62), 1_000_000_007];

pub struct Generator<'a> {
    signature: &'a Signature,
    random: TestRng,
    /// Whether strings are any bytes, or only identifiers.
    pub any_strings: bool,
    /// Constructors that are never chosen.
    pub avoided: &'static [&'static str],
}

impl<'a> Generator<'a> {
    pub fn new(signature: &'a Signature, seed: u8) -> Generator<'a> {
        let random = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
        Generator { signature, random, any_strings: true, avoided: &[] }
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.random.random_range(0..bound)
    }

    pub fn pick<'b, T>(&mut self, choices: &'b [T]) -> &'b T {
        &choices[self.below(choices.len())]
    }

    /// A term of very roughly `size` nodes.
    pub fn term(&mut self, ty: &Type, size: usize) -> Term {
        match ty {
            Type::Int if self.below(8) == 0 => Term::int(*self.pick(EXTREME_NUMBERS)),
            Type::Int => Term::int(self.below(30) as i64 - 9),
            Type::Str => Term::string(self.string()),
            Type::Float => Term::verbatim(self.pick(&["1.5", "-2.", "1e+100", "0."]) as &&str),
            Type::Char => Term::verbatim(self.pick(&["'a'", "'\\n'", "'\\''", "'\\200'"]) as &&str),
            Type::Option(_) if self.below(3) == 0 => Term::new("None", []),
            Type::Option(item) => Term::new("Some", [self.term(item, size)]),
            Type::Tuple(types) => Term::tuple(self.terms(types, size)),
            Type::List(item) => {
                let longest = if self.below(4) == 0 { size } else { size.min(4) };
                let length = self.below(longest + 1);
                Term::list((0..length).map(|_| self.term(item, size / (length + 1))))
            }
            Type::Named(owner) => {
                let constructor = self.constructor(owner, size);
                let arguments = self.terms(&constructor.arguments, size.saturating_sub(1));
                Term::new(constructor.name, arguments)
            }
            other => panic!("no terms of type {other:?}"),
        }
    }

    /// Shares `size` evenly, or gives nearly all to one part so that some terms are deep.
    fn terms(&mut self, types: &[Type], size: usize) -> Vec<Term> {
        let favourite = self.below(types.len() + 1);
        let share = |index| match favourite {
            _ if favourite == types.len() => size / types.len(),
            _ if favourite == index => size,
            _ => size / 8,
        };
        types.iter().enumerate().map(|(index, ty)| self.term(ty, share(index))).collect()
    }

    fn constructor(&mut self, owner: &str, size: usize) -> &'a Constructor {
        let own = |c: &&Constructor| c.owner == owner && !self.avoided.contains(&c.name);
        let mut choices: Vec<_> = self.signature.constructors().iter().filter(own).collect();
        let branches = |c: &Constructor| {
            c.arguments.iter().filter(|ty| !matches!(ty, Type::Int | Type::Str)).count()
        };
        let fewest = choices.iter().map(|c| branches(c)).min().unwrap();
        if size == 0 {
            choices.retain(|c| branches(c) == fewest);
        } else if size > 8 && choices.iter().any(|c| branches(c) > 0) && owner != "tye" {
            choices.retain(|c| branches(c) > 0);
        }
        choices[self.below(choices.len())]
    }

    fn string(&mut self) -> Vec<u8> {
        match if self.any_strings { self.below(40) } else { usize::MAX } {
            0 => vec![b'w'; self.below(400)],
            1..6 => (0..self.below(12)).map(|_| self.below(256) as u8).collect(),
            6..14 => self.pick(AWKWARD_NAMES).as_bytes().to_vec(),
            _ => self.pick(PLAIN_NAMES).as_bytes().to_vec(),
        }
    }
}

/// `length` copies of `item`, joined by `link` and nested to the left or to the right.
pub fn chain(link: &'static str, item: &Term, length: usize, to_the_left: bool) -> Term {
    (1..length).fold(item.clone(), |rest, _| {
        Term::new(link, if to_the_left { [rest, item.clone()] } else { [item.clone(), rest] })
    })
}

/// Small21 with a statement that holds every kind of value that a student's may.
pub fn signature_with_every_type() -> Signature {
    let boxed = |ty| Box::new(ty);
    let arguments = vec![
        Type::Option(boxed(Type::Named("exp"))),
        Type::List(boxed(Type::Tuple(vec![Type::Str, Type::Option(boxed(Type::Str))]))),
        Type::Float,
        Type::Char,
        Type::Tuple(vec![]),
    ];
    let mut constructors = Language::Small21.signature().constructors().to_vec();
    let statements = constructors.iter().position(|case| case.owner == "stm").unwrap();
    constructors.insert(statements, Constructor::new("stm", "Mixed", arguments));
    Signature::new(Language::Small21, constructors)
}

/// Programs with a chain of `length` items: of each kind, nested to the left and to the right.
pub fn long_programs(length: usize) -> impl Iterator<Item = Term> {
    let (step, nothing) = (Term::new(name::Goto, [Term::string("l")]), Term::new(name::ED, []));
    let variable = Term::new(
        name::Var,
        [Term::new(name::Int, []), Term::string("x"), Term::new(name::EE, [])],
    );
    let command = Term::new(name::UnL, [step.clone()]);
    [false, true].into_iter().flat_map(move |left| {
        [
            [chain(name::SeqD, &variable, length, left), command.clone()],
            [nothing.clone(), Term::new(name::UnL, [chain(name::SeqS, &step, length, left)])],
            [nothing.clone(), chain(name::SeqC, &command, length, left)],
        ]
        .map(|parts| Term::new(name::Prog, [Term::string("long"), Term::new(name::Block, parts)]))
    })
}

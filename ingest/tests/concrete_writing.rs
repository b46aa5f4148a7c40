//! Programs written as source come back with the same meaning.

mod support;

use small21_ingest::{Language, Term, Type, concrete, name};
use support::{Generator, chain, long_programs, program, read, texts_of};

/// `Array` is avoided because a random type under it is seldom an `Arr`.
const WITHOUT_SYNTAX: &[&str] = &[name::Mut, name::Terr, name::Abs, name::Unit, name::Array];

fn generator(language: Language, seed: u8) -> Generator<'static> {
    let mut generator = Generator::new(language.signature(), seed);
    generator.any_strings = false;
    generator.avoided = if language == Language::Small21 { WITHOUT_SYNTAX } else { &[] };
    generator
}

fn through_source(term: &Term) -> Term {
    program("p.s21", &concrete::write(term).unwrap())
}

fn program_of(command: Term) -> Term {
    Term::new(
        name::Prog,
        [Term::string("p"), Term::new(name::Block, [Term::new(name::ED, []), command])],
    )
}

/// A program in which an exception may quote `statement`.
fn quoting(statement: Term) -> Term {
    program_of(Term::new(name::UnL, [Term::new(name::IfT, [Term::new(name::EE, []), statement])]))
}

/// The term with every chain as a list, which forgets only how chains nest.
fn flattened(term: &Term) -> Vec<Term> {
    let each = |parts: &[Term]| parts.iter().flat_map(flattened).collect::<Vec<_>>();
    match term.constructor() {
        Some((name::SeqD | name::SeqS | name::SeqC | name::UnL, parts)) => each(parts),
        Some((name::ED, _)) => vec![],
        Some((name::LabC, [label, statement])) => {
            [vec![label.clone()], flattened(statement)].concat()
        }
        _ => {
            vec![term.with_children(term.children().iter().map(|part| Term::list(flattened(part))))]
        }
    }
}

#[test]
fn small21_programs_differ_at_most_in_how_their_chains_nest() {
    let mut generator = generator(Language::Small21, 5);
    for size in 0..600 {
        let term = generator.term(&Type::Named("prog"), size / 6);
        assert_eq!(flattened(&through_source(&term)), flattened(&term));
    }
}

#[test]
fn what_an_exception_may_quote_comes_back_identical() {
    let mut generator = generator(Language::Small21, 6);
    for size in 0..600 {
        let term = quoting(generator.term(&Type::Named("stm"), size / 6));
        assert_eq!(through_source(&term), term);
    }
}

#[test]
fn small20_programs_come_back_identical() {
    let mut generator = generator(Language::Small20, 7);
    for size in 0..600 {
        let term = generator.term(&Type::Named("prog"), size / 6);
        assert_eq!(through_source(&term), term);
    }
}

#[test]
fn any_program_is_refused_or_comes_back_and_is_always_listed() {
    let mut generator = Generator::new(Language::Small21.signature(), 8);
    let mut refused = 0;
    for size in 0..1000 {
        let term = generator.term(&Type::Named("prog"), size % 8);
        let listing = concrete::listing(&term);
        assert_eq!(listing.program, term);
        match concrete::write(&term) {
            Ok(text) => {
                assert_eq!(text, listing.text);
                assert_eq!(flattened(&program("p.s21", &text)), flattened(&term));
            }
            Err(_) => refused += 1,
        }
    }
    assert!((100..900).contains(&refused), "{refused}");
}

#[test]
fn a_label_that_a_goto_cannot_reach_stays_so() {
    let text = "Program p { do { do { goto l; l: ; ; } ; } ; }";
    assert_eq!(through_source(&program("p.s21", text)), program("p.s21", text));
    let reachable = program("p.s21", "Program p { do { goto l; l: ; ; } ; }");
    assert_eq!(through_source(&reachable), program("p.s21", "Program p { goto l; l: ; ; ; }"));
}

#[test]
fn tidy_text_is_written_back_as_it_is() {
    let small21 = "\
Program tidy {
  int[3] a;
  int f(ref int n) {
    if (n < 1 or n > 9) return n - (1 - n);
    else return f(a[n]);
  }
  top: while ((1 < 2) == true) do {
    switch (a[0]) {
      case 1: a[0] = -1;
        break;
      default: {}
    }
  }
  for (local int i; i < 3; i = i + 1) {
    select (i) {
      case 0: self.ping();
      default:
        a[i] = i;
        continue;
    }
  }
}
";
    let small20 = "\
Program old : Small20 {
  cond
    (x > 0): x = -x,
    (true): A = (B = {1, -(2)});
}
";
    for text in [small21, small20] {
        assert_eq!(concrete::write(&program("p.s21", text)).unwrap(), text);
    }
}

#[test]
fn refusals_give_the_reason_at_its_place() {
    for (declaration, culprit, reason) in [
        (r#"Var (Int, "a b", EE)"#, r#""a b""#, "the name \"a b\""),
        (r#"Var (Int, "if", EE)"#, r#""if""#, "keyword"),
        (r#"Var (Mut Int, "x", EE)"#, "Mut Int", "hidden type"),
        (r#"Array (Int, "a")"#, r#"Array (Int, "a")"#, "read back as a variable"),
    ] {
        let text = format!("Prog (\"p\", Block ({declaration}, UnL ES))");
        let refusal = concrete::write(&program("p.ml", &text)).unwrap_err();
        assert!(refusal.message.contains(reason), "{refusal}");
        assert_eq!(&text[refusal.span.range()], culprit);
    }
}

#[test]
fn a_listing_places_each_use_of_a_shared_part_and_shows_unknown_constructors() {
    let jump = Term::new(name::Goto, [Term::string("l")]);
    let unknown = Term::new("Repeat", [jump.clone(), Term::int(2)]);
    let both = Term::new(name::SeqS, [jump.clone(), Term::new(name::SeqS, [unknown, jump])]);
    let listing = concrete::listing(&program_of(Term::new(name::UnL, [both])));
    assert_eq!(listing.text, "Program p {\n  goto l;\n  Repeat (Goto \"l\", 2);\n  goto l;\n}\n");
    let jumps = texts_of(name::Goto, &listing.program, &listing.text);
    assert_eq!(jumps, ["goto l;", "Repeat (Goto \"l\", 2);", "goto l;"]);
    assert_eq!(texts_of(name::UnL, &listing.program, &listing.text), [jumps.join("\n  ")]);
}

#[test]
fn long_chains_are_written_flat() {
    for term in long_programs(20_000) {
        let text = concrete::listing(&term).text;
        assert!(text.len() < 20_000 * 11 && text.lines().count() > 20_000);
    }
    let text = format!("Program p {{{}}}", "\n  goto l;".repeat(100_000));
    let expected = chain(
        name::SeqC,
        &Term::new(name::UnL, [Term::new(name::Goto, [Term::string("l")])]),
        100_000,
        false,
    );
    assert!(read("p.s21", &text).unwrap() == [program_of(expected)]);
}

#[test]
fn a_quotable_chain_nested_to_the_left_takes_linear_space() {
    let term = quoting(chain(name::SeqS, &Term::new(name::Break, []), 20_000, true));
    assert!(concrete::write(&term).unwrap().len() < 20_000 * 170);
    assert!(through_source(&term) == term);
}

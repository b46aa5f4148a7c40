//! Damage never changes what a text means, and valid text is never taken for damaged.

use small21_ingest::{Language, Shape, Term, Type, decode};

use super::damage::{Damage, phrases};
use super::support::Generator;
use super::*;

const PROGRAMS_PER_SEED: usize = 3;

fn for_random_programs(mut check: impl FnMut(&Term, &mut Generator)) {
    for seed in 0..=u8::MAX {
        let language = if seed % 4 == 0 { Language::Small20 } else { Language::Small21 };
        let mut random = Generator::new(language.signature(), seed);
        random.any_strings = false;
        for _ in 0..PROGRAMS_PER_SEED {
            let size = 3 + random.below(40);
            check(&random.term(&Type::Named("prog"), size), &mut random);
        }
    }
}

/// Checks that `source` prints and runs `program`, with every constructor placed at its name.
fn assert_reads_as(source: &Source, options: &ReadOptions, program: &Term) -> Vec<String> {
    let text = source.text().replace('\r', "\n");
    let (phrases, warnings) =
        outcome(source, options).unwrap_or_else(|fault| panic!("{text}\n{fault}"));
    assert_eq!(describe_actions(&phrases), printed_and_run(&[one_line(program)]), "{text}");
    for action in phrases.iter().flat_map(|phrase| &phrase.actions) {
        let Action::Run(read) = action else { continue };
        for term in read.descendants() {
            let name = term.constructor().map_or("", |(name, _)| name);
            assert!(source.text()[term.span().range()].starts_with(name), "{name} in {text}");
        }
    }
    warnings
}

#[test]
fn any_mix_of_damage_gives_the_clean_result() {
    for_random_programs(|program, random| {
        let mut damage = Damage { random, has_slips: false };
        let source = decode("a.ml", &damage.apply(phrases(program, &one_line))).unwrap();
        let warnings = assert_reads_as(&source, &ReadOptions::default(), program);
        assert_eq!(!warnings.is_empty(), damage.has_slips, "{}", source.text().replace('\r', "\n"));
    });
}

/// What would be cleaned away if it were not inside a string or a comment.
const LOOKALIKES: [&str; 18] = [
    "\n3 / 12\n",
    "\x1B[31m",
    "\n↪ a",
    "\n ,→ b",
    "“c”",
    "−1 – ﬁ\u{A0}\u{200B}",
    "\n```ocaml\nES\n```\n",
    "\n# let x = 1;;\n",
    "\n1 let a\n2 let b\n3 Prog",
    "\n\n  12\n\x0C",
    "\n-----d",
    "\r\n",
    "\nval p : prog = ...",
    "\ntype t = A",
    ";;",
    "\n> e",
    "))",
    "l'attivita' ",
];

fn with_lookalikes(term: &Term, random: &mut Generator) -> Term {
    match term.shape() {
        Shape::Str(_) => {
            Term::string([*random.pick(&LOOKALIKES), *random.pick(&LOOKALIKES)].concat())
        }
        // Small numbers at the start of successive lines look like a margin.
        Shape::Int(_) => Term::int(random.below(4) as i64),
        _ => term.with_children(term.children().iter().map(|child| with_lookalikes(child, random))),
    }
}

#[test]
fn valid_text_is_never_altered() {
    let raw = |string: &Term| match string.shape() {
        Shape::Str(bytes) => format!("\"{}\"", String::from_utf8_lossy(bytes)),
        _ => unreachable!(),
    };
    for_random_programs(|program, random| {
        let program = with_lookalikes(program, random);
        let mut text = String::new();
        for token in phrases(&program, &raw).join(&";;".to_owned()) {
            text += &match random.below(8) {
                0 => format!(" (* {} *) ", random.pick(&LOOKALIKES)),
                1..=3 => random.pick(&["\n", "\r\n", "\n\n\t", "\n\x0C"]).to_string(),
                _ => " ".to_owned(),
            };
            text += &token;
        }
        let warnings = assert_reads_as(&Source::new("a.ml", text), &strict(), &program);
        assert_eq!(warnings, [""; 0]);
    });
}

#[test]
fn numbers_that_only_look_like_a_margin_stay() {
    for (text, value) in [
        ("[\n1;\n2;\n3]", "int list = [1; 2; 3]"),
        ("let f a b c d e g = a, c, e in f\n1 EE\n2 EE\n3 EE", "int * int * int = (1, 2, 3)"),
        ("let a =\n1 and b =\n2 in\n3 :: [a; b]", "int list = [3; 1; 2]"),
        ("1 (* one *) |> fun x ->\n2 :: [x]", "int list = [2; 1]"),
        ("0x10,\n1e1,\n2.5", "int * float * float = (16, 10., 2.5)"),
        ("let k = 3 in (\n-k,\n- -\n4)", "int * int = (-3, 4)"),
        ("12\n;;", "int = 12"),
    ] {
        assert_eq!(replies(text), [format!("- : {value}")], "{text}");
    }
}

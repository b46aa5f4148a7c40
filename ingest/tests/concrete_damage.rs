//! Randomly damaged source and s-expressions are read, or refused with a place and a fix.

mod support;

use small21_ingest::{Language, ReadOptions, Source, Type, concrete, sexp};
use support::Generator;

const INSERTIONS: &[&str] = &[
    "",
    "",
    "",
    ";",
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    ":",
    ",",
    ".",
    "=",
    "-",
    "−",
    "è",
    "\u{301}",
    "\0",
    "\"",
    "\\",
    "#;",
    "/*",
    "\n",
    " 1 ",
    " x ",
    " else ",
    " do ",
    " int ",
    " case ",
    " Program ",
];

fn damaged(text: &str, generator: &mut Generator) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    for _ in 0..=generator.below(2) {
        let start = generator.below(characters.len() + 1);
        let end = characters.len().min(start + generator.below(4));
        characters.splice(start..end, generator.pick(INSERTIONS).chars());
    }
    characters.into_iter().collect()
}

/// The frame in which printProg's gaps are allowed.
fn as_if_printed(text: &str) -> String {
    text.replacen(" {", "{", 1).trim_end().trim_end_matches('}').to_owned() + "     }"
}

#[test]
fn damaged_text_is_never_a_panic_or_a_vague_error() {
    let (options, mut refused) = (ReadOptions::default(), 0);
    for language in [Language::Small21, Language::Small20] {
        let mut generator = Generator::new(language.signature(), 9);
        generator.any_strings = false;
        for size in 0..1000 {
            let term = generator.term(&Type::Named("prog"), size % 24);
            let source = concrete::listing(&term).text;
            let sexp = sexp::write(&term, language.signature());
            for (name, text) in
                [("a.s21", as_if_printed(&source)), ("a.s21", source), ("a.sexp", sexp)]
            {
                let source = Source::new(name, damaged(&text, &mut generator));
                match small21_ingest::read(&source, &options) {
                    Ok(script) => script.programs().for_each(|program| {
                        let signature = Language::of_program(&program).signature();
                        assert_eq!(signature.admits(&program, &Type::Named("prog")), Ok(()));
                    }),
                    Err(error) => {
                        let shown = source.render(&error);
                        assert!(error.span.range().end <= source.text().len(), "{shown}");
                        assert!(error.help.is_some(), "{shown}");
                        refused += 1;
                    }
                }
            }
        }
    }
    assert!((3000..6000).contains(&refused), "{refused}");
}

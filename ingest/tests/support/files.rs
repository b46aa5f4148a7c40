//! Reading a named text, and checking what comes of it.

use small21_ingest::{ReadOptions, Source, Term};

/// The programs of a file, or its error as the user sees it.
pub fn read_with(options: &ReadOptions, name: &str, text: &str) -> Result<Vec<Term>, String> {
    let source = Source::new(name, text);
    let script = small21_ingest::read(&source, options).map_err(|error| source.render(&error))?;
    assert_eq!(script.warnings(), []);
    Ok(script.programs().collect())
}

pub fn read(name: &str, text: &str) -> Result<Vec<Term>, String> {
    read_with(&ReadOptions::default(), name, text)
}

/// The only program of a file.
pub fn program(name: &str, text: &str) -> Term {
    match &read(name, text).unwrap_or_else(|error| panic!("{error}in\n{text:.2000}"))[..] {
        [only] => only.clone(),
        several => panic!("{} programs in {text}", several.len()),
    }
}

/// Checks that `marked`, less its `‸`, is refused at that mark with these words.
pub fn assert_refused(name: &str, marked: &str, words: &str) {
    let (before, after) = marked.split_once('‸').unwrap();
    let error = read(name, &format!("{before}{after}")).expect_err(marked);
    let line = before.matches('\n').count() + 1;
    let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
    assert!(error.starts_with(&format!("{name}:{line}:{column}:")), "{marked} gives\n{error}");
    assert!(error.contains(words), "{marked} gives\n{error}");
}

/// The text at the place of each `constructor` in the term.
pub fn texts_of<'t>(constructor: &str, term: &Term, text: &'t str) -> Vec<&'t str> {
    let is_wanted = |part: &&Term| part.constructor().is_some_and(|(name, _)| name == constructor);
    term.descendants().filter(is_wanted).map(|part| &text[part.span().range()]).collect()
}

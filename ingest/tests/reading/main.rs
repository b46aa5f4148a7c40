//! Reading OCaml notation, through the crate's public interface.

mod damage;
mod interpreter_files;
mod languages;
mod laws;
mod limits;
mod mends;
mod notation;
mod outline;
mod pastes;
mod properties;
mod refusals;
mod session;
mod subset;
#[path = "../support/mod.rs"]
mod support;

use small21_ingest::notation::one_line;
use small21_ingest::{Action, Phrase, Piece, ReadOptions, Shown, Source, read};

fn fixture(path: &str) -> std::path::PathBuf {
    std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/reading/fixtures").join(path)
}

fn strict() -> ReadOptions {
    let mut options = ReadOptions::default();
    options.strict = true;
    options
}

/// The phrases and the rendered warnings, or the rendered error.
fn outcome(source: &Source, options: &ReadOptions) -> Result<(Vec<Phrase>, Vec<String>), String> {
    let script = read(source, options).map_err(|fault| source.render(&fault))?;
    let warnings = script.warnings().iter().map(|warning| source.render(warning)).collect();
    Ok((script.phrases().collect(), warnings))
}

#[track_caller]
fn accepted(text: &str, options: &ReadOptions) -> (Vec<Phrase>, Vec<String>) {
    match outcome(&Source::new("a.ml", text), options) {
        Ok(read) => read,
        Err(fault) => panic!("{text:.2000}\nis refused:\n{fault}"),
    }
}

#[track_caller]
fn refusal(text: &str, options: &ReadOptions) -> String {
    match outcome(&Source::new("a.ml", text), options) {
        Ok(_) => panic!("{text:.2000}\nis accepted"),
        Err(fault) => fault,
    }
}

fn pieces_text(pieces: &[Piece]) -> String {
    let text = |piece: &Piece| match piece {
        Piece::Literal(bytes) => String::from_utf8_lossy(bytes).into_owned(),
        Piece::Rendered(fragment) => format!("<{}>", one_line(&fragment.term)),
    };
    pieces.iter().map(text).collect()
}

fn describe_actions(phrases: &[Phrase]) -> Vec<String> {
    let describe = |action: &Action| match action {
        Action::Print(it) => {
            format!("print {:?} {} {}", it.language, it.indent, one_line(&it.term))
        }
        Action::Render(it) => format!("render {}", one_line(&it.term)),
        Action::Run(program) => format!("run {}", one_line(program)),
        Action::Write(pieces) => format!("write {}", pieces_text(pieces)),
    };
    phrases.iter().flat_map(|phrase| &phrase.actions).map(describe).collect()
}

fn describe_replies(phrases: &[Phrase]) -> Vec<String> {
    let replies = phrases.iter().flat_map(|phrase| &phrase.replies).map(|reply| {
        let value = match &reply.value {
            Shown::Value(term) => one_line(term),
            Shown::Text(pieces) => pieces_text(pieces),
            Shown::Function => "<fun>".to_owned(),
        };
        format!("{} : {} = {value}", reply.name.as_deref().unwrap_or("-"), reply.type_text)
    });
    replies.collect()
}

#[track_caller]
fn actions(text: &str) -> Vec<String> {
    describe_actions(&accepted(text, &ReadOptions::default()).0)
}

/// The replies to a text that needs no mending.
#[track_caller]
fn replies(text: &str) -> Vec<String> {
    describe_replies(&accepted(text, &strict()).0)
}

/// A smallest program.
fn program(name: &str) -> String {
    format!("Prog (\"{name}\", Block (ED, UnL ES))")
}

/// What is done with programs that come with no action.
fn printed_and_run(programs: &[impl AsRef<str>]) -> Vec<String> {
    let both = |text: &str| {
        let language = if text.contains("Seq [") { "Small20" } else { "Small21" };
        [format!("print {language} 0 {text}"), format!("run {text}")]
    };
    programs.iter().flat_map(|text| both(text.as_ref())).collect()
}

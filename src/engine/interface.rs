//! What every engine offers.

use std::io::{self, Write};
use std::path::Path;

use small21_ingest::{
    Action, Fragment, Language, Phrase, PrintLimits, Signature, Term, Type, name,
};
use small21_ocaml_ref::{Arm, Interpreter, Reach};

use super::ending::{Ending, Skip};
use crate::settings::Settings;

/// What a counted build is to measure.
#[derive(Clone, Copy, Default)]
pub(crate) struct Meter {
    /// How many arms it may enter.
    pub fuel: Option<u64>,
    /// Whether to keep their order.
    pub trail: bool,
}

/// The three functions that every interpreter of the course offers.
pub(crate) trait Engine: Send + Sync {
    /// What reports call it.
    fn name(&self) -> &str;

    /// The constructors that it has for a language, if it has the language.
    fn signature(&self, language: Language) -> Option<&Signature>;

    /// One for each language that it has.
    fn signatures(&self) -> Vec<&Signature> {
        [Language::Small21, Language::Small20]
            .into_iter()
            .filter_map(|it| self.signature(it))
            .collect()
    }

    /// The user's file, if it is one. Only then can its constructors be other than ours.
    fn file(&self) -> Option<&Path> {
        None
    }

    /// The `#print_depth` and `#print_length` that loading it has set.
    fn print_limits(&self) -> PrintLimits {
        PrintLimits::default()
    }

    fn is_ocaml(&self) -> bool {
        false
    }

    /// The user's file as it was built, if it is one.
    fn interpreter(&self) -> Option<&Interpreter> {
        None
    }

    /// The arms that its build counts.
    fn arms(&self) -> &[Arm] {
        self.interpreter().map_or(&[], Interpreter::arms)
    }

    /// The lines of one of the files that those are in.
    fn source(&self, _file: &str) -> &[String] {
        &[]
    }

    /// Whether a whole array is a place, as it has been since `Constant` was added.
    fn has_array_places(&self) -> bool {
        self.signature(Language::Small21).is_none_or(|it| it.named(name::Constant).next().is_some())
    }

    /// `toStringProg` and its kin.
    fn render(&self, fragment: &Fragment, settings: &Settings) -> Result<Vec<u8>, Ending>;

    /// `printProg` and its kin.
    fn print(
        &self,
        fragment: &Fragment,
        settings: &Settings,
        out: &mut dyn Write,
    ) -> io::Result<Ending>;

    /// `progSem` or `run`.
    fn run(&self, program: &Term, settings: &Settings, out: &mut dyn Write) -> io::Result<Ending>;

    /// Prints or runs, and tells which arms that reached.
    fn metered(
        &self,
        action: &Action,
        settings: &Settings,
        _meter: Meter,
        out: &mut dyn Write,
    ) -> io::Result<(Ending, Reach)> {
        let ending = match action {
            Action::Print(fragment) | Action::Render(fragment) => {
                self.print(fragment, settings, out)?
            }
            Action::Run(program) => self.run(program, settings, out)?,
            Action::Write(_) => Ending::Finished,
        };
        Ok((ending, Reach::default()))
    }
}

/// The first thing that the phrases need and one of the engines lacks.
pub(crate) fn first_lack(engines: &[&dyn Engine], phrases: &[Phrase]) -> Option<Skip> {
    // Unless an engine is a user's file, cases are read with our constructors, which the others have.
    engines.iter().find(|engine| engine.file().is_some())?;
    engines.iter().find_map(|engine| missing_support(*engine, phrases))
}

/// The first thing that the phrases need and the engine lacks.
pub(crate) fn missing_support(engine: &dyn Engine, phrases: &[Phrase]) -> Option<Skip> {
    let mut fragments: Vec<Fragment> = (phrases.iter().flat_map(|phrase| &phrase.actions))
        .filter_map(|action| match action {
            Action::Print(fragment) | Action::Render(fragment) => Some(fragment.clone()),
            Action::Run(program) => Some(Fragment::program(program.clone())),
            Action::Write(_) => None,
        })
        .collect();
    fragments.dedup();
    fragments.iter().find_map(|fragment| missing_for(engine, fragment))
}

/// The first thing that the fragment needs and the engine lacks.
pub(crate) fn missing_for(engine: &dyn Engine, fragment: &Fragment) -> Option<Skip> {
    let Fragment { language, sort, ref term, .. } = *fragment;
    let name = || engine.name().to_owned();
    let Some(signature) = engine.signature(language) else {
        return Some(Skip::Language { engine: name(), language });
    };
    let lack = signature.admits(term, &Type::Named(sort.type_name())).err()?;
    Some(Skip::Constructor { engine: name(), lack })
}

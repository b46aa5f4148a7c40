//! Divides a script into programs, the unit of every report.

use small21_ingest::{Action, Language, Phrase, Shape, Sort, Span, Term, notation};

use crate::terminal;

/// The phrases that print and run one program, with any others around them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub phrases: Vec<Phrase>,
    /// Absent when the phrases only print fragments or text.
    pub term: Option<Term>,
    printed: bool,
    ran: bool,
}

/// A program's name, fit to show.
pub(crate) fn name_of(program: &Term) -> String {
    terminal::one_line(raw_name(program), 60)
}

/// The phrases that define, print and run a program, as the toplevel and we read them.
pub(crate) fn case_text(program: &Term) -> String {
    let run = match Language::of_program(program) {
        Language::Small21 => "progSem",
        Language::Small20 => "run",
    };
    format!("{}printProg p;;\n{run} p;;\n", notation::phrase("p", program))
}

fn raw_name(program: &Term) -> &[u8] {
    match program.children().first().map(Term::shape) {
        Some(Shape::Str(name)) => name,
        _ => b"",
    }
}

fn subject(action: &Action) -> Option<&Term> {
    match action {
        Action::Run(program) => Some(program),
        Action::Print(fragment) | Action::Render(fragment) if fragment.sort == Sort::Program => {
            Some(&fragment.term)
        }
        _ => None,
    }
}

fn is_run(action: &Action) -> bool {
    matches!(action, Action::Run(_))
}

impl Program {
    /// `printProg`, then `progSem`.
    pub fn of_term(term: &Term) -> Program {
        Program::of_phrases(Phrase::print_and_run(term))
    }

    pub(super) fn of_phrases(phrases: impl IntoIterator<Item = Phrase>) -> Program {
        let mut program = Program::default();
        phrases.into_iter().for_each(|phrase| program.push(phrase));
        program
    }

    /// The first of these constructors that it uses.
    pub fn uses(&self, names: &[String]) -> Option<&'static str> {
        names.first()?;
        let terms = self.actions().filter_map(|action| match action {
            Action::Run(program) => Some(program),
            Action::Print(fragment) | Action::Render(fragment) => Some(&fragment.term),
            Action::Write(_) => None,
        });
        let used = terms.flat_map(Term::descendants).filter_map(Term::constructor);
        used.map(|(name, _)| name).find(|used| names.iter().any(|name| name == used))
    }

    /// One action on `term` or on a part of it.
    pub fn of_action(term: &Term, action: Action) -> Program {
        let [mut phrase, _] = Phrase::print_and_run(term);
        phrase.actions = vec![action];
        let mut program = Program { term: Some(term.clone()), ..Program::default() };
        program.push(phrase);
        program
    }

    pub fn name(&self) -> String {
        self.term.as_ref().map_or_else(|| "(fragments)".to_owned(), name_of)
    }

    /// Where the program is written.
    pub fn span(&self) -> Span {
        let first_phrase = || self.phrases.first().map(|phrase| phrase.span);
        self.term.as_ref().map(Term::span).or_else(first_phrase).unwrap_or_default()
    }

    /// For each phrase, how many times it calls `progSem`.
    pub fn runs(&self) -> impl Iterator<Item = usize> {
        self.phrases
            .iter()
            .map(|phrase| phrase.actions.iter().filter(|action| is_run(action)).count())
    }

    /// Whether its output stops where its last run does.
    pub fn ends_with_run(&self) -> bool {
        self.actions().last().is_some_and(is_run)
    }

    /// The text that its output starts with, if it starts by printing the program.
    pub fn heading(&self) -> Option<Vec<u8>> {
        match self.actions().next()? {
            action @ Action::Print(_) => {
                Some([b"\nProgram ", raw_name(subject(action)?), b"{\n"].concat())
            }
            _ => None,
        }
    }

    fn actions(&self) -> impl Iterator<Item = &Action> {
        self.phrases.iter().flat_map(|phrase| &phrase.actions)
    }

    /// Whether a phrase that acts on a program is about this one, and does not repeat it.
    fn accepts(&self, action: &Action) -> bool {
        let repeats = self.ran && (is_run(action) || self.printed);
        self.term.is_none() || self.term.as_ref() == subject(action) && !repeats
    }

    fn push(&mut self, phrase: Phrase) {
        for action in &phrase.actions {
            if let Some(term) = subject(action) {
                self.term.get_or_insert_with(|| term.clone());
                *(if is_run(action) { &mut self.ran } else { &mut self.printed }) = true;
            }
        }
        self.phrases.push(phrase);
    }
}

/// Groups phrases into programs. Those that act on no program go with the next one, or the last.
pub(crate) fn programs(phrases: impl Iterator<Item = Phrase>) -> impl Iterator<Item = Program> {
    let mut phrases = phrases.fuse();
    let mut current = Program::default();
    std::iter::from_fn(move || {
        let mut waiting = Vec::new();
        for phrase in phrases.by_ref() {
            let about_program = phrase.actions.iter().find(|action| subject(action).is_some());
            let Some(accepted) = about_program.map(|action| current.accepts(action)) else {
                waiting.push(phrase);
                continue;
            };
            let finished = (!accepted).then(|| std::mem::take(&mut current));
            waiting.drain(..).chain([phrase]).for_each(|phrase| current.push(phrase));
            if finished.is_some() {
                return finished;
            }
        }
        current.phrases.append(&mut waiting);
        let has_output = |phrase: &Phrase| !phrase.actions.is_empty() || phrase.raises.is_some();
        Some(std::mem::take(&mut current)).filter(|last| last.phrases.iter().any(has_output))
    })
}

#[cfg(test)]
mod tests {
    use small21_ingest::{ReadOptions, Source};

    use super::*;

    fn grouped(actions: &str) -> Vec<(String, usize)> {
        let define = |name| format!("let {name} = Prog (\"{name}\", Block (ED, UnL ES));;\n");
        let source = Source::new("a.ml", define("p") + &define("q") + actions);
        let options = ReadOptions::default();
        let script = small21_ingest::read(&source, &options).unwrap();
        programs(script.phrases())
            .map(|program| (program.name(), program.actions().count()))
            .collect()
    }

    #[test]
    fn printing_and_running_make_one_program_in_either_order() {
        let found = grouped("printProg p;; progSem p;; progSem q;; printProg q;; printExp EE;;");
        assert_eq!(found, [("p".into(), 2), ("q".into(), 3)]);
    }

    #[test]
    fn a_second_run_is_a_second_program() {
        let found = grouped("printProg p;; progSem p;; printProg p;; progSem p;; progSem p;;");
        assert_eq!(found, [("p".into(), 2), ("p".into(), 2), ("p".into(), 1)]);
    }
}

//! The sentences that all reports of `test` share.

use crate::search::test::{Assessment, OwnConstructor, Reported};
use crate::terminal::{counted, one_line};

pub(crate) const SHARED: &str = "shared language";

/// Users' text must not drive the terminal.
pub(super) fn safe(text: &str) -> String {
    one_line(text.as_bytes(), 400)
}

fn programs(count: u64) -> String {
    counted(count as usize, "program")
}

/// What the verdict rests on, in one line.
pub(crate) fn gist(assessment: &Assessment) -> String {
    let unchecked = assessment.constructors.iter().filter(|it| !it.is_compared());
    let unchecked: Vec<&str> = unchecked.map(|it| it.name).collect();
    let tried = programs(assessment.programs);
    safe(&match (&assessment.findings[..], assessment.reasons.first()) {
        ([], Some(reason)) => reason.clone(),
        ([], None) if assessment.is_replay => {
            format!("no finding in the {tried} replayed; nothing else was tried")
        }
        ([], None) => match &unchecked[..] {
            [] => format!("no finding in {tried}"),
            [only] => format!("no finding, but what {only} computes was not checked"),
            many => format!("no finding, but what {} compute was not checked", many.join(", ")),
        },
        ([first, others @ ..], _) => {
            let place = first.finding.suspects.first().map(|it| format!(", near line {}", it.line));
            let count = counted(1 + others.len(), "finding");
            let first_of = if others.is_empty() { "" } else { "first: " };
            format!("{count} ({first_of}{}{})", title(first), place.unwrap_or_default())
        }
    })
}

/// "law, Repeat".
pub(crate) fn title(reported: &Reported) -> String {
    let check = reported.finding.witness.symptom.check.name();
    reported.finding.constructor.map_or(check.to_owned(), |name| format!("{check}, {name}"))
}

/// The shared language and each own constructor, with what checked it.
pub(crate) fn checked(assessment: &Assessment) -> Vec<(&'static str, String)> {
    if assessment.programs == 0 || assessment.is_replay {
        return Vec::new();
    }
    let own = assessment.constructors.iter().map(|own| (own.name, own_line(own, assessment)));
    [(SHARED, shared_line(assessment))].into_iter().chain(own).collect()
}

pub(super) fn shared_line(assessment: &Assessment) -> String {
    let extensions = match assessment.extensions[..] {
        [] => String::new(),
        [_, _, _, _, _, ..] => format!(", with {} of our extensions", assessment.extensions.len()),
        ref names => format!(", with {}", names.join(", ")),
    };
    format!("compared with our machine on {}{extensions}", programs(assessment.shared_programs))
}

pub(super) fn own_line(own: &OwnConstructor, assessment: &Assessment) -> String {
    if own.programs == 0 {
        return "not tested: no program ran it to a normal end".to_owned();
    }
    let mut line = format!("ran in {}: checked alone", programs(own.programs));
    if own.by_law > 0 {
        line += &format!(", by laws on {}", own.by_law);
    }
    if let Some(peer) = assessment.peer.as_ref().filter(|_| own.by_peer > 0) {
        line += &format!(", against {} on {}", safe(peer), own.by_peer);
    }
    if !own.is_compared() {
        line += "; what it computes was not checked";
    }
    line
}

/// Advice for the constructors that nothing was compared with, and the first line of a law for each.
pub(crate) fn law_stubs(assessment: &Assessment) -> Option<(String, Vec<&str>)> {
    let unchecked =
        assessment.constructors.iter().filter(|it| it.programs > 0 && !it.is_compared());
    let stubs: Vec<&str> = unchecked.map(|it| it.law_to_complete.as_str()).collect();
    let advice = format!(
        "To check what it computes, pass --against another file, or complete this law in {}:",
        safe(&assessment.laws)
    );
    (!stubs.is_empty()).then_some((advice, stubs))
}

/// The files that fail the same check on the same program, in the same way.
pub(crate) fn alike<'a>(
    reported: &'a Reported,
    all: &'a [Assessment],
) -> impl Iterator<Item = &'a Assessment> {
    let key = |it: &'a Reported| {
        let witness = &it.finding.witness;
        (witness.symptom.check, &witness.symptom.values, &witness.sample.program)
    };
    all.iter().filter(move |it| it.findings.iter().any(|other| key(other) == key(reported)))
}

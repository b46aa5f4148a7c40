//! Compares what two transcripts mean, and sets aside what is only cosmetic.
//!
//! On the base language every dump counts. With an extension or a user's construct, the steps on
//! the way are the author's choice, and only the outcome counts.

use std::collections::BTreeMap;

use memchr::memmem;
use small21_ingest::{Action, Shape, Term, name};

use super::aspects::{Aspects, Part, Place, same_but_for_layout};
use super::cosmetic::{Cosmetic, CosmeticKind};
use super::reading::Reading;
use super::wording::{self, Description};
use crate::case::Program;
use crate::engine::is_base;
use crate::engine::transcript::Dump;
use crate::terminal::one_line;

pub(super) enum Meaning {
    Same,
    Differs(Place, Description),
    FillsTheStore,
}

/// One comparison. In every array of two, the reference comes first.
pub(super) struct Comparison<'a> {
    pub names: &'a [String; 2],
    pub aspects: &'a Aspects,
    pub is_store_alike: bool,
    pub program: &'a Program,
    pub sides: &'a [Reading<'a>; 2],
    pub cosmetics: Vec<Cosmetic>,
}

type Found = Option<(Place, Description)>;

impl Comparison<'_> {
    pub fn meaning(&mut self) -> Meaning {
        let is_base = self.program.term.as_ref().is_none_or(is_base);
        if let Some((place, description)) = self.in_printers() {
            return Meaning::Differs(place, description);
        }
        let fills = self.sides.each_ref().map(Reading::fills_the_store);
        if fills.contains(&true) && (!self.is_store_alike || !is_base && fills != [true; 2]) {
            return Meaning::FillsTheStore;
        }
        let on_the_way = self.in_steps();
        let found = match on_the_way {
            Some(_) if is_base => on_the_way,
            _ => self.in_endings().or_else(|| self.in_outcomes(is_base)).or_else(|| {
                let (_, description) = on_the_way?;
                self.note(CosmeticKind::Steps, description.cause, description.summary);
                None
            }),
        };
        match found.or_else(|| self.outside_dumps()) {
            Some((place, description)) => Meaning::Differs(place, description),
            None => Meaning::Same,
        }
    }

    fn note(&mut self, kind: CosmeticKind, key: impl Into<String>, example: impl Into<String>) {
        self.cosmetics.push(Cosmetic::new(kind, key, example));
    }

    /// "A in mine.ml and B in Rust".
    fn each(&self, [first, second]: [impl std::fmt::Display; 2]) -> String {
        format!("{first} in {} and {second} in {}", self.names[0], self.names[1])
    }

    fn in_printers(&mut self) -> Found {
        let texts = self.sides.each_ref().map(|side| &side.text[..side.run_start]);
        let is_cut_short =
            self.sides.iter().any(|it| it.ending.is_cut_short() && it.dumps.is_empty());
        if texts[0] == texts[1] || is_cut_short || !self.aspects.counts(Part::Program) {
            return None;
        }
        if self.sides.iter().any(|side| side.exceptions[0].is_some()) {
            return self.in_exceptions(0, "the printer").map(|it| (Place::Program, it));
        }
        if same_but_for_layout(texts[0], texts[1]) {
            self.note_layout("the printed program", texts);
            return None;
        }
        if let Some((side, operand)) = self.lost_operand(texts) {
            let cause = format!("the printer of {} loses an operand", self.names[side]);
            return Some((
                Place::Program,
                Description::new(&cause, format!("{cause}, `{operand}`")),
            ));
        }
        let description = wording::in_text("it", texts, self.names, self.program);
        let example = self.first_lines(texts, same_but_for_layout);
        self.note(CosmeticKind::Wording, description.cause, example);
        None
    }

    /// A side, and a name or a number of the printed terms that it shows too seldom.
    fn lost_operand(&self, texts: [&[u8]; 2]) -> Option<(usize, String)> {
        let actions = self.program.phrases.iter().flat_map(|phrase| &phrase.actions);
        let printed = actions.filter_map(|action| match action {
            Action::Print(fragment) => Some(&fragment.term),
            _ => None,
        });
        let mut operands = BTreeMap::<Vec<u8>, usize>::new();
        for operand in printed.flat_map(Term::descendants).filter_map(spelling) {
            *operands.entry(operand).or_default() += 1;
        }
        // The search is quadratic.
        operands.into_iter().take(1000).find_map(|(operand, count)| {
            let shown = texts.map(|text| memmem::find_iter(text, &operand).take(count).count());
            let side = shown.iter().position(|&shown| shown < count)?;
            (shown[0] != shown[1]).then(|| (side, one_line(&operand, 40)))
        })
    }

    /// The first pair of lines that are not alike.
    fn first_lines(&self, texts: [&[u8]; 2], is_alike: fn(&[u8], &[u8]) -> bool) -> String {
        let [first, second] = texts.map(|text| text.split(|&byte| byte == b'\n').chain([&b""[..]]));
        let lines = first.zip(second).find(|(first, second)| !is_alike(first, second));
        let lines = <[&[u8]; 2]>::from(lines.unwrap_or_default());
        // Where white space is no difference, it is no help either.
        let lines = if is_alike(b" ", b"") { lines.map(<[u8]>::trim_ascii) } else { lines };
        self.each(lines.map(|line| format!("`{}`", one_line(line, 40))))
    }

    fn note_layout(&mut self, subject: &str, texts: [&[u8]; 2]) {
        let example = self.first_lines(texts, |first, second| first == second);
        self.note(CosmeticKind::Layout, subject, format!("{subject} has {example}"));
    }

    /// Which of the file's own exceptions is raised is cosmetic. Whether one is raised is not.
    fn in_exceptions(&mut self, of: usize, subject: &str) -> Option<Description> {
        let texts = self.sides.each_ref().map(|side| side.exception(of));
        let endings = match of {
            0 => texts.map(|text| wording::ending(text.unwrap_or_default())),
            _ => self.sides.each_ref().map(Reading::described_ending),
        };
        let summary = self.each(endings.each_ref().map(|it| &it.summary));
        let is_slip = self.sides.iter().any(|it| it.is_ocamls[of] || it.ending.is_cut_short());
        match texts {
            [first, second]
                if first == second && !self.sides.iter().any(|it| it.ending.is_cut_short()) =>
            {
                None
            }
            [Some(_), Some(_)] if !is_slip => {
                self.note(CosmeticKind::Message, &endings[1].cause, format!("{subject} {summary}"));
                None
            }
            _ => {
                let cause = self.each(endings.each_ref().map(|it| &it.cause));
                Some(Description::new(format!("{subject} {cause}"), format!("{subject} {summary}")))
            }
        }
    }

    fn in_endings(&mut self) -> Found {
        let is_cut_short = self.sides.iter().any(|side| side.ending.is_cut_short());
        (is_cut_short || self.aspects.counts(Part::Ending)).then_some(())?;
        self.in_exceptions(1, "the program").map(|it| (Place::Ending, it))
    }

    /// The first step whose dumps differ, or that only one side takes.
    fn in_steps(&mut self) -> Found {
        self.aspects.counts(Part::Trace).then_some(())?;
        let sides = self.sides;
        let counts = sides.each_ref().map(|side| side.dumps.len());
        let shared = counts[0].min(counts[1]);
        let differing = (0..shared).find_map(|step| {
            Some((Place::Dump(step), self.in_dumps([sides[0].dump(step)?, sides[1].dump(step)?])?))
        });
        let shorter = &sides[usize::from(counts[1] < counts[0])];
        if differing.is_some() || counts[0] == counts[1] || shorter.ending.is_cut_short() {
            return differing;
        }
        if shorter.dumps.is_empty() && shorter.ends_normally() {
            return Some((Place::Dump(0), self.unreadable(sides.each_ref().map(|it| it.text))));
        }
        let endings = sides.each_ref().map(|side| match side.dumps.len() > shared {
            true => Description::new("goes on", "goes on"),
            false => side.described_ending(),
        });
        let sentence = |parts| format!("the program {}", self.each(parts));
        let (cause, summary) =
            (endings.each_ref().map(|it| &it.cause), endings.each_ref().map(|it| &it.summary));
        Some((Place::Dump(shared), Description::new(sentence(cause), sentence(summary))))
    }

    fn in_dumps(&mut self, texts: [&[u8]; 2]) -> Option<Description> {
        if texts[0] == texts[1] {
            return None;
        }
        let strings = texts.map(squeezed);
        let [Some(first), Some(mut second)] = strings.each_ref().map(|text| Dump::parse(text))
        else {
            return Some(self.unreadable(texts));
        };
        if strings[0] == strings[1] {
            self.note_layout("a dump", texts);
            return None;
        }
        let is_bracketed = |head: &str| head.starts_with('[') && head.ends_with(']');
        for (old, new) in first.records.iter().zip(&mut second.records) {
            if old.head != new.head && is_bracketed(old.head) && is_bracketed(new.head) {
                let heads = [old.head, new.head].map(|head| one_line(head.as_bytes(), 40));
                self.note(CosmeticKind::Head, new.head, self.each(heads));
                new.head = old.head;
            }
        }
        (first != second).then(|| {
            wording::in_states([&first, &second], self.names)
                .unwrap_or_else(|| wording::in_text("a dump", texts, self.names, self.program))
        })
    }

    fn unreadable(&mut self, texts: [&[u8]; 2]) -> Description {
        let description = wording::in_text("the output", texts, self.names, self.program);
        self.note(CosmeticKind::Unreadable, "", description.summary.clone());
        Description {
            cause: "a dump cannot be read, and its bytes differ".to_owned(),
            ..description
        }
    }

    fn in_outcomes(&mut self, is_base: bool) -> Found {
        let counts = self.aspects.counts(Part::Final) || self.aspects.counts(Part::Trace);
        let ran = self.sides.iter().any(|side| side.run_start < side.text.len());
        (counts && ran && self.sides.iter().all(Reading::ends_normally)).then_some(())?;
        let texts = self.sides.each_ref().map(Reading::last_dump);
        let wholes = self.sides.each_ref().map(|side| &side.text[side.run_start..]);
        let description = match texts {
            [Some(first), Some(second)] if is_base => self.in_dumps([first, second]),
            [Some(first), Some(second)] => {
                match in_values([first, second], self.names, self.program.term.as_ref()) {
                    Some(found) => found,
                    None => (first != second).then(|| self.unreadable([first, second])),
                }
            }
            _ => (wholes[0] != wholes[1]).then(|| self.unreadable(wholes)),
        };
        description.map(|it| (Place::LastDump, it))
    }

    fn outside_dumps(&mut self) -> Found {
        self.aspects.counts(Part::Trace).then_some(())?;
        let pieces = self.sides.each_ref().map(|side| Vec::from_iter(side.between_dumps()));
        if pieces[0] == pieces[1] {
            return None;
        }
        let texts = pieces.each_ref().map(|pieces| pieces.join(&b' '));
        if same_but_for_layout(&texts[0], &texts[1]) {
            if pieces[0].len() == pieces[1].len() {
                let [first, second] =
                    pieces.map(|pieces| pieces.join(&b"Stack: ... Store: [...]"[..]));
                self.note_layout("the text around a dump", [&first, &second]);
            }
            return None;
        }
        let lines = texts.each_ref().map(|text| {
            let lines = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
            Vec::from_iter(lines.filter(|line| !line.is_empty()))
        });
        let extra =
            |side: usize| lines[side].iter().take(1000).find(|it| !lines[1 - side].contains(it));
        let shown = [0, 1].map(|side| {
            extra(side).map_or("nothing".to_owned(), |it| format!("`{}`", one_line(it, 50)))
        });
        let summary = self.each(shown);
        if self.loses_a_message(&lines) {
            let cause = "a message is sent with other operands";
            return Some((Place::Ending, Description::new(cause, format!("{cause}: {summary}"))));
        }
        self.note(CosmeticKind::Output, "", summary);
        None
    }

    /// All that `Send` does is to print a line, so there the operands are meaning.
    fn loses_a_message(&self, lines: &[Vec<&[u8]>; 2]) -> bool {
        let Some(program) = &self.program.term else { return false };
        let sends =
            program.descendants().any(|it| matches!(it.constructor(), Some((name::Send, _))));
        let names: Vec<Vec<u8>> = program.descendants().filter_map(spelling).collect();
        let is_operand = |word: &&[u8]| {
            word.iter().all(u8::is_ascii_digit)
                || [&b"true"[..], b"false"].contains(word)
                || names.iter().any(|it| it == word)
        };
        let loses = |side: usize| {
            let sent = lines[1 - side].iter().filter(|line| line.starts_with(b"Send:"));
            let mut shown = lines[side].iter().flat_map(|line| wording::words(line));
            !sent
                .flat_map(|line| wording::words(line))
                .filter(is_operand)
                .all(|word| shown.any(|it| it == word))
        };
        sends && self.sides.iter().all(Reading::ends_normally) && (loses(0) || loses(1))
    }
}

/// How two runs of `program`, or of it and its rewriting, differ in outcome.
pub(crate) fn in_outcomes(
    sides: &[Reading; 2],
    names: &[String; 2],
    program: &Term,
) -> Result<Option<Description>, &'static str> {
    if sides.iter().any(|side| side.ending.is_cut_short() || side.fills_the_store()) {
        return Err("meets a limit");
    }
    match sides.each_ref().map(|side| side.last_dump().filter(|_| side.ends_normally())) {
        [Some(first), Some(second)] => {
            in_values([first, second], names, Some(program)).ok_or("has dumps that cannot be read")
        }
        _ if sides.iter().all(Reading::ends_normally) => Err("has dumps that cannot be read"),
        _ if !sides.iter().any(Reading::ends_normally) => Ok(None),
        _ => {
            let [first, second] = sides.each_ref().map(Reading::described_ending);
            let sentence =
                |first, second| format!("{} {first} and {} {second}", names[0], names[1]);
            Ok(Some(Description::new(
                sentence(first.cause, second.cause),
                sentence(first.summary, second.summary),
            )))
        }
    }
}

/// The first outermost name whose last values differ, unless a dump cannot be read.
fn in_values(
    dumps: [&[u8]; 2],
    names: &[String; 2],
    program: Option<&Term>,
) -> Option<Option<Description>> {
    let strings = dumps.map(squeezed);
    let dumps = [Dump::parse(&strings[0])?, Dump::parse(&strings[1])?];
    let [first, second] = dumps.each_ref().map(Dump::outermost_values);
    // A name that the program never mentions is a temporary of a law or of a construct.
    let is_mentioned = |name: &str| {
        program
            .is_none_or(|it| it.descendants().any(|it| it.shape() == Shape::Str(name.as_bytes())))
    };
    let mut all = first.keys().chain(second.keys());
    let differing = all.find(|name| match (first.get(*name), second.get(*name)) {
        (Some(first), Some(second)) => first != second,
        _ => is_mentioned(name),
    });
    Some(differing.map(|name| {
        let values = [&first, &second].map(|side| match side.get(name).map(Vec::as_slice) {
            None => "not declared".to_owned(),
            Some([value]) => (*value).to_owned(),
            Some(values) => format!("[{}]", values.join(", ")),
        });
        let subject = format!("the last value of `{name}`");
        wording::contrast(
            names,
            "a variable's last value differs",
            &subject,
            [&values[0], &values[1]],
        )
    }))
}

fn squeezed(text: &[u8]) -> String {
    let mut text = String::from_utf8_lossy(text).into_owned();
    text.retain(|character| !character.is_ascii_whitespace());
    text
}

/// The text of a name or a number that every printer would show as it is.
fn spelling(term: &Term) -> Option<Vec<u8>> {
    match term.shape() {
        Shape::Int(number) => Some(number.unsigned_abs().to_string().into_bytes()),
        Shape::Str(name @ [_, ..]) if name.iter().all(u8::is_ascii_alphanumeric) => {
            Some(name.to_vec())
        }
        _ => None,
    }
}

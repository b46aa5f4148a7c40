//! A program's fault. A machine raises it as an exception, and a checker reports it.

use rustc_hash::FxHashSet;
use small21_ingest::{Diagnostic, Fragment, Severity, Shape, Sort, Term};

use crate::{Ending, Limits, Rule};

/// A printer, for the exceptions whose message quotes a term.
pub(crate) type Render = fn(&Fragment, &Limits) -> Result<Vec<u8>, Ending>;

pub(crate) struct Fault(Box<Details>);

struct Details {
    rule: &'static Rule,
    /// What the exception carries, or prints in its message.
    subject: Term,
    culprit: Term,
    sentence: String,
    /// What stands for `{}` in the message.
    detail: String,
}

impl Fault {
    /// A failure of `rule`, whose exception is about `subject`.
    #[cold]
    pub fn new(rule: &'static Rule, subject: &Term, sentence: impl Into<String>) -> Fault {
        let (subject, culprit, sentence) = (subject.clone(), subject.clone(), sentence.into());
        Fault(Box::new(Details { rule, subject, culprit, sentence, detail: String::new() }))
    }

    pub fn unbound(rule: &'static Rule, name: &Term) -> Fault {
        Fault::new(rule, name, format!("{} is not declared at this point", quoted(name)))
    }

    /// Points at `culprit` and not at the subject.
    #[cold]
    pub fn at(mut self, culprit: &Term) -> Fault {
        self.0.culprit = culprit.clone();
        self
    }

    /// Points at an argument of the subject.
    pub fn at_child(self, index: usize) -> Fault {
        match self.0.subject.children().get(index).cloned() {
            Some(child) => self.at(&child),
            None => self,
        }
    }

    pub fn with_detail(mut self, detail: String) -> Fault {
        self.0.detail = detail;
        self
    }

    pub fn rule(&self) -> &'static Rule {
        self.0.rule
    }

    pub fn culprit(&self) -> &Term {
        &self.0.culprit
    }

    pub fn sentence(&self) -> &str {
        &self.0.sentence
    }

    pub fn exception(&self, render: Render) -> Result<Term, Ending> {
        let (constructor, template) =
            self.0.rule.raises.ok_or(Ending::Impossible("a rule that cannot fail did"))?;
        let subject = &self.0.subject;
        let payload = match (constructor, subject.shape()) {
            ("InvalidInvocationReturnedValue", _) => return Ok(Term::new(constructor, [])),
            ("SystemError" | "SystemErrorE" | "TypeErrorT" | "TypeErrorC", _) => &[],
            (_, Shape::Tuple(items)) => items,
            _ => std::slice::from_ref(subject),
        };
        let message = Term::string(self.message(template, render)?);
        Ok(Term::new(constructor, [message].into_iter().chain(payload.iter().cloned())))
    }

    /// `template`, with the subject printed in place of `{exp}` or `{dcl}`.
    fn message(&self, template: &str, render: Render) -> Result<Vec<u8>, Ending> {
        let template = template.replace("{}", &self.0.detail);
        for (hole, sort) in [("{exp}", Sort::Expression), ("{dcl}", Sort::Declaration)] {
            if let Some((before, after)) = template.split_once(hole) {
                let (language, term) = (self.0.rule.language, self.0.subject.clone());
                let fragment = Fragment { language, sort, indent: 0, term };
                let text = render(&fragment, &Limits::default())?;
                return Ok([before.as_bytes(), &text, after.as_bytes()].concat());
            }
        }
        Ok(template.into_bytes())
    }

    /// The message's code, such as `E25`; or else what best names the exception.
    fn code(&self) -> String {
        let (constructor, message) = self.0.rule.raises.unwrap_or_default();
        match message.as_bytes() {
            [b'E', b'0'..=b'9', ..] => message.split([':', ' ']).next().unwrap_or(message),
            _ if constructor == "StaticErrorS" => message.trim_end_matches(": stmSem"),
            _ => constructor,
        }
        .replace("{}", &self.0.detail)
    }

    pub fn diagnostic(&self) -> Diagnostic {
        Diagnostic::error(self.0.culprit.span(), format!("{}: {}", self.code(), self.0.sentence))
    }
}

/// What a checker collects.
#[derive(Default)]
pub(crate) struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    /// The value of `condition`, or `None` once its fault has been recorded.
    pub fn accept<T>(&mut self, condition: Result<T, Fault>) -> Option<T> {
        condition.map_err(|fault| self.error(fault)).ok()
    }

    pub fn reject<T>(&mut self, fault: Fault) -> Option<T> {
        self.accept(Err(fault))
    }

    pub fn error(&mut self, fault: Fault) {
        self.0.push(fault.diagnostic());
    }

    pub fn warn(&mut self, at: &Term, why: String, help: &str) {
        self.0.push(Diagnostic::new(Severity::Warning, at.span(), why).with_help(help));
    }

    /// In the order of the text. A term that is named and used twice is reported once.
    pub fn sorted(mut self) -> Vec<Diagnostic> {
        self.0.sort_by_key(|found| found.span.range().start);
        let mut seen = FxHashSet::default();
        self.0.retain(|found| seen.insert((found.span, found.message.clone())));
        self.0
    }
}

/// A name as a sentence shows it: quoted, short and free of control characters.
pub(crate) fn quoted(name: &Term) -> String {
    const LONGEST: usize = 60;
    let Shape::Str(bytes) = name.shape() else { return "this".to_owned() };
    let shown = String::from_utf8_lossy(&bytes[..bytes.len().min(LONGEST)]);
    let cut = if bytes.len() > LONGEST { "…" } else { "" };
    format!("`{}{cut}`", shown.replace(char::is_control, "\u{fffd}"))
}

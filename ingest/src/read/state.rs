//! What carries over from one item to the next, and the reading of one item against it.

use std::sync::Arc;

use super::entry::Entry;
use super::memory::MemoryUse;
use super::options::ReadOptions;
use crate::ocaml::eval::{Context, Evaluator, Frame, Halt, Text, Value};
use crate::ocaml::lexer::Token;
use crate::ocaml::library::LIBRARY;
use crate::ocaml::parse::{Parsed, parse};
use crate::ocaml::tree::{Item, Tree};
use crate::ocaml::typing::{Defined, Dialects, Global, Scope, Stated, Subject};
use crate::term::limits::{Budget, Refusal};
use crate::term::tree::Identities;
use crate::{Action, Diagnostic, Fragment, Language, Phrase, PrintLimits, Reply, Shape, Shown};
use crate::{Sort, Source, Span, Term, name, notation};

pub(super) struct State {
    pub strict: bool,
    pub scope: Scope,
    pub dialects: Dialects,
    pub budget: Budget,
    /// Whether annotations may name types that we know nothing of.
    pub has_other_types: bool,
    pub memory: MemoryUse,
    pub print_limits: PrintLimits,
    /// The names that the current phrase has defined, with what each stood for before.
    pub shadowed: Vec<(Box<str>, Option<Global>)>,
    programs: Identities,
    tree: Tree,
}

/// An item that has been parsed, typed and evaluated, but has changed nothing yet.
pub(super) struct Accepted {
    /// It has no replies yet.
    pub phrase: Phrase,
    pub mends: Vec<Diagnostic>,
    pub is_definition: bool,
    pub discards: bool,
    pub defined: Vec<(Defined, Value)>,
    stated: Option<(Stated, Value)>,
    /// The names that it would have defined, had it not raised.
    lost: Vec<Defined>,
    language: Language,
    /// The most nodes that it can have built.
    nodes: usize,
}

impl State {
    pub fn new(options: &ReadOptions) -> State {
        State {
            strict: options.strict,
            scope: Scope::default(),
            dialects: Dialects::new(&options.signatures()),
            budget: Budget::new(options.limits),
            has_other_types: !options.signatures.is_empty(),
            memory: MemoryUse::default(),
            print_limits: PrintLimits::default(),
            shadowed: Vec::new(),
            programs: Identities::default(),
            tree: Tree::default(),
        }
    }

    /// Tries the first item of `tokens`, which are cut from `text`, the cleaned `source`.
    pub fn attempt(
        &mut self,
        source: &Source,
        text: &str,
        tokens: &[Token],
    ) -> Result<Accepted, Refusal> {
        let Parsed { item, span, mends } =
            parse(text, tokens, &self.budget.limits, &mut self.tree)?;
        self.budget.open(span, tokens.len());
        let spent_before = self.budget.spent;
        let subject = Subject {
            source,
            text,
            tree: &self.tree,
            item: &item,
            scope: &self.scope,
            library: LIBRARY,
            is_library: false,
            has_other_types: self.has_other_types,
        };
        let typed = self.dialects.check(subject, &mut self.budget);
        let typed = typed.map_err(|refusal| beside_mend(refusal, mends.first(), source))?;

        let rank = |constructor: &str| self.dialects.rank(typed.dialect, constructor);
        let mut evaluator = Evaluator::new(Context::new(typed.language, &rank, &mut self.budget));
        let mut frame = Frame::default();
        let last = typed.steps.iter().try_fold(None, |_, (pattern, code)| {
            evaluator.define(pattern, code, &mut frame, span).map(Some)
        });
        let mut phrase = Phrase::new(span, evaluator.context.actions);
        phrase.paddings = evaluator.context.paddings;
        phrase.print_limits = match item {
            Item::Directive(limits) => limits.or(self.print_limits),
            _ => self.print_limits,
        };
        let (last, names, lost) = match last {
            Ok(last) => (last, typed.names, Vec::new()),
            Err(halt) => {
                phrase.raises = Some(exception(halt, source)?);
                (None, Vec::new(), typed.names)
            }
        };
        let with_value = |name: Defined| frame.remove(&name.slot).map(|value| (name, value));
        Ok(Accepted {
            phrase,
            mends,
            is_definition: matches!(item, Item::Definition(_)),
            discards: typed.discards,
            defined: names.into_iter().filter_map(with_value).collect(),
            stated: typed.stated.zip(last),
            lost,
            language: typed.language,
            nodes: self.tree.size() + (self.budget.spent - spent_before),
        })
    }

    /// Refuses to go on to the item at `span` if those before it hold too much.
    pub fn check_memory(&mut self, span: Span) -> Result<(), Refusal> {
        let other_bytes = self.dialects.bytes_held() + self.programs.bytes_held();
        self.memory.check(&self.scope, other_bytes, &self.budget.limits, span)
    }

    /// Makes the item's names visible.
    pub fn commit(&mut self, accepted: Accepted) -> Result<Entry, Refusal> {
        let Accepted { mut phrase, defined, stated, lost, language, is_definition, nodes, .. } =
            accepted;
        self.memory.add(nodes, defined.iter().map(|(_, value)| value));
        self.print_limits = phrase.print_limits;
        let mut subjects = Vec::new();
        for action in &phrase.actions {
            if let Action::Print(Fragment { term, .. })
            | Action::Render(Fragment { term, .. })
            | Action::Run(term) = action
            {
                self.add_program(term, &mut subjects);
            }
        }
        if let Some(exception) = &phrase.raises {
            self.abandon_phrase(lost, phrase.span, exception);
        }
        for (Defined { name, type_text, types, .. }, mut value) in defined {
            phrase.replies.push(self.reply(Some(&name), type_text, &mut value, &mut subjects)?);
            let before = self.scope.insert(name.clone(), Global::Known(value, types));
            self.shadowed.push((name, before));
        }
        if let Some((Stated { type_text, sort }, mut value)) = stated {
            phrase.replies.push(self.reply(None, type_text, &mut value, &mut subjects)?);
            let bare = sort.filter(|&sort| sort != Sort::Program && !is_definition);
            if let (Some(sort), Value::Term(term)) = (bare, value) {
                subjects.push(Fragment { language, sort, indent: 0, term });
            }
        }
        Ok(Entry { phrase: Some(phrase), subjects })
    }

    /// A phrase that raises defines nothing. A later use of a name that was new is told why.
    fn abandon_phrase(&mut self, lost: Vec<Defined>, span: Span, exception: &Term) {
        let why = format!("its phrase raised {:.80}", notation::one_line(exception));
        let unset = Global::PassedOver(Arc::new(Diagnostic::error(span, why)));
        for (name, before) in self.shadowed.drain(..).rev() {
            self.scope.insert(name, before.unwrap_or_else(|| unset.clone()));
        }
        for Defined { name, .. } in lost {
            self.scope.entry(name).or_insert_with(|| unset.clone());
        }
    }

    /// The toplevel's answer for `value`, whose programs are added to `subjects`.
    /// A list that was built cell by cell becomes a term here, once for all its uses.
    fn reply(
        &mut self,
        name: Option<&str>,
        type_text: String,
        value: &mut Value,
        subjects: &mut Vec<Fragment>,
    ) -> Result<Reply, Refusal> {
        let shown = match value {
            Value::Function(_) => Shown::Function,
            Value::Text(text) => {
                let mut copy = Text::default();
                copy.append(text, &mut self.budget)?;
                Shown::Text(copy.pieces)
            }
            _ => {
                let mut is_exact = true;
                let term = value.shown(&mut is_exact, &mut self.budget)?;
                if is_exact {
                    *value = Value::Term(term.clone());
                }
                if type_text.contains(Sort::Program.type_name()) {
                    self.add_programs_within(&term, subjects)?;
                }
                Shown::Value(term)
            }
        };
        Ok(Reply { name: name.map(str::to_owned), type_text, value: shown })
    }

    /// Looks inside lists and tuples too, where people keep their tests.
    fn add_programs_within(
        &mut self,
        term: &Term,
        subjects: &mut Vec<Fragment>,
    ) -> Result<(), Refusal> {
        let mut pending = smallvec::SmallVec::from_buf([term]);
        while let Some(term) = pending.pop() {
            self.budget.spend(1)?;
            match term.shape() {
                Shape::List(items) | Shape::Tuple(items) | Shape::Constructor("Some", items) => {
                    pending.extend(items.iter().rev());
                }
                _ => self.add_program(term, subjects),
            }
        }
        Ok(())
    }

    fn add_program(&mut self, term: &Term, subjects: &mut Vec<Fragment>) {
        if matches!(term.constructor(), Some((name::Prog, _))) && self.programs.insert(term) {
            subjects.push(Fragment::program(term.clone()));
        }
    }
}

/// The exception that `halt` stands for, unless it is a refusal.
pub(super) fn exception(halt: Halt, source: &Source) -> Result<Term, Refusal> {
    match halt {
        Halt::Raised(exception) => Ok(exception),
        Halt::Failed(name, span) => {
            let [line, column] =
                [source.line(span), source.column(span) - 1].map(|at| Term::int(at as i64));
            Ok(Term::new(name, [Term::string(source.name()), line, column]))
        }
        Halt::Refused(refusal) => Err(refusal),
    }
}

/// A term that fails to type after a mend has its parenthesis wrong somewhere else.
fn beside_mend(refusal: Refusal, mend: Option<&Diagnostic>, source: &Source) -> Refusal {
    match (refusal, mend) {
        (Refusal::Mistake(mut fault), Some(mend)) => {
            let (line, column) = (source.line(mend.span), source.column(mend.span));
            let help = fault.help.take().unwrap_or_default();
            fault.help =
                Some(format!("{help} (the parentheses also fail to match, at {line}:{column})"));
            Refusal::Mistake(fault)
        }
        (refusal, _) => refusal,
    }
}

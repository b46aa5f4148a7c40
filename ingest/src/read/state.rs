//! What carries over from one item to the next, and the reading of one item against it.

use super::holdings::Holdings;
use super::{Entry, ReadOptions};
use crate::ocaml::eval::{Evaluator, Frame, Value};
use crate::ocaml::parse::{self, Item, Parsed, Tree};
use crate::ocaml::token::Token;
use crate::ocaml::typing::{Binding, Defined, Dialects, Scope, Stated, Subject};
use crate::term::limits::{Budget, Refusal};
use crate::term::tree::Identities;
use crate::{Action, Diagnostic, Fragment, Language, Phrase, Reply, Shape, Shown, Sort};
use crate::{Source, Span, Term};

pub(super) struct State {
    pub strict: bool,
    pub scope: Scope,
    pub dialects: Dialects,
    pub budget: Budget,
    /// Whether annotations may name types that we know nothing of.
    pub has_other_types: bool,
    pub holdings: Holdings,
    programs: Identities,
    tree: Tree,
}

/// An item that has been parsed, typed and evaluated, but has changed nothing yet.
pub(super) struct Accepted {
    pub span: Span,
    pub mends: Vec<Diagnostic>,
    pub is_definition: bool,
    pub discards: bool,
    pub defined: Vec<(Defined, Value)>,
    stated: Option<(Stated, Value)>,
    actions: Vec<Action>,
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
            holdings: Holdings::default(),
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
            parse::parse(text, tokens, &self.budget.limits, &mut self.tree)?;
        self.budget.open(span, tokens.len());
        let spent_before = self.budget.spent;
        let (scope, tree, has_other_types) = (&self.scope, &self.tree, self.has_other_types);
        let subject = Subject { source, text, tree, item: &item, scope, has_other_types };
        let typed = self.dialects.check(subject, &mut self.budget);
        let typed = typed.map_err(|refusal| beside_mend(refusal, mends.first(), source))?;

        let mut evaluator = Evaluator::new(typed.language, &mut self.budget);
        let (mut frame, mut last) = (Frame::default(), None);
        for (pattern, code) in &typed.steps {
            let value = last.insert(evaluator.evaluate(code, &mut frame)?);
            evaluator.bind(pattern, value.clone(), &mut frame)?;
        }
        let with_value = |name: Defined| frame.remove(&name.slot).map(|value| (name, value));
        Ok(Accepted {
            span,
            mends,
            is_definition: matches!(item, Item::Definition(_)),
            discards: typed.discards,
            defined: typed.names.into_iter().filter_map(with_value).collect(),
            stated: typed.stated.zip(last),
            actions: evaluator.actions,
            language: typed.language,
            nodes: self.tree.size() + (self.budget.spent - spent_before),
        })
    }

    /// Refuses to go on to the item at `span` if those before it hold too much.
    pub fn check_holdings(&mut self, span: Span) -> Result<(), Refusal> {
        let other_bytes = self.dialects.bytes_held() + self.programs.bytes_held();
        self.holdings.check(&self.scope, other_bytes, &self.budget.limits, span)
    }

    /// Makes the item's names visible.
    pub fn commit(&mut self, accepted: Accepted) -> Result<Entry, Refusal> {
        let Accepted { span, defined, stated, actions, language, is_definition, nodes, .. } =
            accepted;
        self.holdings.add(nodes, defined.iter().map(|(_, value)| value));
        let (mut subjects, mut replies) = (Vec::new(), Vec::new());
        for action in &actions {
            match action {
                Action::Print(Fragment { term, .. })
                | Action::Render(Fragment { term, .. })
                | Action::Run(term) => {
                    self.add_program(term, &mut subjects);
                }
                Action::Write(_) => {}
            }
        }
        for (Defined { name, type_text, standings, .. }, value) in defined {
            replies.push(self.reply(Some(&name), type_text, &value, &mut subjects)?);
            self.scope.insert(name, Binding::Known(value, standings));
        }
        if let Some((Stated { type_text, sort }, value)) = stated {
            replies.push(self.reply(None, type_text, &value, &mut subjects)?);
            let bare = sort.filter(|&sort| sort != Sort::Program && !is_definition);
            if let (Some(sort), Value::Term(term)) = (bare, value) {
                subjects.push(Fragment { language, sort, indent: 0, term });
            }
        }
        Ok(Entry { phrase: Some(Phrase { span, actions, replies }), subjects })
    }

    /// The toplevel's answer for `value`, whose programs are added to `subjects`.
    fn reply(
        &mut self,
        name: Option<&str>,
        type_text: String,
        value: &Value,
        subjects: &mut Vec<Fragment>,
    ) -> Result<Reply, Refusal> {
        let value = match value {
            Value::Term(term) => {
                if type_text.contains(Sort::Program.type_name()) {
                    self.add_programs_within(term, subjects)?;
                }
                Shown::Value(term.clone())
            }
            Value::Text(pieces) => {
                Shown::Text(crate::ocaml::eval::copy_text(pieces, &mut self.budget)?)
            }
            Value::Function(_) => Shown::Function,
        };
        Ok(Reply { name: name.map(str::to_owned), type_text, value })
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
        if matches!(term.constructor(), Some(("Prog", _))) && self.programs.insert(term) {
            subjects.push(Fragment::program(term.clone()));
        }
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

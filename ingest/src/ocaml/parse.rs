//! Turns the grammar's matches into a syntax tree, one top-level item at a time.

use std::borrow::Cow;
use std::cell::RefCell;
use std::sync::LazyLock;

use pest::pratt_parser::{Assoc, Op, PrattParser};
use smallvec::{SmallVec, smallvec};

use super::grammar::{Input, Rule};
use super::lexer::{Kind, Token};
use super::literal;
use super::syntax_error::{NOTATION, lexical_fault, mend, outside_notation, unexpected};
use super::tree::{Form, Item, NodeId, Tree};
use crate::term::excerpt::quote;
use crate::term::limits::{MOST_WARNINGS, Refusal};
use crate::{Diagnostic, PrintLimits, ReadLimits, Span, with_stack};

/// OCaml's precedences, loosest first.
static OPERATORS: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    PrattParser::new()
        .op(Op::postfix(Rule::alias))
        .op(Op::infix(Rule::either, Assoc::Left))
        .op(Op::infix(Rule::comma, Assoc::Left))
        .op(Op::infix(Rule::disjunction, Assoc::Right))
        .op(Op::infix(Rule::conjunction, Assoc::Right))
        .op(Op::infix(Rule::comparison, Assoc::Left))
        .op(Op::infix(Rule::concatenation, Assoc::Right))
        .op(Op::infix(Rule::cons, Assoc::Right))
        .op(Op::infix(Rule::sum, Assoc::Left))
        .op(Op::infix(Rule::product, Assoc::Left))
        .op(Op::infix(Rule::power, Assoc::Right))
        .op(Op::prefix(Rule::negate))
});

fn is_operator(rule: Rule) -> bool {
    use Rule::*;
    matches!(rule, alias | either | disjunction | conjunction | comparison | concatenation)
        || matches!(rule, cons | sum | product | power | negate)
}

fn is_atom(rule: Rule) -> bool {
    rule != Rule::comma && !is_operator(rule)
}

/// What should have stood where `rule` matched, if it is one of the `no_…` rules.
fn wanted(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::no_term => "a term",
        Rule::no_name => "a name",
        Rule::no_pattern => "a pattern",
        Rule::no_type => "a type",
        Rule::no_module => "the name of a module",
        Rule::no_directive => "the name of a directive, as in `#use`",
        Rule::no_terminator => "`;;`",
        Rule::no_paren => "`,` or `)`",
        Rule::no_bracket => "`;` or `]`",
        Rule::no_equals => "`=`",
        Rule::no_arrow => "`->`",
        Rule::no_end => "`end`",
        Rule::no_in => "`in`",
        Rule::no_with => "`with`",
        Rule::no_then => "`then`",
        Rule::no_to => "`to` or `downto`",
        Rule::no_do => "`do`",
        Rule::no_done => "`done`",
        _ => return None,
    })
}

/// The first item of some tokens.
pub(crate) struct Parsed {
    pub item: Item,
    /// Up to the end of the last token that it takes.
    pub span: Span,
    /// Warnings about the parentheses that were dropped or supplied.
    pub mends: Vec<Diagnostic>,
}

/// Parses the first item of `tokens` into `tree`.
pub(crate) fn parse(
    text: &str,
    tokens: &[Token],
    limits: &ReadLimits,
    tree: &mut Tree,
) -> Result<Parsed, Refusal> {
    tree.clear();
    let (Some(first), Some(last)) = (tokens.first(), tokens.last()) else {
        return Ok(Parsed { item: Item::Ignored, span: Span::default(), mends: Vec::new() });
    };
    if let Some(unclosed) = lexical_fault(text, *last) {
        return Err(unclosed.into());
    }
    // Closing it would make a `()` that nobody wrote.
    if last.kind == Kind::OpenParen {
        let end = Span::new(last.span.end(), last.span.end());
        return Err(Diagnostic::error(end, "the phrase ends right after a `(`").into());
    }
    let whole = first.span.to(last.span);
    let Screened { tokens, mut surplus, levels } = screen(text, tokens, limits)?;
    let input = Input::new(text, &tokens);
    let mut builder = Builder::new(text, &tokens, &input, limits, tree);
    let (item, end) = match tokens.is_empty() {
        true => (Item::Ignored, whole.end()),
        false => {
            let pair =
                input.parse(Rule::item, levels, limits.nesting).and_then(|mut all| all.next());
            let pair = pair.ok_or_else(|| limits.too_deep(first.span))?;
            let end = input.span(&pair).end();
            (builder.item(pair)?, end)
        }
    };

    let next = tokens.get(tokens.partition_point(|token| token.span.start() < end));
    surplus.retain(|run| next.is_none_or(|next| *run < next.span));
    let end = surplus.last().map_or(end, |run| run.end().max(end));
    let dropped = |&run: &Span| match run.of(text).matches(')').count() {
        1 => mend(run, "this `)` has no `(` to close", "remove it"),
        count => mend(run, format!("these {count} `)` have no `(` to close"), "remove them"),
    };
    let mut mends = Vec::from_iter(surplus.iter().take(MOST_WARNINGS + 1).map(dropped));
    if builder.missing > 0 {
        let verb = if builder.missing == 1 { "is" } else { "are" };
        let slip = format!("{} `)` {verb} missing at the end of this phrase", builder.missing);
        mends.push(mend(Span::new(end, end), slip, "close every `(`"));
    }
    Ok(Parsed { item, span: Span::new(whole.start(), end), mends })
}

/// The last node of what `rule`, one of the grammar's declarations, makes of `tokens`.
pub(super) fn declaration(
    rule: Rule,
    text: &str,
    tokens: &[Token],
    limits: &ReadLimits,
    tree: &mut Tree,
) -> Option<NodeId> {
    let input = Input::new(text, tokens);
    let pair = input.parse(rule, 0, limits.nesting)?.next_back()?;
    let span = input.span(&pair);
    Builder::new(text, tokens, &input, limits, tree).node(pair, span).ok()
}

struct Screened<'a> {
    tokens: Cow<'a, [Token]>,
    /// The runs of `)` that close nothing, which are left out of the tokens.
    surplus: Vec<Span>,
    /// How deeply the brackets nest.
    levels: usize,
}

/// Finds what the tokens alone show, before pest spends stack and memory on them.
fn screen<'a>(
    text: &str,
    tokens: &'a [Token],
    limits: &ReadLimits,
) -> Result<Screened<'a>, Refusal> {
    let (mut kept, mut surplus) = (None::<Vec<Token>>, Vec::<Span>::new());
    // A `)` cannot close a `(` outside its list.
    let (mut parens, mut parens_outside) = (0, Vec::new());
    let (mut depth, mut levels, mut size) = (0usize, 0, 0);
    for (index, &token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::CloseParen if parens == 0 => {
                kept.get_or_insert_with(|| tokens[..index].to_vec());
                match surplus.last_mut() {
                    Some(run) if run.end() == tokens[index - 1].span.end() => {
                        *run = run.to(token.span);
                    }
                    _ => surplus.push(token.span),
                }
                continue;
            }
            Kind::CloseParen => (parens, depth) = (parens - 1, depth - 1),
            Kind::OpenParen => (parens, depth) = (parens + 1, depth + 1),
            Kind::OpenBracket => {
                parens_outside.push(std::mem::take(&mut parens));
                depth += 1;
            }
            Kind::CloseBracket => {
                if let Some(outside) = parens_outside.pop() {
                    (parens, depth) = (outside, depth - parens - 1);
                }
            }
            Kind::OtherKeyword | Kind::Define | Kind::Enclose => {
                return Err(outside_notation(text, token).into());
            }
            Kind::Comma | Kind::Semicolon => {}
            _ => size += 1,
        }
        levels = levels.max(depth);
        if depth > limits.nesting {
            return Err(limits.too_deep(token.span));
        } else if size > limits.syntax_size() {
            return Err(limits.too_large(token.span));
        } else if let Some(kept) = &mut kept {
            kept.push(token);
        }
    }
    Ok(Screened { tokens: kept.map_or(tokens.into(), Cow::Owned), surplus, levels })
}

type Pair<'a> = pest::iterators::Pair<'a, Rule>;
type Nodes = SmallVec<[NodeId; 4]>;
type Built = Result<NodeId, Refusal>;

/// One node, or the items so far of a tuple, with the place of their text and its parentheses.
type Operand = (Nodes, Span);

struct Builder<'a> {
    text: &'a str,
    tokens: &'a [Token],
    input: &'a Input,
    limits: &'a ReadLimits,
    tree: &'a mut Tree,
    depth: usize,
    /// How many `)` were wanted after the last token.
    missing: usize,
}

impl<'a> Builder<'a> {
    fn new(
        text: &'a str,
        tokens: &'a [Token],
        input: &'a Input,
        limits: &'a ReadLimits,
        tree: &'a mut Tree,
    ) -> Self {
        Builder { text, tokens, input, limits, tree, depth: 0, missing: 0 }
    }

    fn item(&mut self, pair: Pair) -> Result<Item, Refusal> {
        let (rule, span) = (pair.as_rule(), self.input.span(&pair));
        let shows_value = pair.clone().into_inner().any(|part| part.as_rule() == Rule::shown);
        let children = self.children(pair)?;
        let written = |node| self.tree.span(node).of(self.text);
        Ok(match (rule, &children[..]) {
            (Rule::definition, &[bindings]) => Item::Definition(bindings),
            (Rule::definition, _) => Item::Expression(self.tree.add(Form::Let, span, &children)),
            (Rule::statement, _) => Item::Expression(self.sequence(span, &children)),
            (Rule::reply, &[ref name @ .., ty, value]) if shows_value => {
                let value = self.tree.add(Form::Annotated, span, &[value, ty]);
                let &[name] = name else { return Ok(Item::Expression(value)) };
                let binding = self.tree.add(Form::Binding, span, &[name, value]);
                Item::Definition(self.tree.add(Form::Bindings, span, &[binding]))
            }
            (Rule::directive, &[name, value]) if self.tree.form(value) == Form::Integer => {
                let set = |own| literal::integer(written(value)).filter(|_| written(name) == own);
                Item::Directive(PrintLimits::new(set("print_depth"), set("print_length")))
            }
            _ => Item::Ignored,
        })
    }

    fn children(&mut self, pair: Pair) -> Result<Nodes, Refusal> {
        let mut nodes = Nodes::new();
        for child in pair.clone().into_inner() {
            match child.as_rule() {
                Rule::recursive | Rule::downwards | Rule::path | Rule::module => {}
                Rule::label | Rule::type_alias | Rule::universal => {}
                Rule::open => _ = self.children(child)?,
                Rule::no_paren if child.as_str().is_empty() => self.missing += 1,
                Rule::no_bracket | Rule::no_end if child.as_str().is_empty() => {
                    return Err(self.never_closed(&pair));
                }
                _ => {
                    let span = self.input.span(&child);
                    nodes.push(self.node(child, span)?);
                }
            }
        }
        Ok(nodes)
    }

    #[cold]
    fn never_closed(&self, pair: &Pair) -> Refusal {
        let (opener, closer) =
            if pair.as_rule() == Rule::block { ("begin", "end") } else { ("[", "]") };
        let opening = self.tokens[self.token_at(self.input.span(pair))].span;
        let fault = Diagnostic::error(opening, format!("this `{opener}` is never closed"));
        fault.with_help(format!("add `{closer}` where it should end")).into()
    }

    fn token_at(&self, span: Span) -> usize {
        self.tokens.partition_point(|token| token.span.end() <= span.start())
    }

    #[inline]
    fn node(&mut self, pair: Pair, span: Span) -> Built {
        let form = match pair.as_rule() {
            Rule::constructor | Rule::cons => Form::Constructor,
            Rule::string | Rule::quoted_string | Rule::curly_string => Form::String,
            Rule::integer => Form::Integer,
            Rule::float => Form::Float,
            Rule::character => Form::Character,
            Rule::wildcard => Form::Wildcard,
            Rule::type_name => Form::TypeName,
            Rule::type_variable => Form::TypeVariable,
            Rule::other_type => Form::OtherType,
            Rule::expression | Rule::pattern | Rule::shown => return self.operation(pair, span),
            rule if rule == Rule::name || is_operator(rule) => Form::Name,
            _ => return with_stack(|| self.branch(pair, span)),
        };
        Ok(self.tree.add(form, span, &[]))
    }

    fn descend(&mut self, levels: usize, span: Span) -> Result<(), Refusal> {
        self.depth += levels;
        if self.depth > self.limits.nesting { Err(self.limits.too_deep(span)) } else { Ok(()) }
    }

    fn branch(&mut self, pair: Pair, span: Span) -> Built {
        use Rule::*;
        let rule = pair.as_rule();
        if let Some(wanted) = wanted(rule) {
            return Err(unexpected(self.text, self.tokens, self.token_at(span), wanted).into());
        }
        let levels = match rule {
            body | bindings | arm | annotation | type_product | type_group => 0,
            // Each parameter makes a function, and each name in `int list list` a type.
            binding | lambda | type_application => {
                pair.clone().into_inner().len().saturating_sub(2)
            }
            _ => 1,
        };
        self.descend(levels, span)?;
        let children = self.children(pair.clone())?;
        self.depth -= levels;
        match (rule, &children[..]) {
            (group, &[only]) => Ok(only),
            _ => self.assemble(&pair, span, &children),
        }
    }

    #[inline(never)]
    fn assemble(&mut self, pair: &Pair, span: Span, children: &[NodeId]) -> Built {
        let has = |rule| pair.clone().into_inner().any(|part| part.as_rule() == rule);
        let form = match (pair.as_rule(), children) {
            (Rule::group | Rule::pattern_group, &[ref items @ .., ty]) if has(Rule::annotation) => {
                let inner = self.sequence(span, items);
                return Ok(self.tree.add(Form::Annotated, span, &[inner, ty]));
            }
            (Rule::group | Rule::pattern_group | Rule::block | Rule::body | Rule::index, _) => {
                return Ok(self.sequence(span, children));
            }
            (Rule::qualified, &[inner]) => return self.qualified(pair, inner),
            (Rule::lambda, &[ref parameters @ .., body]) => {
                return Ok(self.function(span, parameters, body));
            }
            (Rule::binding, &[pattern, ref middle @ .., mut body]) => {
                let (parameters, result) =
                    middle.split_at(middle.len() - usize::from(has(Rule::annotation)));
                // It is valid OCaml, but no one means a page number for a parameter.
                let spans = parameters.iter().map(|&parameter| self.tree.span(parameter));
                if let Some(at) = spans
                    .map(|span| self.token_at(span))
                    .find(|&at| self.tokens[at].is_lone_number(self.text))
                {
                    return Err(unexpected(self.text, self.tokens, at, "`=`").into());
                }
                if let &[ty] = result {
                    body = self.tree.add(Form::Annotated, self.tree.span(body), &[body, ty]);
                }
                let value = self.function(span, parameters, body);
                return Ok(self.tree.add(Form::Binding, span, &[pattern, value]));
            }
            (Rule::type_application, &[first, ref names @ ..]) => {
                return Ok(self.applied_type(first, names));
            }
            (
                Rule::annotation | Rule::type_expression | Rule::type_product | Rule::type_group,
                &[only],
            ) => return Ok(only),
            (Rule::list | Rule::pattern_list, _) => Form::List,
            (Rule::let_in, _) => Form::Let,
            (Rule::bindings, _) if has(Rule::recursive) => Form::RecursiveBindings,
            (Rule::bindings, _) => Form::Bindings,
            (Rule::function, _) => Form::Function,
            (Rule::matching, _) => Form::Match,
            (Rule::arm, _) => {
                let left = pair.clone().into_inner().nth_back(1);
                let span = left.map_or(span, |left| span.to(self.input.span(&left)));
                return Ok(self.tree.add(Form::Arm, span, children));
            }
            (Rule::conditional, _) => Form::If,
            (Rule::for_loop, _) if has(Rule::downwards) => Form::ForDown,
            (Rule::for_loop, _) => Form::For,
            (Rule::assertion, _) => Form::Assert,
            (Rule::signed, _) => Form::Negate,
            (Rule::range, _) => Form::Range,
            (Rule::type_expression, _) => Form::TypeArrow,
            (Rule::type_product, _) => Form::TypeTuple,
            (Rule::type_group | Rule::arguments, _) => Form::Arguments,
            (Rule::variant, _) => Form::Variant,
            (Rule::case, _) => Form::Case,
            (Rule::result, _) => Form::Result,
            (Rule::record, _) => Form::Record,
            _ => Form::Field,
        };
        Ok(self.tree.add(form, span, children))
    }

    /// `()`, one expression, or several with `;` between them.
    fn sequence(&mut self, span: Span, items: &[NodeId]) -> NodeId {
        match *items {
            [] => self.tree.add(Form::Tuple, span, &[]),
            [only] => only,
            [first, .., last] => {
                let span = self.tree.span(first).to(self.tree.span(last));
                self.tree.add(Form::Sequence, span, items)
            }
        }
    }

    /// One function of one arm for each parameter.
    fn function(&mut self, span: Span, parameters: &[NodeId], body: NodeId) -> NodeId {
        parameters.iter().rfold(body, |body, &parameter| {
            let arm = self.tree.add(Form::Arm, self.tree.span(parameter), &[parameter, body]);
            self.tree.add(Form::Function, span, &[arm])
        })
    }

    fn applied_type(&mut self, first: NodeId, names: &[NodeId]) -> NodeId {
        names.iter().fold(first, |ty, &name| {
            let is_group = self.tree.form(ty) == Form::Arguments;
            let arguments = if is_group { self.tree.children(ty).to_vec() } else { vec![ty] };
            self.tree.add(Form::TypeName, self.tree.span(name), &arguments)
        })
    }

    fn qualified(&mut self, pair: &Pair, inner: NodeId) -> Built {
        let modules = pair.clone().into_inner().filter(|part| part.as_rule() == Rule::module);
        let path = modules.last().map(|module| self.input.span(&module)).unwrap_or_default();
        let module = self.tokens[self.token_at(path)].span;
        match (module.of(self.text), self.tree.form(inner)) {
            ("Small21" | "Small20", _) => Ok(inner),
            (_, Form::Name) => {
                let module = self.tree.add(Form::Constructor, module, &[]);
                Ok(self.tree.add(Form::Qualified, self.input.span(pair), &[module, inner]))
            }
            ("List" | "Printf" | "Stdlib", _) => Ok(inner),
            _ => {
                let message =
                    format!("the module `{}` is outside the notation", quote(self.text, module));
                Err(Diagnostic::error(module, message).with_help(NOTATION).into())
            }
        }
    }

    /// An expression or a pattern: runs of atoms, with operators and commas between them.
    fn operation(&mut self, pair: Pair, span: Span) -> Built {
        let depth = self.depth;
        let mut operands = SmallVec::<[(NodeId, Span); 4]>::new();
        let (mut atoms, mut place) = (Nodes::new(), span);
        for part in pair.clone().into_inner() {
            let rule = part.as_rule();
            if is_atom(rule) {
                let own = self.input.span(&part);
                place = if atoms.is_empty() { own } else { place.to(own) };
                let mut atom = self.node(part, own)?;
                if rule == Rule::index {
                    let parts = [atoms.pop().unwrap_or(atom), atom];
                    atom = self.tree.add(Form::Index, self.tree.span(parts[0]).to(own), &parts);
                }
                atoms.push(atom);
                continue;
            }
            if !atoms.is_empty() {
                operands.push((join(self.tree, Form::Apply, &atoms, place), place));
                atoms.clear();
            }
            self.descend(usize::from(rule != Rule::comma), span)?;
            if rule == Rule::alias {
                operands.extend(self.children(part)?.into_iter().map(|name| (name, span)));
            }
        }
        if !atoms.is_empty() {
            operands.push((join(self.tree, Form::Apply, &atoms, place), place));
        }
        let has_operators = std::mem::replace(&mut self.depth, depth) > depth;
        let (items, span) = match has_operators {
            true => self.by_precedence(pair, operands.into_iter()),
            false => (operands.iter().map(|&(node, _)| node).collect(), span),
        };
        Ok(join(self.tree, Form::Tuple, &items, span))
    }

    /// `operands` has the node for each run of atoms in `pair`, and for each name after `as`.
    #[inline(never)]
    fn by_precedence(
        &mut self,
        pair: Pair,
        operands: impl Iterator<Item = (NodeId, Span)>,
    ) -> Operand {
        // The first atom of a run stands for all of it.
        let mut steps = Vec::from_iter(pair.into_inner());
        steps.dedup_by(|next, first| is_atom(next.as_rule()) && is_atom(first.as_rule()));
        // The Pratt parser recurses once for each operator that groups to the right.
        let stack = (steps.len() + 256) * 512;
        let (input, tree, operands) =
            (self.input, RefCell::new(&mut *self.tree), RefCell::new(operands));
        let next = || {
            let operand = operands.borrow_mut().next();
            operand.map_or_else(Operand::default, |(node, span)| (smallvec![node], span))
        };
        let close =
            |(items, span): Operand| join(&mut tree.borrow_mut(), Form::Tuple, &items, span);
        let add = |form, span, children: &[NodeId]| -> Operand {
            (smallvec![tree.borrow_mut().add(form, span, children)], span)
        };
        let mut parser = (OPERATORS.map_primary(|_| next()))
            .map_prefix(|sign, right| {
                add(Form::Negate, input.span(&sign).to(right.1), &[close(right)])
            })
            .map_postfix(|left, alias| {
                add(Form::Alias, left.1.to(input.span(&alias)), &[close(left), close(next())])
            })
            .map_infix(|mut left, operator, right| {
                let (span, right) = (left.1.to(right.1), close(right));
                match operator.as_rule() {
                    Rule::comma => {
                        left.0.push(right);
                        (left.0, span)
                    }
                    Rule::cons => add(Form::Cons, span, &[close(left), right]),
                    Rule::either => add(Form::Either, span, &[close(left), right]),
                    _ => {
                        let name = close(add(Form::Name, input.span(&operator), &[]));
                        add(Form::Infix, span, &[name, close(left), right])
                    }
                }
            });
        stacker::maybe_grow(stack, stack, || parser.parse(steps.into_iter()))
    }
}

/// The only one of `nodes`, or a `form` over them.
#[inline]
fn join(tree: &mut Tree, form: Form, nodes: &[NodeId], span: Span) -> NodeId {
    if let &[only] = nodes { only } else { tree.add(form, span, nodes) }
}

//! The outline of any OCaml file: its top-level items, the names that they bind, and the
//! types and exceptions that they declare. Whether the file is valid is left to the compiler.
//!
//! ```
//! use small21_ingest::outline::{ItemKind, items};
//!
//! let text = "let rec size (_ : int) = 0 and unit = () #use \"tests.ml\";;";
//! let items = items(text.as_bytes());
//! let ItemKind::Let { bindings, .. } = &items[0].kind else { panic!() };
//! assert_eq!(&text[bindings[1].names[0].range()], "unit");
//! assert!(matches!(items[1].kind, ItemKind::Directive { .. }));
//! ```

use std::ops::Range;

use super::grammar::Rule;
use super::lexer::{Kind, Lexer, Token};
use super::segment::Segments;
use super::tree::{Form, NodeId, Tree};
use super::{literal, parse};
use crate::{ReadLimits, Span};

/// Modules nested more deeply than this are not looked into.
const MOST_MODULES: usize = 8;
/// A type that nests more deeply than this is opaque, so that callers can recurse over types.
const MOST_LEVELS: usize = 256;

/// A definition, an expression or a directive.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Item {
    /// What it is.
    pub kind: ItemKind,
    /// Where it is, without its `;;`.
    pub span: Span,
    /// Its tokens, without comments. Never empty.
    pub tokens: Vec<Span>,
}

/// What an [`Item`] is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are named after OCaml's syntax")]
pub enum ItemKind {
    /// `let … and …`, with no `in`.
    Let { recursive: bool, bindings: Vec<Binding> },
    /// An expression, `let … in …` included.
    Expression,
    /// `type … and …`.
    Types { recursive: bool, declarations: Vec<TypeDeclaration> },
    /// `exception …`, or `type exn += …`.
    Exceptions(Vec<Case>),
    /// `module Name … = …`, with the items of its `struct` if it has one.
    Module { name: String, is_functor: bool, items: Vec<Item> },
    /// `open` or `include`, with the module's dotted path.
    Open(String),
    /// `#name argument`. A string's escapes are resolved.
    Directive { name: String, argument: Option<Vec<u8>> },
    /// Anything else, such as `external`, `class` or `module type`.
    Other,
}

/// One part of `let … and …`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Binding {
    /// The names and operators that it binds.
    pub names: Vec<Span>,
    /// Whether it has parameters before its `=`.
    pub has_parameters: bool,
    /// The offset just after its `=`.
    pub value_start: usize,
}

/// One part of `type … and …`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TypeDeclaration {
    /// The type's name.
    pub name: String,
    /// Its variables, such as `'a`.
    pub parameters: Vec<String>,
    /// What follows its `=`.
    pub definition: Definition,
}

/// The right side of a type's declaration.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Definition {
    /// Another type, which is opaque if this one is abstract or beyond what we read.
    Alias(TypeExpression),
    /// Constructors.
    Variant(Vec<Case>),
    /// The names of the fields, and their types.
    Record(Vec<String>, Vec<TypeExpression>),
}

/// A constructor of a variant, or an exception.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// Its name.
    pub name: String,
    /// Its arguments. `C of (a * b)` has one, a tuple.
    pub arguments: Vec<TypeExpression>,
    /// The names of the arguments, if they are an inline record.
    pub fields: Option<Vec<String>>,
}

/// A type as it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TypeExpression {
    /// `'a`.
    Variable(String),
    /// A name, perhaps after modules as in `M.t`, and its arguments.
    Named(String, Vec<TypeExpression>),
    /// `a * b`.
    Tuple(Vec<TypeExpression>),
    /// `a -> b`.
    Function,
    /// Any other type.
    Opaque,
}

/// `# 12 "file"`, which renumbers the lines after it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LineDirective {
    /// Where it is, up to the end of its line.
    pub span: Span,
    /// The number of the next line.
    pub line: usize,
    /// The file that the next line is said to be in.
    pub file: String,
}

/// The items of a file, in order. The file may be in any encoding that extends ASCII:
/// in the names that come back, each byte is one character.
pub fn items(bytes: &[u8]) -> Vec<Item> {
    Outliner::new(bytes).items(0..bytes.len(), 0)
}

/// The line directives of a file, in order.
pub fn line_directives(bytes: &[u8]) -> Vec<LineDirective> {
    let outliner = Outliner::new(bytes);
    let directive = |Token { span, .. }| {
        let written = outliner.string(span);
        let mut parts = written.strip_prefix('#')?.split('"');
        let line = parts.next()?.trim().parse().ok()?;
        Some(LineDirective { span, line, file: parts.next()?.to_owned() })
    };
    let comments = Lexer::new(&outliner.text).filter(|token| token.kind == Kind::Comment);
    comments.filter_map(directive).collect()
}

/// The tokens outside all brackets and all `let … in`, with their indices. Those that open
/// and close the outermost ones count as outside.
fn outermost<'a>(text: &'a str, tokens: &'a [Token]) -> impl Iterator<Item = (usize, Token)> {
    let (mut brackets, mut lets) = (0, 0);
    tokens.iter().copied().enumerate().filter(move |(_, token)| {
        let before = brackets + lets;
        match token.span.of(text) {
            "(" | "[" | "[|" | "{" | "begin" | "struct" | "sig" | "object" => brackets += 1,
            ")" | "]" | "|]" | "}" | "end" if brackets > 0 => brackets -= 1,
            "let" if brackets == 0 => lets += 1,
            "in" if brackets == 0 && lets > 0 => lets -= 1,
            _ => {}
        }
        before.min(brackets + lets) == 0
    })
}

/// The stretches of `tokens` between the outermost `and`s.
fn conjuncts<'a>(text: &str, tokens: &'a [Token]) -> Vec<&'a [Token]> {
    let ands = outermost(text, tokens).filter(|(_, token)| token.kind == Kind::And);
    let ends = ands.map(|(index, _)| index).chain([tokens.len()]);
    let mut start = 0;
    ends.map(|end| &tokens[std::mem::replace(&mut start, end + 1)..end]).collect()
}

/// `tokens` less their attributes, such as `[@@deriving show]`.
fn without_attributes(text: &str, mut tokens: &[Token]) -> Vec<Token> {
    let mut kept = Vec::new();
    while let [first, rest @ ..] = tokens {
        let has_sign = rest.first().is_some_and(|sign| sign.span.of(text).starts_with('@'));
        tokens = match first.kind == Kind::OpenBracket && has_sign {
            true => outermost(text, tokens).nth(1).map_or(&[], |(close, _)| &tokens[close + 1..]),
            false => {
                kept.push(*first);
                rest
            }
        };
    }
    kept
}

/// The bindings of the item that `tokens` make, if it is a `let` with no `in`.
pub(crate) fn bindings(text: &str, tokens: &[Token]) -> Option<Vec<Binding>> {
    let [Token { kind: Kind::Let, .. }, rest @ ..] = tokens else { return None };
    if outermost(text, tokens).nth(1).is_some() {
        return None;
    }
    let binding = |tokens: &[Token]| {
        let (equals, sign) = outermost(text, tokens).find(|(_, it)| it.kind == Kind::Equal)?;
        let mut left = without_attributes(text, &tokens[..equals]);
        left.retain(|token| token.span.of(text) != "rec");
        let (name, after) = match &left[..] {
            [name, after @ ..] if name.kind == Kind::Name => (Some(name), after),
            [open, name, close, after @ ..]
                if (open.kind, close.kind) == (Kind::OpenParen, Kind::CloseParen)
                    && name.kind != Kind::Underscore =>
            {
                (Some(name), after)
            }
            _ => (None, &[][..]),
        };
        let (names, has_parameters) = match (name, after.first().map(|next| next.span.of(text))) {
            (None, _) | (_, Some("," | "::" | "|" | "as")) => (pattern_names(text, &left), false),
            (Some(name), next) => (vec![name.span], !matches!(next, None | Some(":" | ":>"))),
        };
        Some(Binding { names, has_parameters, value_start: sign.span.end() })
    };
    Some(conjuncts(text, rest).into_iter().filter_map(binding).collect())
}

/// The names in a pattern, apart from those of types and of a record's fields.
fn pattern_names(text: &str, tokens: &[Token]) -> Vec<Span> {
    let (mut names, mut depth, mut annotation_depth) = (Vec::new(), 0, None);
    for token in tokens {
        match token.span.of(text) {
            "(" => depth += 1,
            ")" => {
                annotation_depth.take_if(|own| *own == depth);
                depth -= 1;
            }
            ":" => _ = annotation_depth.get_or_insert(depth),
            "=" => _ = names.pop(),
            _ if token.kind == Kind::Name && annotation_depth.is_none() => names.push(token.span),
            _ => {}
        }
    }
    names
}

struct Outliner<'a> {
    bytes: &'a [u8],
    /// The same with a letter for each byte outside ASCII, so that offsets stay as they are.
    text: String,
    limits: ReadLimits,
}

impl Outliner<'_> {
    fn new(bytes: &[u8]) -> Outliner<'_> {
        let ascii = |&byte: &u8| if byte.is_ascii() { char::from(byte) } else { 'z' };
        let limits =
            ReadLimits { nesting: MOST_LEVELS, term_size: usize::MAX, ..Default::default() };
        Outliner { bytes, text: bytes.iter().map(ascii).collect(), limits }
    }

    fn string(&self, span: Span) -> String {
        self.bytes[span.range()].iter().copied().map(char::from).collect()
    }

    fn items(&self, part: Range<usize>, modules: usize) -> Vec<Item> {
        let segments = Segments::within(&self.text, part, self.limits).map_while(Result::ok);
        let item = |tokens: &[Token]| {
            let span = tokens.first()?.span.to(tokens.last()?.span);
            let kind = self.kind(tokens, modules).unwrap_or(ItemKind::Other);
            Some(Item { kind, span, tokens: tokens.iter().map(|token| token.span).collect() })
        };
        segments.filter_map(|segment| item(&segment.tokens)).collect()
    }

    fn kind(&self, all: &[Token], modules: usize) -> Option<ItemKind> {
        let text = &self.text;
        let tokens = without_attributes(text, all);
        let word = |index: usize| tokens.get(index).map_or("", |token| token.span.of(text));
        Some(match [0, 1, 2].map(word) {
            ["let", second, _] => bindings(text, all).map_or(ItemKind::Expression, |bindings| {
                ItemKind::Let { recursive: second == "rec", bindings }
            }),
            ["type", "exn", "+="] => self.exceptions(&tokens[3..])?,
            ["exception", ..] => self.exceptions(&tokens[1..])?,
            ["type", second, _] => {
                let members = conjuncts(text, &tokens[1..]).into_iter();
                let declarations = members.filter_map(|member| self.declaration(member)).collect();
                ItemKind::Types { recursive: second != "nonrec", declarations }
            }
            ["module", ..] => self.module(&tokens[1..], modules)?,
            ["open" | "include", ..] => {
                let path = tokens[1..].iter().filter(|token| token.span.of(text) != "!");
                let is_path =
                    path.clone().all(|it| matches!(it.kind, Kind::Constructor | Kind::Dot));
                ItemKind::Open(is_path.then(|| path.map(|it| self.string(it.span)).collect())?)
            }
            ["#", ..] => ItemKind::Directive {
                name: self.string(tokens.get(1)?.span),
                argument: tokens.get(2).map(|&argument| self.argument(argument)),
            },
            ["external" | "class" | "", ..] => return None,
            _ => ItemKind::Expression,
        })
    }

    fn argument(&self, token: Token) -> Vec<u8> {
        let bytes = &self.bytes[token.span.range()];
        match (token.kind, str::from_utf8(bytes)) {
            (Kind::String, Ok(written)) => literal::string(written).unwrap_or_default().into(),
            (Kind::String, Err(_)) => bytes[1..bytes.len() - 1].to_vec(),
            _ => bytes.to_vec(),
        }
    }

    /// What follows `module`.
    fn module(&self, tokens: &[Token], modules: usize) -> Option<ItemKind> {
        let [name, second, ..] = tokens else { return None };
        let name = (name.kind == Kind::Constructor).then(|| self.string(name.span))?;
        let outer = Vec::from_iter(outermost(&self.text, tokens).map(|(_, token)| token));
        let is = |token: &Token, word| token.span.of(&self.text) == word;
        let is_functor = is(second, "(") || outer.iter().any(|token| is(token, "functor"));
        let items = match outer[..] {
            [.., open, close] if is(&open, "struct") && modules < MOST_MODULES => {
                self.items(open.span.end()..close.span.start(), modules + 1)
            }
            _ => Vec::new(),
        };
        Some(ItemKind::Module { name, is_functor, items })
    }

    fn exceptions(&self, tokens: &[Token]) -> Option<ItemKind> {
        let tree = &mut Tree::default();
        let cases = parse::declaration(Rule::exceptions, &self.text, tokens, &self.limits, tree)?;
        Some(ItemKind::Exceptions(self.cases(tree, cases)))
    }

    fn declaration(&self, tokens: &[Token]) -> Option<TypeDeclaration> {
        let at = tokens.iter().position(|token| token.kind == Kind::Name)?;
        let (before, name, after) = (&tokens[..at], tokens[at], &tokens[at + 1..]);
        // `type t += A` declares no type.
        if after.first().is_some_and(|sign| sign.span.of(&self.text) == "+=") {
            return None;
        }
        let is_parameter = |it: &&Token| matches!(it.kind, Kind::TypeVariable | Kind::Underscore);
        let parameters =
            Vec::from_iter(before.iter().filter(is_parameter).map(|it| self.string(it.span)));
        let tree = &mut Tree::default();
        let root = parse::declaration(Rule::type_definition, &self.text, after, &self.limits, tree);
        // `C : a -> t` says the same as `C of a`, unless `t` has parameters.
        let is_generalised = !parameters.is_empty() && tree.spans_of(Form::Result).next().is_some();
        let definition = match root.map(|root| (root, tree.form(root))) {
            Some((root, Form::Variant)) if !is_generalised => {
                Definition::Variant(self.cases(tree, root))
            }
            Some((root, Form::Record)) => {
                let (fields, types) = self.record(tree, root);
                Definition::Record(fields, types)
            }
            Some((root, _)) => Definition::Alias(self.type_expression(tree, root)),
            None => Definition::Alias(TypeExpression::Opaque),
        };
        Some(TypeDeclaration { name: self.string(name.span), parameters, definition })
    }

    fn cases(&self, tree: &Tree, variant: NodeId) -> Vec<Case> {
        let case = |&case: &NodeId| {
            let (&name, rest) = tree.children(case).split_first()?;
            let written = rest.first().filter(|&&first| tree.form(first) == Form::Arguments);
            let (fields, arguments) = match written.map_or(&[][..], |&it| tree.children(it)) {
                &[only] if tree.form(only) == Form::Record => {
                    let (fields, types) = self.record(tree, only);
                    (Some(fields), types)
                }
                types => (None, types.iter().map(|&ty| self.type_expression(tree, ty)).collect()),
            };
            Some(Case { name: self.string(tree.span(name)), arguments, fields })
        };
        tree.children(variant).iter().filter_map(case).collect()
    }

    fn record(&self, tree: &Tree, record: NodeId) -> (Vec<String>, Vec<TypeExpression>) {
        let field = |&field: &NodeId| {
            let &[name, ty] = tree.children(field) else { return None };
            Some((self.string(tree.span(name)), self.type_expression(tree, ty)))
        };
        tree.children(record).iter().filter_map(field).unzip()
    }

    fn type_expression(&self, tree: &Tree, node: NodeId) -> TypeExpression {
        let parts =
            || tree.children(node).iter().map(|&it| self.type_expression(tree, it)).collect();
        match tree.form(node) {
            Form::TypeVariable => TypeExpression::Variable(self.string(tree.span(node))),
            Form::TypeName => TypeExpression::Named(self.string(tree.span(node)), parts()),
            Form::TypeTuple => TypeExpression::Tuple(parts()),
            Form::TypeArrow => TypeExpression::Function,
            _ => TypeExpression::Opaque,
        }
    }
}

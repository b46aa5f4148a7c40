//! The syntax tree: expressions, patterns and types in one flat array.

use crate::{PrintLimits, Span};

/// What a node is. The comments list its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Integer,
    Float,
    Character,
    String,
    /// A name or an operator.
    Name,
    /// `List.map`: the module, as a constructor, and the name.
    Qualified,
    Constructor,
    Wildcard,
    /// The function or constructor, then its arguments.
    Apply,
    /// The operator, then its two operands.
    Infix,
    /// `s.[i]`: string and position.
    Index,
    /// The items, or none for `()`.
    Tuple,
    List,
    /// Head and tail.
    Cons,
    Negate,
    Sequence,
    /// [`Form::Bindings`] or [`Form::RecursiveBindings`], and the body.
    Let,
    Bindings,
    RecursiveBindings,
    /// Pattern and value.
    Binding,
    /// The arms.
    Function,
    /// The value, then the arms.
    Match,
    /// Pattern, any guard, and body. The node's text ends before its `->`.
    Arm,
    /// The condition, and one or two branches.
    If,
    /// Counter, first value, last value and body.
    For,
    ForDown,
    Assert,
    /// Expression or pattern, and type.
    Annotated,

    /// `a | b` in a pattern.
    Either,
    /// `pattern as name`.
    Alias,
    /// `'a' .. 'z'`.
    Range,

    /// The type's arguments, if any. The node's text is the name alone.
    TypeName,
    TypeVariable,
    TypeTuple,
    TypeArrow,
    OtherType,

    /// The cases.
    Variant,
    /// The constructor, any [`Form::Arguments`], and any [`Form::Result`].
    Case,
    /// The types, or one record.
    Arguments,
    /// The type after `C : a ->`.
    Result,
    /// The fields.
    Record,
    /// Name and type.
    Field,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NodeId(u32);

#[derive(Clone, Copy)]
struct Node {
    form: Form,
    span: Span,
    first_child: u32,
    child_count: u32,
}

#[derive(Default)]
pub(crate) struct Tree {
    nodes: Vec<Node>,
    children: Vec<NodeId>,
}

impl Tree {
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.children.clear();
    }

    #[inline]
    pub fn add(&mut self, form: Form, span: Span, children: &[NodeId]) -> NodeId {
        let (first_child, child_count) = (self.children.len() as u32, children.len() as u32);
        self.children.extend(children.iter().copied());
        self.nodes.push(Node { form, span, first_child, child_count });
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn form(&self, node: NodeId) -> Form {
        self.nodes[node.0 as usize].form
    }

    #[inline]
    pub fn span(&self, node: NodeId) -> Span {
        self.nodes[node.0 as usize].span
    }

    #[inline]
    pub fn children(&self, node: NodeId) -> &[NodeId] {
        let Node { first_child, child_count, .. } = self.nodes[node.0 as usize];
        &self.children[first_child as usize..][..child_count as usize]
    }

    /// The places of all nodes of one form.
    pub fn spans_of(&self, form: Form) -> impl Iterator<Item = Span> {
        self.nodes.iter().filter(move |node| node.form == form).map(|node| node.span)
    }
}

/// One thing at the top level of a text.
pub(crate) enum Item {
    /// `let … and …`, as [`Form::Bindings`] or [`Form::RecursiveBindings`].
    Definition(NodeId),
    Expression(NodeId),
    /// `#print_depth` or `#print_length`.
    Directive(PrintLimits),
    /// Another directive, an `open`, or a reply that shows no value.
    Ignored,
}

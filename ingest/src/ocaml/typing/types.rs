//! Types with unification and `let`-polymorphism.
//!
//! Types share their parts, so a walk over one can be exponentially longer than
//! the text. Every walk therefore spends from the budget.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::term::limits::{Budget, Refusal};
use crate::with_stack;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TypeId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Former {
    Int,
    String,
    Float,
    Char,
    /// OCaml's own `bool`, which the interpreter hides.
    Truth,
    Variant(&'static str),
    Opaque,
    List,
    Option,
    Tuple,
    Arrow,
    /// The type of `printf` applied to it, and the result of that.
    Format,
}

type Parts = SmallVec<[TypeId; 2]>;

enum Node {
    /// Its level counts the `let`s around the place where it was made.
    Variable(u32),
    Link(TypeId),
    Alias(&'static str, TypeId),
    Formed(Former, Parts),
}

/// The level of a variable that each use replaces by a fresh one.
const GENERIC: u32 = u32::MAX;

/// The type of a name.
#[derive(Clone, Copy)]
pub(crate) struct Scheme {
    pub ty: TypeId,
    pub is_generic: bool,
}

#[derive(Default)]
pub(crate) struct Types {
    nodes: Vec<Node>,
    /// One copy of each type that has no parts, so that most unifications compare two numbers.
    atoms: FxHashMap<Former, TypeId>,
}

impl Types {
    fn add(&mut self, node: Node) -> TypeId {
        self.nodes.push(node);
        TypeId(self.nodes.len() as u32 - 1)
    }

    fn node(&self, ty: TypeId) -> &Node {
        &self.nodes[ty.0 as usize]
    }

    fn set(&mut self, ty: TypeId, node: Node) {
        self.nodes[ty.0 as usize] = node;
    }

    pub fn bytes_held(&self) -> usize {
        size_of_val(&self.nodes[..])
    }

    pub fn variable(&mut self, level: u32) -> TypeId {
        self.add(Node::Variable(level))
    }

    pub fn alias(&mut self, name: &'static str, meaning: TypeId) -> TypeId {
        self.add(Node::Alias(name, meaning))
    }

    pub fn atom(&mut self, former: Former) -> TypeId {
        if let Some(&known) = self.atoms.get(&former) {
            return known;
        }
        let new = self.add(Node::Formed(former, Parts::new()));
        self.atoms.insert(former, new);
        new
    }

    pub fn formed(&mut self, former: Former, parts: &[TypeId]) -> TypeId {
        if parts.is_empty() {
            self.atom(former)
        } else {
            self.add(Node::Formed(former, parts.into()))
        }
    }

    #[inline]
    fn root(&self, mut ty: TypeId) -> TypeId {
        while let Node::Link(next) | Node::Alias(_, next) = self.node(ty) {
            ty = *next;
        }
        ty
    }

    /// The end of the links from `ty`, to which they are all made to point.
    fn shortened(&mut self, mut ty: TypeId) -> TypeId {
        let mut end = ty;
        while let Node::Link(next) = self.node(end) {
            end = *next;
        }
        while let &Node::Link(next) = self.node(ty) {
            self.set(ty, Node::Link(end));
            ty = next;
        }
        end
    }

    /// What `ty` is made of, or `None` while that is unknown.
    #[inline]
    pub fn view(&self, ty: TypeId) -> Option<(Former, &[TypeId])> {
        match self.node(self.root(ty)) {
            Node::Formed(former, parts) => Some((*former, parts)),
            _ => None,
        }
    }

    #[inline]
    pub fn former(&self, ty: TypeId) -> Option<Former> {
        self.view(ty).map(|(former, _)| former)
    }

    /// The name that an annotation gave `ty`, or else the one number that stands for it.
    pub fn identity(&self, mut ty: TypeId) -> Result<&'static str, TypeId> {
        loop {
            match self.node(ty) {
                Node::Link(next) => ty = *next,
                Node::Alias(name, _) => return Ok(name),
                _ => return Err(ty),
            }
        }
    }

    /// How many arguments a function of this type takes.
    pub fn arity(&self, ty: TypeId) -> usize {
        match self.view(ty) {
            Some((Former::Arrow, &[_, result])) => 1 + self.arity(result),
            _ => 0,
        }
    }

    /// Makes the two types equal, and tells whether that could be done.
    pub fn unify(&mut self, a: TypeId, b: TypeId, budget: &mut Budget) -> Result<bool, Refusal> {
        let mut pending = SmallVec::<[(TypeId, TypeId); 4]>::from_slice(&[(a, b)]);
        while let Some((a, b)) = pending.pop() {
            let (a, b) = (self.shortened(a), self.shortened(b));
            let (root_a, root_b) = (self.root(a), self.root(b));
            budget.spend(1)?;
            let fits = match (self.node(root_a), self.node(root_b)) {
                _ if root_a == root_b => true,
                // The younger variable follows the older, which keeps chains of links short.
                (Node::Variable(_), &Node::Variable(level)) if root_a.0 < root_b.0 => {
                    self.link(root_b, level, root_a, budget)?
                }
                (&Node::Variable(level), _) => self.link(root_a, level, b, budget)?,
                (_, &Node::Variable(level)) => self.link(root_b, level, a, budget)?,
                (Node::Formed(former_a, parts_a), Node::Formed(former_b, parts_b)) => {
                    pending.extend(parts_a.iter().copied().zip(parts_b.iter().copied()));
                    former_a == former_b && parts_a.len() == parts_b.len()
                }
                _ => false,
            };
            if !fits {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn link(
        &mut self,
        variable: TypeId,
        level: u32,
        meaning: TypeId,
        budget: &mut Budget,
    ) -> Result<bool, Refusal> {
        let mut is_circular = false;
        self.relevel(meaning, budget, |inner, own| {
            is_circular |= inner == variable;
            own.min(level)
        })?;
        if !is_circular {
            self.set(variable, Node::Link(meaning));
        }
        Ok(!is_circular)
    }

    /// Gives each variable of `ty` the level that `change` says.
    fn relevel(
        &mut self,
        ty: TypeId,
        budget: &mut Budget,
        mut change: impl FnMut(TypeId, u32) -> u32,
    ) -> Result<(), Refusal> {
        let mut pending = SmallVec::<[TypeId; 4]>::from_slice(&[ty]);
        while let Some(ty) = pending.pop() {
            budget.spend(1)?;
            match self.node(ty) {
                &Node::Variable(level) => self.set(ty, Node::Variable(change(ty, level))),
                Node::Link(next) | Node::Alias(_, next) => pending.push(*next),
                Node::Formed(_, parts) => pending.extend_from_slice(parts),
            }
        }
        Ok(())
    }

    /// Makes generic the variables made deeper than `level`. Nothing here is mutable,
    /// so OCaml's value restriction is not needed.
    pub fn generalise(
        &mut self,
        ty: TypeId,
        level: u32,
        budget: &mut Budget,
    ) -> Result<Scheme, Refusal> {
        let mut is_generic = false;
        self.relevel(ty, budget, |_, own| {
            is_generic |= own > level;
            if own > level { GENERIC } else { own }
        })?;
        Ok(Scheme { ty, is_generic })
    }

    pub fn instantiate(
        &mut self,
        scheme: Scheme,
        level: u32,
        budget: &mut Budget,
    ) -> Result<TypeId, Refusal> {
        if !scheme.is_generic {
            return Ok(scheme.ty);
        }
        self.copy(scheme.ty, level, &mut FxHashMap::default(), budget)
    }

    /// A fresh instance of `ty`, which is a type of the library and has a store of its own.
    pub fn import(
        &mut self,
        (store, ty): (&Types, TypeId),
        level: u32,
        variables: &mut FxHashMap<TypeId, TypeId>,
    ) -> TypeId {
        let Some((former, parts)) = store.view(ty) else {
            return *variables.entry(store.root(ty)).or_insert_with(|| self.variable(level));
        };
        let parts: Parts =
            parts.iter().map(|&part| self.import((store, part), level, variables)).collect();
        self.formed(former, &parts)
    }

    fn copy(
        &mut self,
        ty: TypeId,
        level: u32,
        copies: &mut FxHashMap<TypeId, TypeId>,
        budget: &mut Budget,
    ) -> Result<TypeId, Refusal> {
        // A copy is kept, and its walk takes stack.
        const STEPS: usize = 4;
        let root = self.root(ty);
        if let Some(&copy) = copies.get(&root) {
            return budget.spend(1).map(|()| copy);
        }
        budget.spend(STEPS)?;
        let copy = match self.node(root) {
            Node::Variable(GENERIC) => self.variable(level),
            Node::Formed(former, parts) if !parts.is_empty() => {
                let (former, mut parts) = (*former, parts.clone());
                for part in &mut parts {
                    *part = with_stack(|| self.copy(*part, level, copies, budget))?;
                }
                self.add(Node::Formed(former, parts))
            }
            _ => return Ok(ty),
        };
        copies.insert(root, copy);
        Ok(copy)
    }
}

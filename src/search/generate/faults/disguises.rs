//! Small21's values of another type than they claim, in every use that treats them in its own way.

use small21_ingest::{Term, name};

use super::list::List;
use crate::search::generate::builder::Builder;
use crate::search::generate::builder::Site::Statement;
use crate::search::generate::scope::{Kind, Parameter, Returns, Simple};
use crate::search::generate::syntax::{Argument, node, procedure};

/// The type that a value claims, and that of its payload; `None` for an empty one.
type Disguise = (Simple, Returns);

/// Writes a statement that uses `value`, which claims the type `ty`.
type Use = fn(&mut Builder, Simple, Term) -> Term;

const DISGUISES: [Disguise; 4] = [
    (Simple::Int, Some(Simple::Bool)),
    (Simple::Bool, Some(Simple::Int)),
    (Simple::Int, None),
    (Simple::Bool, None),
];

pub(super) fn add(list: &mut List) {
    let mut add = |needs: &[&str], use_it: Use| {
        list.add(Statement, &[&[name::Pcd, name::Apply, name::Return], needs].concat(), move |b| {
            let disguise = b.dice.among(DISGUISES);
            let value = disguised(b, disguise);
            use_it(b, disguise.0, value)
        });
    };
    add(&[], |b, ty, value| {
        let ty = mostly(b, ty);
        node!(Upd, b.place(ty), value)
    });
    add(&[name::BlockS], |b, ty, value| declared(b, name::Var, ty, value));
    add(&[name::BlockS, name::Const], |b, ty, value| declared(b, name::Const, ty, value));
    add(&[name::Value], |b, ty, value| passed(b, Parameter::Value, ty, value));
    add(&[name::Constant], |b, ty, value| passed(b, Parameter::Constant, ty, value));
    add(&[], |b, ty, value| returned(b, ty, node!(Return, value)));
    add(&[name::BlockS], |b, ty, value| {
        let ty = b.dice.among([ty, ty.other()]);
        returned(b, ty, node!(BlockS, node!(ED), node!(Return, value)))
    });
    add(&[name::IfT], |b, _, value| node!(IfT, value, b.assignment()));
    add(&[name::Arrow1], |b, ty, value| {
        node!(Upd, b.place(ty), node!(Arrow1, b.need(Kind::Array(ty, 2)), value))
    });
    add(&[name::Arrow1], |b, ty, value| {
        node!(Upd, node!(Arrow1, b.need(Kind::Array(ty, 2)), value), b.literal(ty))
    });

    add(&[name::IfE], |b, _, value| node!(IfE, value, b.assignment(), b.assignment()));
    add(&[name::WhileDo], |b, _, value| node!(WhileDo, value, b.assignment()));
    add(&[name::For], |b, _, value| node!(For, node!(ES), value, node!(ES), b.assignment()));
    add(&[name::Switch, name::Case], |b, ty, value| {
        let (subject, label) = pair(b, ty, value);
        node!(Switch, subject, node!(Case, label, b.assignment()))
    });
    add(&[name::Switch, name::Case, name::BlockS], |b, _, value| {
        let inner = node!(BlockS, node!(ED), node!(Case, value.clone(), b.assignment()));
        node!(Switch, value, node!(BlockS, node!(ED), inner))
    });
    add(&[name::Select], |b, ty, value| {
        let (subject, label) = pair(b, ty, value);
        node!(Select, subject, vec![Term::tuple([label, b.assignment()])], b.assignment())
    });
    add(&[name::Local], |b, ty, value| {
        let name = b.unique_name("u");
        let local = node!(Local, mostly(b, ty), name, value);
        node!(SeqS, local.clone(), local)
    });
    add(&[name::Send], |_, _, value| node!(Send, "peer", "put", node!(AP, value)));

    operators(list);
    empty_payloads(list);
}

/// Each operator twice, since the outcome depends on the type and the payload of both operands.
fn operators(list: &mut List) {
    for operator in [name::Plus, name::Minus, name::LT, name::GT, name::Eq, name::Or].repeat(2) {
        list.add(Statement, &[name::Pcd, name::Apply, name::Return, operator], move |b| {
            let disguise = b.dice.among(DISGUISES);
            let value = disguised(b, disguise);
            let (left, right) = pair(b, disguise.0, value);
            let is_sum = matches!(operator, name::Plus | name::Minus);
            let place = b.place(if is_sum { Simple::Int } else { Simple::Bool });
            node!(Upd, place, Term::new(operator, [left, right]))
        });
    }
}

/// The two `eTOm` faults, which a short run must not leave to chance.
fn empty_payloads(list: &mut List) {
    list.add(Statement, &[name::Pcd, name::Apply, name::Return], |b| {
        let ty = b.simple_type();
        node!(Upd, b.place(ty), disguised(b, (ty, None)))
    });
    list.add(Statement, &[name::Pcd, name::Apply, name::Return, name::Value, name::Call], |b| {
        let ty = b.simple_type();
        let callee = b.need(Kind::Procedure(None, Parameter::Value(ty)));
        node!(Call, callee, node!(AP, disguised(b, (ty, None))))
    });
}

/// A call of a new function whose `Return` is checked against a local procedure of its name.
fn disguised(b: &mut Builder, (claimed, payload): Disguise) -> Term {
    let name = b.unique_name("u");
    let hider = procedure(payload, name, node!(EFP), node!(ES));
    let result = payload.map_or_else(|| node!(EE), |ty| b.literal(ty));
    let code = node!(BlockP, hider, node!(Return, result));
    b.prelude.push(node!(Pcd, claimed, name, node!(EFP), code));
    node!(Apply, name, node!(EAP))
}

fn mostly(b: &mut Builder, ty: Simple) -> Simple {
    if b.dice.one_in(4) { ty.other() } else { ty }
}

/// `value` and a second operand, in either order.
fn pair(b: &mut Builder, ty: Simple, value: Term) -> (Term, Term) {
    let other = match b.dice.below(5) {
        0 => value.clone(),
        1 => {
            let disguise = b.dice.among(DISGUISES);
            disguised(b, disguise)
        }
        2 => b.not_a(ty),
        3 => b.literal(ty.other()),
        _ => b.literal(ty),
    };
    if b.dice.one_in(2) { (value, other) } else { (other, value) }
}

/// Gives `value` to a `Var` or a `Const`, and reads it back.
fn declared(b: &mut Builder, form: &'static str, ty: Simple, value: Term) -> Term {
    let (ty, name) = (mostly(b, ty), b.unique_name("u"));
    let declaration = Term::new(form, [ty.into_term(), Term::string(name), value]);
    node!(BlockS, declaration, node!(Upd, b.place(ty), node!(Val, name)))
}

/// Passes `value` to a function that returns its parameter.
fn passed(b: &mut Builder, mode: fn(Simple) -> Parameter, ty: Simple, value: Term) -> Term {
    let (ty, name) = (mostly(b, ty), b.unique_name("u"));
    b.prelude.push(procedure(ty, name, mode(ty).named("x"), node!(Return, node!(Val, "x"))));
    node!(Upd, b.place(ty), node!(Apply, name, node!(AP, value)))
}

/// Calls a function with this body.
fn returned(b: &mut Builder, ty: Simple, body: Term) -> Term {
    let (ty, name) = (mostly(b, ty), b.unique_name("u"));
    b.prelude.push(procedure(ty, name, node!(EFP), body));
    node!(Upd, b.place(ty), node!(Apply, name, node!(EAP)))
}

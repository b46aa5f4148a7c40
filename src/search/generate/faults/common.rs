//! Faults that read the same in both languages.

use small21_ingest::{Term, name};

use super::list::{List, Part};
use crate::search::generate::builder::Builder;
use crate::search::generate::builder::Site::{Declaration, Expression};
use crate::search::generate::declarations::is_array;
use crate::search::generate::scope::{Kind, Simple};
use crate::search::generate::syntax::{Argument, node};

const STORE_SIZE: i64 = 1000;

pub(super) fn add(list: &mut List) {
    operands(list);
    declarations(list);
    list.add(Expression, &[], |b| node!(Val, b.unique_name("u")));
    list.add(Expression, &[], |b| {
        let (ty, name) = (b.simple_type(), b.unique_name("u"));
        b.prelude.push(b.bare_variable(ty, name));
        node!(Val, name)
    });
    list.add(Expression, &[name::Arrow1], |b| {
        let ty = b.simple_type();
        node!(Arrow1, b.supply(Kind::Array(ty, 3)), b.index(3))
    });
    for element in BAD_ELEMENTS {
        list.add(Expression, &[name::Arrow1], element);
    }
}

/// Array elements that are faulty both as values and as places.
pub(super) const BAD_ELEMENTS: [Part; 5] = [
    |b| node!(Arrow1, b.name_of(|kind| !is_array(kind)), b.any_expression()),
    |b| node!(Arrow1, b.need(Kind::Array(Simple::Int, 2)), b.not_a(Simple::Int)),
    |b| out_of_range(b, |_| -1),
    |b| out_of_range(b, |length| length),
    |b| out_of_range(b, |length| length * 7),
];

fn out_of_range(b: &mut Builder, offset: fn(i64) -> i64) -> Term {
    let (ty, length) = (b.simple_type(), b.dice.between(1, 3));
    let index = b.perhaps_with_effect(Simple::Int, node!(N, offset(length)));
    node!(Arrow1, b.need(Kind::Array(ty, length)), index)
}

fn operands(list: &mut List) {
    for operator in [name::Plus, name::Minus, name::LT, name::GT, name::Or] {
        let ty = if operator == name::Or { Simple::Bool } else { Simple::Int };
        let apply = move |left, right| Term::new(operator, [left, right]);
        list.add(Expression, &[operator], move |b| apply(b.not_a(ty), b.expression(ty)));
        list.add(Expression, &[operator], move |b| apply(b.expression(ty), b.not_a(ty)));
        list.add(Expression, &[operator], move |b| apply(b.not_a(ty), b.not_a(ty)));
    }
    list.add(Expression, &[name::Eq], |b| node!(Eq, b.not_simple(), b.any_expression()));
    for ty in [Simple::Int, Simple::Bool] {
        list.add(Expression, &[name::Eq], move |b| node!(Eq, b.expression(ty), b.not_a(ty)));
    }
}

fn declarations(list: &mut List) {
    for form in [name::Var, name::Const] {
        let declare =
            move |b: &mut Builder, name: &str, value: fn(&mut Builder, Simple) -> Term| {
                let ty = b.simple_type();
                Term::new(form, [ty.into_term(), Term::string(name), value(b, ty)])
            };
        list.add(Declaration, &[form], move |b| {
            let name = b.taken_name();
            declare(b, name, |b, ty| b.expression(ty))
        });
        list.add(Declaration, &[form], move |b| {
            let name = b.declared_name();
            declare(b, name, |b, ty| b.expression(ty.other()))
        });
        list.add(Declaration, &[form], move |b| {
            let name = b.declared_name();
            declare(b, name, |b, _| b.not_simple())
        });
    }
    list.add(Declaration, &[name::Array], |b| {
        let (ty, name) = (b.simple_type(), b.taken_name());
        b.array_declaration(ty, name, 2)
    });
    for length in [0, -1] {
        list.add(Declaration, &[name::Array], move |b| {
            let (ty, name) = (b.simple_type(), b.declared_name());
            b.array_declaration(ty, name, length)
        });
    }
    // The store fills with the array itself, or with one of the next few cells.
    for spare in [-1, 0, 1, 3] {
        list.add(Declaration, &[name::Array], move |b| {
            let (ty, name) = (b.simple_type(), b.unique_name("u"));
            b.prelude.insert(0, b.array_declaration(ty, name, STORE_SIZE - spare));
            b.declaration()
        });
    }
}

//! Small20's faults of guards, assignments and array values.

use small21_ingest::name;

use super::common::BAD_ELEMENTS;
use super::list::List;
use crate::search::generate::builder::Builder;
use crate::search::generate::builder::Site::{Command, Declaration, Expression};
use crate::search::generate::scope::{Kind, Simple};
use crate::search::generate::syntax::{node, truth};

pub(super) fn add(list: &mut List) {
    list.add(Expression, &[name::Neg], |b| node!(Neg, b.not_a(Simple::Int)));
    list.add(Declaration, &[name::VarN], |b| node!(VarN, b.simple_type(), b.taken_name()));
    guards(list);
    assignments(list);
    arrays(list);
}

fn guards(list: &mut List) {
    let guard = |b: &mut Builder| b.not_a(Simple::Bool);
    list.add(Command, &[name::IfT], move |b| node!(IfT, guard(b), b.command()));
    list.add(Command, &[name::IfE], move |b| node!(IfE, guard(b), b.command(), b.command()));
    // Guards after a true one are checked too.
    for earlier in [false, true] {
        list.add(Command, &[name::Cond], move |b| {
            let mut arms = b.several(0, 1, Builder::cond_arm);
            arms.push(node!(Com, truth(earlier), b.command()));
            arms.push(node!(Com, guard(b), b.command()));
            arms.extend(b.several(0, 1, Builder::cond_arm));
            node!(Cond, arms)
        });
    }
}

fn assignments(list: &mut List) {
    for element in BAD_ELEMENTS {
        list.add(Expression, &[name::Arrow1], move |b| node!(Upd, element(b), b.any_expression()));
    }
    list.add(Expression, &[], |b| node!(Upd, b.any_expression(), b.any_expression()));
    list.add(Expression, &[], |b| node!(Upd, node!(Val, b.unique_name("u")), b.any_expression()));
    for ty in [Simple::Int, Simple::Bool] {
        list.add(Expression, &[], move |b| node!(Upd, b.place(ty), b.not_a(ty)));
        list.add(Expression, &[name::Const], move |b| {
            node!(Upd, node!(Val, b.need(Kind::Constant(ty))), b.expression(ty))
        });
    }
}

fn arrays(list: &mut List) {
    list.add(Expression, &[name::ArrayE], |_| node!(ArrayE, Vec::new()));
    list.add(Expression, &[name::ArrayE], |b| {
        node!(ArrayE, vec![b.not_simple(), b.any_expression()])
    });
    for ty in [Simple::Int, Simple::Bool] {
        let array = move |b: &mut Builder| node!(Val, b.need(Kind::Array(ty, 2)));
        list.add(Expression, &[name::ArrayE], move |b| {
            let mut elements = b.several(1, 2, |b| b.expression(ty));
            elements.push(b.not_a(ty));
            elements.extend(b.several(0, 1, Builder::any_expression));
            node!(ArrayE, elements)
        });
        list.add(Expression, &[name::Array], move |b| node!(Upd, array(b), b.expression(ty)));
        for (element, length) in [(ty, 1), (ty, 3), (ty.other(), 2), (ty.other(), 3)] {
            list.add(Expression, &[name::ArrayE], move |b| {
                node!(Upd, array(b), b.array_value(element, length))
            });
        }
    }
    list.add(Expression, &[name::Array], |b| node!(Val, b.supply(Kind::Array(Simple::Bool, 2))));
    // The message names the first unwritten cell, which need not be the array's first.
    list.add(Expression, &[name::Array, name::Arrow1], |b| {
        let name = b.supply(Kind::Array(Simple::Int, 3));
        let write = node!(Upd, node!(Arrow1, name, b.index(3)), b.literal(Simple::Int));
        node!(Plus, write, node!(Val, name))
    });
}

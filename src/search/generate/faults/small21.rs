//! Small21's faults of places, declarations and calls.

use small21_ingest::{Term, name};

use super::common::BAD_ELEMENTS;
use super::list::List;
use crate::search::generate::builder::Builder;
use crate::search::generate::builder::Site::{Declaration, Expression, Program, Statement};
use crate::search::generate::declarations::is_array;
use crate::search::generate::scope::{Kind, Parameter, Simple};
use crate::search::generate::syntax::{node, procedure};

pub(super) fn add(list: &mut List) {
    list.add(Expression, &[], |b| node!(Val, b.name_of(is_array)));
    list.add(Expression, &[name::Pcd], |b| node!(Val, b.name_of(is_procedure)));
    for _ in 0..3 {
        list.add(Program, &[name::Mut, name::Terr, name::Abs, name::Unit], |b| {
            b.program_with_hidden_types()
        });
    }
    assignments(list);
    declarations(list);
    calls(list);
    arguments(list);
}

fn is_procedure(kind: Kind) -> bool {
    matches!(kind, Kind::Procedure(..))
}

fn not_a_place(b: &mut Builder) -> Term {
    match b.dice.below(4) {
        0 => node!(Val, b.name_of(|kind| matches!(kind, Kind::Constant(_)))),
        1 => node!(Val, b.name_of(is_procedure)),
        2 => b.literal(Simple::Int),
        _ => b.any_expression(),
    }
}

fn assignments(list: &mut List) {
    for element in BAD_ELEMENTS {
        list.add(Statement, &[name::Arrow1], move |b| node!(Upd, element(b), b.any_expression()));
    }
    for _ in 0..3 {
        list.add(Statement, &[], |b| node!(Upd, not_a_place(b), b.any_expression()));
    }
    list.add(Statement, &[name::Array], |b| {
        node!(Upd, node!(Val, b.name_of(is_array)), b.any_expression())
    });
    for ty in [Simple::Int, Simple::Bool] {
        list.add(Statement, &[], move |b| node!(Upd, b.place(ty), b.not_a(ty)));
    }
}

fn declarations(list: &mut List) {
    list.add(Declaration, &[], |b| node!(Var, b.odd_type(), b.declared_name(), node!(EE)));
    list.add(Declaration, &[], |b| node!(Var, b.odd_type(), b.declared_name(), b.any_expression()));
    list.add(Declaration, &[name::Const], |b| {
        node!(Const, b.odd_type(), b.declared_name(), b.any_expression())
    });
    list.add(Declaration, &[name::Array], |b| node!(Array, b.simple_type(), b.declared_name()));
    list.add(Declaration, &[name::Array], |b| node!(Array, b.odd_type(), b.declared_name()));
    list.add(Declaration, &[name::Array], |b| {
        node!(Array, node!(Arr, b.odd_type(), b.dice.between(0, 2)), b.declared_name())
    });
    list.add(Declaration, &[name::Pcd], |b| {
        procedure(b.odd_type(), b.declared_name(), b.parameter().named("x"), node!(ES))
    });
    list.add(Declaration, &[name::Pcd], |b| {
        procedure(node!(Void), b.taken_name(), b.parameter().named("x"), node!(ES))
    });
    let mut parameter = |mode: &'static str, ty: fn(&mut Builder) -> Term| {
        list.add(Declaration, &[mode], move |b| {
            let parameter = node!(FP, Term::new(mode, []), ty(b), "x");
            procedure(node!(Void), b.declared_name(), parameter, node!(ES))
        });
    };
    for mode in [name::Value, name::Ref, name::Constant] {
        parameter(mode, |b| b.odd_type());
    }
    parameter(name::Constant, |b| Term::new(b.dice.among([name::Void, name::Lab]), []));
    parameter(name::Constant, |b| node!(Arr, b.odd_type(), b.dice.between(0, 2)));
    parameter(name::Constant, |b| node!(Arr, b.simple_type(), b.dice.among([0, 0, -1])));
    list.add(Statement, &[name::Local], |b| {
        let ty = b.simple_type();
        node!(Local, ty, b.declared_name(), b.expression(ty.other()))
    });
    list.add(Statement, &[name::Local], |b| {
        node!(Local, b.odd_type(), b.declared_name(), node!(EE))
    });
    list.add(Statement, &[name::Local], |b| {
        node!(Local, b.simple_type(), b.taken_name(), node!(EE))
    });
    // A second `Local` of one name assigns, if it has the first one's type.
    let seconds: [fn(Simple) -> (Simple, Simple); 3] =
        [|ty| (ty, ty), |ty| (ty, ty.other()), |ty| (ty.other(), ty.other())];
    for second in seconds {
        list.add(Statement, &[name::Local], move |b| {
            let (ty, name) = (b.simple_type(), b.unique_name("u"));
            let (declared, given) = second(ty);
            let first = node!(Local, ty, name, b.expression(ty));
            node!(SeqS, first, node!(Local, declared, name, b.expression(given)))
        });
    }
}

fn any_argument(b: &mut Builder) -> Term {
    if b.dice.one_in(2) { node!(EAP) } else { node!(AP, b.any_expression()) }
}

fn calls(list: &mut List) {
    list.add(Expression, &[name::Apply], |b| {
        node!(Apply, b.name_of(|kind| matches!(kind, Kind::Procedure(None, _))), any_argument(b))
    });
    list.add(Expression, &[name::Apply], |b| {
        node!(Apply, b.name_of(|kind| !is_procedure(kind)), any_argument(b))
    });
    list.add(Statement, &[name::Call], |b| {
        node!(Call, b.name_of(|kind| matches!(kind, Kind::Procedure(Some(_), _))), any_argument(b))
    });
    list.add(Statement, &[name::Call], |b| {
        node!(Call, b.name_of(|kind| !is_procedure(kind)), any_argument(b))
    });
    list.add(Statement, &[name::Call], |b| node!(Call, b.unique_name("u"), any_argument(b)));
    list.add(Expression, &[name::Apply], |b| {
        let (ty, name) = (b.simple_type(), b.unique_name("u"));
        b.prelude.push(procedure(ty, name, node!(EFP), node!(ES)));
        node!(Apply, name, node!(EAP))
    });
}

/// A call of a procedure or a function that takes `parameter`.
fn call_with(b: &mut Builder, parameter: Parameter, argument: Term) -> Term {
    let returns = b.dice.among([None, Some(Simple::Int)]);
    let name = b.need(Kind::Procedure(returns, parameter));
    match returns {
        Some(ty) => node!(Upd, b.place(ty), node!(Apply, name, argument)),
        None => node!(Call, name, argument),
    }
}

fn arguments(list: &mut List) {
    let mut pass = |needs: &[&str],
                    parameter: fn(Simple) -> Parameter,
                    value: fn(&mut Builder, Simple) -> Term| {
        list.add(Statement, needs, move |b| {
            let ty = b.simple_type();
            let argument = node!(AP, value(b, ty));
            call_with(b, parameter(ty), argument)
        });
    };
    let array = |ty| Parameter::Array(ty, 2);
    pass(&[name::Call], |_| Parameter::None, |b, _| b.any_expression());
    pass(&[name::Value], Parameter::Value, |b, ty| b.not_a(ty));
    pass(&[name::Ref], Parameter::Ref, |b, ty| b.place(ty.other()));
    pass(&[name::Ref], Parameter::Ref, |b, _| not_a_place(b));
    pass(&[name::Ref], Parameter::Ref, |b, ty| node!(Val, b.need(Kind::Array(ty, 1))));
    pass(&[name::Ref], Parameter::Ref, |b, _| b.dice.among(BAD_ELEMENTS)(b));
    pass(&[name::Constant], Parameter::Constant, |b, ty| b.not_a(ty));
    pass(&[name::Constant], array, |b, ty| node!(Val, b.need(Kind::Array(ty.other(), 2))));
    pass(&[name::Constant], array, |b, ty| node!(Val, b.need(Kind::Array(ty, 1))));
    pass(&[name::Constant], array, |b, ty| node!(Val, b.need(Kind::Array(ty, 3))));
    pass(&[name::Constant], array, |b, ty| b.place(ty));
    pass(&[name::Constant], array, |b, _| not_a_place(b));
    list.add(Statement, &[name::Call], |b| match b.parameter() {
        Parameter::None => call_with(b, Parameter::Value(Simple::Int), node!(EAP)),
        parameter => call_with(b, parameter, node!(EAP)),
    });
}

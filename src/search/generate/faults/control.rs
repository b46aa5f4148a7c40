//! Small21's faults of guards, jumps, returns and switches.

use small21_ingest::{Term, name};

use super::list::{List, Part};
use crate::search::generate::builder::Builder;
use crate::search::generate::builder::Site::{Command, Statement};
use crate::search::generate::scope::{Kind, Parameter, Returns, Simple};
use crate::search::generate::syntax::{increment, is_below, node, procedure};

pub(super) fn add(list: &mut List) {
    guards(list);
    misplaced(list);
    returns(list);
    jumps(list);
    switches(list);
}

fn guards(list: &mut List) {
    let guard = |b: &mut Builder| b.not_a(Simple::Bool);
    list.add(Statement, &[name::IfT], move |b| node!(IfT, guard(b), b.branch()));
    list.add(Statement, &[name::IfE], move |b| node!(IfE, guard(b), b.branch(), b.branch()));
    list.add(Statement, &[name::WhileDo], move |b| node!(WhileDo, guard(b), b.branch()));
    list.add(Statement, &[name::For], move |b| {
        node!(For, b.branch(), guard(b), b.branch(), b.branch())
    });
    list.add(Statement, &[name::Send], |_| node!(Send, "peer", "put", node!(AP, node!(EE))));
}

/// `statement` and another after it, which shows whether the first let it run.
fn followed(b: &mut Builder, statement: Term) -> Term {
    node!(SeqS, statement, b.assignment())
}

fn in_loop(b: &mut Builder, body: Term) -> Term {
    let counter = b.supply(Kind::Counter);
    if b.grammar.has(name::WhileDo) && b.dice.below(3) > 0 || !b.grammar.has(name::For) {
        node!(WhileDo, is_below(counter, 2), node!(SeqS, increment(counter), body))
    } else {
        node!(For, node!(ES), is_below(counter, 2), increment(counter), body)
    }
}

/// Declares a procedure with this code, and calls it.
fn in_procedure(b: &mut Builder, name: &str, returns: Returns, code: Term) -> Term {
    let call = match returns {
        Some(ty) => node!(Upd, b.place(ty), node!(Apply, name, node!(EAP))),
        None => node!(Call, name, node!(EAP)),
    };
    node!(BlockS, node!(Pcd, returns, name, node!(EFP), code), call)
}

fn called(b: &mut Builder, returns: Returns, body: Term) -> Term {
    let name = b.unique_name("u");
    in_procedure(b, name, returns, node!(BlockP, node!(ED), body))
}

/// Wraps `statement` in up to two constructs that run it.
fn nested(b: &mut Builder, mut statement: Term) -> Term {
    for _ in 0..b.dice.below(3) {
        let body = followed(b, statement);
        statement = match b.dice.below(5) {
            0 if b.grammar.has(name::WhileDo) => in_loop(b, body),
            1 if b.grammar.has(name::Switch) && b.grammar.has(name::Default) => {
                node!(Switch, node!(N, 0), node!(Default, node!(BlockS, node!(ED), body)))
            }
            2 => node!(IfT, b.guard(), body),
            _ => node!(BlockS, node!(ED), body),
        };
    }
    statement
}

/// Statements outside the construct that they belong in.
fn misplaced(list: &mut List) {
    let misplaced: [(&[&str], Part); 4] = [
        (&[name::Break], |_| node!(Break)),
        (&[name::Continue], |_| node!(Continue)),
        (&[name::Switch, name::Case], |b| node!(Case, b.any_expression(), b.assignment())),
        (&[name::Switch, name::Default], |b| node!(Default, b.assignment())),
    ];
    // A user's `Break` may belong to a construct of their own, and mean something else.
    let has_owner = [name::Switch, name::WhileDo].iter().any(|name| list.grammar.has(name));
    for (needs, statement) in misplaced.into_iter().filter(|_| has_owner) {
        list.add(Statement, needs, statement);
        list.add(Statement, needs, move |b| {
            let statement = statement(b);
            nested(b, statement)
        });
        // A procedure's body is outside the loop that calls it.
        list.add(Statement, &[needs, &[name::WhileDo]].concat(), move |b| {
            let name = b.unique_name("u");
            let declaration = procedure(node!(Void), name, node!(EFP), statement(b));
            let call = followed(b, node!(Call, name, node!(EAP)));
            node!(BlockS, declaration, in_loop(b, call))
        });
    }
}

fn returns(list: &mut List) {
    for returns in [None, Some(Simple::Int), Some(Simple::Bool)] {
        list.add(Statement, &[name::Return], move |b| {
            let other = b.simple_type();
            let value = match returns {
                Some(ty) => b.not_a(ty),
                None => b.expression(other),
            };
            let body = nested(b, node!(Return, value));
            called(b, returns, body)
        });
    }
    // A return finds its result type by name, so whatever has that name decides.
    list.add(Statement, &[name::Return], |b| {
        let (ty, name) = (b.simple_type(), b.unique_name("u"));
        let hider = match b.dice.below(2) {
            0 => b.bare_variable(ty, name),
            _ => procedure(b.simple_type(), name, node!(EFP), node!(ES)),
        };
        let body = node!(Return, b.any_expression());
        in_procedure(b, name, Some(ty), node!(BlockP, hider, body))
    });
    list.add(Command, &[name::Return], |b| {
        let outermost = node!(Return, b.any_expression());
        node!(UnL, nested(b, outermost))
    });
    list.add(Command, &[name::Return], |b| {
        let ty = b.simple_type();
        b.program_name = b.need(Kind::Procedure(Some(ty), Parameter::None)).to_owned();
        let outermost = node!(Return, b.expression(ty));
        node!(UnL, nested(b, outermost))
    });
}

fn jumps(list: &mut List) {
    let jump = |label: &str| node!(UnL, node!(Goto, label));
    list.add(Command, &[name::Goto], move |b| jump(b.unique_name("u")));
    list.add(Command, &[name::Goto], move |b| jump(b.name_of(|_| true)));
    let inner_records: [fn(&mut Builder, Term) -> Term; 3] = [
        |_, jump| node!(BlockS, node!(ED), jump),
        |b, jump| node!(BlockS, node!(ED), nested(b, jump)),
        |b, jump| {
            let name = b.unique_name("u");
            b.prelude.push(procedure(node!(Void), name, node!(EFP), jump));
            node!(Call, name, node!(EAP))
        },
    ];
    for enclose in inner_records {
        list.add(Command, &[name::Goto, name::LabC], move |b| {
            let label = b.unique_name("u");
            let inner = enclose(b, node!(Goto, label));
            node!(SeqC, node!(UnL, inner), node!(LabC, label, b.assignment()))
        });
    }
    // The forward search gives up on a label that lies too deep on the left.
    for depth in 2..=4 {
        list.add(Command, &[name::Goto, name::LabC], move |b| {
            let label = b.unique_name("u");
            let mut item = node!(LabC, label, b.assignment());
            for _ in 0..depth {
                if b.dice.one_in(3) {
                    item = node!(SeqC, node!(UnL, b.assignment()), item);
                }
                item = node!(SeqC, item, node!(UnL, b.assignment()));
            }
            node!(SeqC, jump(label), item)
        });
    }
    // A label is not bound if a jump skips it, or if its name is taken.
    list.add(Command, &[name::Goto, name::LabC], move |b| {
        let (skipped, later) = (b.unique_name("u"), b.unique_name("u"));
        let back = node!(LabC, later, node!(Goto, skipped));
        node!(SeqC, jump(later), node!(SeqC, node!(LabC, skipped, node!(ES)), back))
    });
    list.add(Command, &[name::LabC], |b| node!(LabC, b.taken_name(), b.assignment()));
    list.add(Command, &[name::Goto, name::LabC], |b| {
        let label = b.unique_name("u");
        let twice = node!(SeqC, node!(LabC, label, b.assignment()), node!(LabC, label, b.branch()));
        let jump = node!(UnL, b.a_few_times(node!(Goto, label)));
        if b.dice.one_in(2) { node!(SeqC, jump, twice) } else { node!(SeqC, twice, jump) }
    });
}

fn switches(list: &mut List) {
    fn switch(b: &mut Builder, subject: Term, arms: &[Term]) -> Term {
        node!(Switch, subject, node!(BlockS, node!(ED), b.joined(arms)))
    }
    let pair = |b: &mut Builder| node!(SeqS, b.assignment(), b.assignment());
    list.add(Statement, &[name::Switch], |b| node!(Switch, node!(EE), b.assignment()));
    list.add(Statement, &[name::Switch], move |b| node!(Switch, b.any_expression(), pair(b)));
    list.add(Statement, &[name::Switch, name::Case], move |b| {
        let arm = node!(Case, b.any_expression(), pair(b));
        switch(b, node!(N, 0), &[arm])
    });
    list.add(Statement, &[name::Switch, name::Default], move |b| {
        node!(Switch, node!(N, 0), node!(Default, pair(b)))
    });
    list.add(Statement, &[name::Switch, name::Case], move |b| {
        let skipped = node!(Switch, node!(N, 0), pair(b));
        switch(b, node!(N, 0), &[skipped])
    });
    list.add(Statement, &[name::Switch, name::Case], |b| {
        node!(Switch, b.literal(Simple::Int), node!(Case, node!(EE), b.assignment()))
    });
    for is_nested in [false, true] {
        list.add(Statement, &[name::Switch, name::Case, name::Default], move |b| {
            let mut arms =
                [node!(Default, b.assignment()), node!(Case, b.any_expression(), node!(ES))];
            if is_nested {
                let arm = &mut arms[b.dice.below(2)];
                *arm = node!(BlockS, node!(ED), arm.clone());
            }
            switch(b, node!(N, 0), &arms)
        });
    }
    list.add(Statement, &[name::Select], |b| node!(Select, node!(EE), Vec::new(), b.branch()));
    for ty in [Simple::Int, Simple::Bool] {
        list.add(Statement, &[name::Switch, name::Case], move |b| {
            node!(Switch, b.expression(ty), node!(Case, b.expression(ty.other()), b.assignment()))
        });
        list.add(Statement, &[name::Switch, name::Case], move |b| {
            let subject = b.literal(ty);
            let arms = [subject.clone(), b.not_a(ty)].map(|label| node!(Case, label, node!(ES)));
            switch(b, subject, &arms)
        });
        list.add(Statement, &[name::Select], move |b| {
            let mut labels = b.several(0, 1, |b| b.literal(ty));
            labels.push(b.not_a(ty));
            let arms: Vec<_> = labels.into_iter().map(|it| Term::tuple([it, b.branch()])).collect();
            node!(Select, b.expression(ty), arms, b.branch())
        });
    }
}

//! The OCaml that is compiled: the user's items with our code between them.

mod converters;
mod setbacks;
mod unit;

use std::collections::BTreeSet;

use small21_ingest::Sort;

use converters::Direction;
use setbacks::{LEFT_OUT, PIECE};
pub(crate) use setbacks::{RUNNER_ORIGIN, Setbacks};
use unit::Unit;
pub(crate) use unit::{UNIT_FILE, stand_in};

use crate::file::{Item, Outline};
use crate::plan::{Dependencies, Entry, Function, Plan, Tracer, bindings};
use crate::syntax::TypeId;

/// The first `count` items as they stand, for the compiler's word on their syntax.
pub(crate) fn for_parsing(outline: &Outline, count: usize) -> Vec<u8> {
    let mut unit = Unit::new(outline);
    outline.items.iter().take(count).for_each(|item| unit.item(item));
    unit.bytes
}

/// The first `count` items in the toplevel's scoping, for the compiler's word on their types.
pub(crate) fn for_typing(outline: &Outline, count: usize) -> Vec<u8> {
    let mut unit = Unit::new(outline);
    unit.glue("open struct");
    outline.items.iter().take(count).for_each(|item| unit.scoped_item(item));
    unit.glue("end");
    unit.bytes
}

/// The worker's main unit. The file becomes a functor, so that it can be loaded again and again.
pub(crate) fn worker(outline: &Outline, plan: &Plan, setbacks: &Setbacks) -> Vec<u8> {
    let dependencies = Dependencies::of(&outline.items);
    let entries: Vec<usize> = plan.entries.iter().map(|entry| entry.item).collect();
    let kept = dependencies.select(&entries, plan.runner, &setbacks.missed);
    let mut writer = Writer::new(outline, plan, setbacks);
    writer.unit.glue("module Small21_load () = struct open struct");
    let end = kept.last().map_or(0, |last| last + 1);
    for (index, item) in outline.items[..end].iter().enumerate() {
        if !kept.contains(&index) {
            writer.leave_out(index, item);
        } else if dependencies.is_phrase(index) {
            writer.unit.glue("let _ = Small21_worker.attempt (fun _ -> let module Phrase = struct");
            writer.unit.item(item);
            writer.unit.glue("end in 0) ;;");
        } else {
            writer.unit.scoped_item(item);
            writer.follow(index, item);
        }
    }
    writer.unit.glue("end let entries = [|");
    plan.entries.iter().for_each(|entry| writer.offer(entry));
    writer.unit.glue(
        "|] end let () = Small21_worker.serve (fun () -> let module M = Small21_load () in M.entries)",
    );
    writer.unit.bytes
}

struct Writer<'a> {
    unit: Unit<'a>,
    plan: &'a Plan,
    setbacks: &'a Setbacks,
    converted: [(Direction, BTreeSet<TypeId>); 2],
}

impl<'a> Writer<'a> {
    fn new(outline: &'a Outline, plan: &'a Plan, setbacks: &'a Setbacks) -> Writer<'a> {
        let arguments = plan.entries.iter().map(|entry| entry.argument).collect();
        let mut payloads = Vec::new();
        for exception in &plan.declarations.exceptions {
            exception.case.arguments.iter().for_each(|part| part.collect_declared(&mut payloads));
        }
        let converted = [
            (Direction::Read, plan.declarations.reachable(arguments)),
            (Direction::View, plan.declarations.reachable(payloads)),
        ];
        Writer { unit: Unit::new(outline), plan, setbacks, converted }
    }

    /// If a name is used after all, that must be a type error and not an older namesake.
    fn leave_out(&mut self, index: usize, item: &Item) {
        for name in bindings(item).iter().flat_map(|binding| &binding.names) {
            self.unit.glue(&format!("let {name} = {LEFT_OUT}{index} ;;"));
        }
    }

    /// Adds what belongs right after the item.
    fn follow(&mut self, index: usize, item: &Item) {
        let declarations = &self.plan.declarations;
        for (direction, wanted) in &self.converted {
            let group = wanted.iter().filter(|&&id| declarations.types[id].item == index);
            for (position, &id) in group.enumerate() {
                let origin = format!("{PIECE}{direction:?}_{id}");
                let understood = self.setbacks.refusals(&origin) == 0;
                let keyword = if position == 0 { "let rec" } else { "and" };
                let definition = direction.define(id, &declarations.types[id], understood);
                self.unit.generated(&origin, &format!("{keyword} {definition}"));
            }
        }
        let exceptions = declarations.exceptions.iter().filter(|exception| exception.item == index);
        let additions = exceptions.map(converters::declare_exception);
        let additions = additions.chain(Tracer::defined_by(item).as_ref().map(set_tracer));
        for (position, code) in additions.enumerate() {
            let origin = format!("{PIECE}{index}_{position}");
            if self.setbacks.refusals(&origin) == 0 {
                self.unit.generated(&origin, &code);
            }
        }
    }

    fn offer(&mut self, entry: &Entry) {
        let (key, name) = (entry.function.name(), &entry.name);
        let (origin, result) = match entry.function {
            Function::Run => (RUNNER_ORIGIN.into(), "finished"),
            Function::Print(_) => (format!("{PIECE}{name}"), "finished"),
            Function::Render(_) => (format!("{PIECE}{name}"), "rendered"),
        };
        let forms: &[&str] = match entry.function.sort() {
            Sort::Program | Sort::Expression => &["x'", "0 x'"],
            _ => &["indent' x'", "(indent', x')", "x'"],
        };
        if let Some(arguments) = forms.get(self.setbacks.refusals(&origin)) {
            let read = Direction::Read.function(entry.argument);
            let call = format!("Small21_worker.{result} ({name} {arguments})");
            let code = format!("(\"{key}\", fun indent' x' -> let x' = {read} x' in {call});");
            self.unit.generated(&origin, &code);
        }
    }
}

fn set_tracer(Tracer { on, off, is_reference }: &Tracer) -> String {
    let value = format!("(Small21_worker.by_trace ~full:{on} ~final:{off})");
    format!("let tracer = {} {value}", if *is_reference { "Small21_worker.reference" } else { "" })
}

//! The OCaml that is compiled: the user's items with our code between them.

mod converters;
mod unit;

use std::collections::{BTreeSet, HashMap};

use small21_ingest::Sort;

use converters::Direction;
use unit::Unit;
pub(crate) use unit::{UNIT_FILE, stand_in};

use crate::file::{Item, Outline};
use crate::plan::{Caution, Dependencies, Entry, Function, Plan, Tracer, bindings};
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

/// What the compiler has refused so far.
///
/// We guess at a file without typing it, so each piece of our code has an origin of its own. When
/// a message names it, the piece gives way to its next best form, and at last to nothing.
pub(crate) struct Setbacks {
    refusals: HashMap<String, usize>,
    pub caution: Caution,
}

/// The origin of the call to the function that runs programs, the one piece that cannot give way.
pub(crate) const RUNNER_ORIGIN: &str = "small21_piece_runner";

impl Setbacks {
    pub fn none() -> Setbacks {
        Setbacks { refusals: HashMap::new(), caution: Caution::Trusting }
    }

    /// Notes a fault at `origin`, and says whether there is something else to try.
    pub fn note(&mut self, origin: &str) -> bool {
        const MOST_FORMS: usize = 3;
        if origin.starts_with("small21_piece_") && origin != RUNNER_ORIGIN {
            let count = self.refusals.entry(origin.into()).or_default();
            *count += 1;
            return *count <= MOST_FORMS;
        }
        std::mem::replace(&mut self.caution, Caution::Wary) == Caution::Trusting
    }

    fn count(&self, origin: &str) -> usize {
        self.refusals.get(origin).copied().unwrap_or_default()
    }
}

/// The worker's main unit. The file becomes a functor, so that it can be loaded again and again.
pub(crate) fn worker(outline: &Outline, plan: &Plan, setbacks: &Setbacks) -> Vec<u8> {
    let dependencies = Dependencies::of(&outline.items);
    let entries: Vec<usize> = plan.entries.iter().map(|entry| entry.item).collect();
    let kept = dependencies.select(&entries, plan.runner, setbacks.caution);
    let mut writer = Writer::new(outline, plan, setbacks);
    writer.unit.glue("module Small21_load () = struct open struct");
    let end = kept.last().map_or(0, |last| last + 1);
    for (index, item) in outline.items[..end].iter().enumerate() {
        if !kept.contains(&index) {
            writer.leave_out(item);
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
        for (_, exception) in &plan.declarations.exceptions {
            exception.arguments.iter().for_each(|part| part.collect_declared(&mut payloads));
        }
        let converted = [
            (Direction::Read, plan.declarations.reachable(arguments)),
            (Direction::View, plan.declarations.reachable(payloads)),
        ];
        Writer { unit: Unit::new(outline), plan, setbacks, converted }
    }

    /// If a name is used after all, that must be a type error and not an older namesake.
    fn leave_out(&mut self, item: &Item) {
        for name in bindings(item).iter().flat_map(|binding| &binding.names) {
            self.unit.glue(&format!("let {name} = `Small21_left_out ;;"));
        }
    }

    /// Adds what belongs right after the item.
    fn follow(&mut self, index: usize, item: &Item) {
        let declarations = &self.plan.declarations;
        for (direction, wanted) in &self.converted {
            let group = wanted.iter().filter(|&&id| declarations.types[id].item == index);
            for (position, &id) in group.enumerate() {
                let origin = format!("small21_piece_{direction:?}_{id}");
                let understood = self.setbacks.count(&origin) == 0;
                let keyword = if position == 0 { "let rec" } else { "and" };
                let definition = direction.define(id, &declarations.types[id], understood);
                self.unit.generated(&origin, &format!("{keyword} {definition}"));
            }
        }
        let exception = declarations.exceptions.iter().find(|(at, _)| *at == index);
        let addition = exception
            .map(|(_, exception)| converters::declare_exception(exception))
            .or_else(|| Tracer::defined_by(item).map(|tracer| set_tracer(&tracer)));
        let origin = format!("small21_piece_item_{index}");
        if let Some(code) = addition.filter(|_| self.setbacks.count(&origin) == 0) {
            self.unit.generated(&origin, &code);
        }
    }

    fn offer(&mut self, entry: &Entry) {
        let name = entry.function.name(self.plan.language());
        let (origin, result) = match entry.function {
            Function::Run => (RUNNER_ORIGIN.into(), "finished"),
            Function::Print(_) => (format!("small21_piece_{name}"), "finished"),
            Function::Render(_) => (format!("small21_piece_{name}"), "rendered"),
        };
        let forms: &[&str] = match entry.function.sort() {
            Sort::Program | Sort::Expression => &["x'", "0 x'"],
            _ => &["indent' x'", "(indent', x')", "x'"],
        };
        if let Some(arguments) = forms.get(self.setbacks.count(&origin)) {
            let read = Direction::Read.function(entry.argument);
            let call = format!("Small21_worker.{result} ({name} {arguments})");
            let code = format!("(\"{name}\", fun indent' x' -> let x' = {read} x' in {call});");
            self.unit.generated(&origin, &code);
        }
    }
}

fn set_tracer(Tracer { on, off, is_reference }: &Tracer) -> String {
    let value = format!("(Small21_worker.by_trace ~full:{on} ~final:{off})");
    format!("let tracer = {} {value}", if *is_reference { "Small21_worker.reference" } else { "" })
}

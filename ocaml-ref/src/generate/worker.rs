//! The worker's main unit: the items that programs need, with our code between them.

use std::collections::BTreeSet;

use small21_ingest::{Language, Sort};

use super::converters::{self, Direction};
use super::setbacks::{ALERT, LEFT_OUT, PIECE, RUNNER_ORIGIN, Setbacks};
use super::unit::{Insertion, Unit};
use crate::file::{Item, Outline};
use crate::plan::{Dependencies, Entry, Function, Plan, tracer_ends};
use crate::syntax::TypeId;

/// The functions that set a `tracer` and its values for a full and a final trace. The compiler
/// refuses each until one has the file's type.
const TRACER_FORMS: [(&str, &str, &str); 6] = [
    ("switch", "true", "false"),
    ("switch_cell", "true", "false"),
    ("switch", "True", "False"),
    ("switch_cell", "True", "False"),
    ("switch", "1", "0"),
    ("switch_cell", "1", "0"),
];

/// The file becomes a functor, so that it can be loaded again and again.
pub(crate) fn worker(outline: &Outline, plan: &Plan, setbacks: &Setbacks) -> Vec<u8> {
    let dependencies = Dependencies::of(&outline.items);
    let selection = plan.select(&dependencies, &setbacks.missed);
    let mut writer = Writer::new(outline, plan, setbacks);
    writer.unit.glue("module Small21_load () = struct open struct");
    for (index, item) in outline.items[..selection.end()].iter().enumerate() {
        if selection.needed.contains(&index) {
            writer.define(index, item);
            continue;
        }
        if selection.effects.contains(&index) {
            writer.attempt(item);
        }
        dependencies.values(index).for_each(|name| writer.leave_out(index, name));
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

    fn define(&mut self, index: usize, item: &Item) {
        let settings = tracer_ends(item).into_iter().filter_map(|offset| {
            let origin = format!("{PIECE}tracer_{index}_{offset}");
            let (set, full, last) = TRACER_FORMS.get(self.setbacks.refusals(&origin))?;
            let code =
                format!("let tracer = Small21_worker.{set} tracer ~full:{full} ~final:{last}");
            Some(Insertion { offset, origin, code })
        });
        self.unit.scoped_item(item, &settings.collect::<Vec<_>>());
        self.add_converters(index);
    }

    /// Runs the item for its effect, which may be cut short by an exception.
    fn attempt(&mut self, item: &Item) {
        self.unit
            .glue("let _ = Small21_worker.attempt (fun _ -> let module Small21_phrase = struct");
        self.unit.item(item, &[]);
        self.unit.glue("end in 0) ;;");
    }

    /// If the name is used after all, the compiler must say so, and not take an older namesake.
    fn leave_out(&mut self, index: usize, name: &str) {
        self.unit.glue(&format!(
            "external {name} : [`Left_out] -> [`Left_out] = \"%identity\" \
             [@@alert {ALERT} \"{LEFT_OUT}{index}\"] ;;"
        ));
    }

    /// Adds the readers and views of the types and exceptions that the item declares.
    fn add_converters(&mut self, index: usize) {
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
        for (position, code) in exceptions.map(converters::declare_exception).enumerate() {
            let origin = format!("{PIECE}{index}_{position}");
            if self.setbacks.refusals(&origin) == 0 {
                self.unit.generated(&origin, &code);
            }
        }
    }

    fn offer(&mut self, entry: &Entry) {
        let (key, name) = (entry.function.name(), &entry.name);
        let (origin, result) = match entry.function {
            Function::Run if self.plan.language() == Language::Small21 => {
                (RUNNER_ORIGIN.into(), "traced")
            }
            Function::Run => (RUNNER_ORIGIN.into(), "finished"),
            Function::Print(_) => (format!("{PIECE}{name}"), "finished"),
            Function::Render(_) => (format!("{PIECE}{name}"), "rendered"),
        };
        let forms: &[&str] = match entry.function.sort() {
            Sort::Program | Sort::Expression => &["x'", "0 x'"],
            _ => &["indent' x'", "(indent', x')", "x' indent'", "x'"],
        };
        if let Some(arguments) = forms.get(self.setbacks.refusals(&origin)) {
            let read = Direction::Read.function(entry.argument);
            let call = format!("Small21_worker.{result} (fun _ -> {name} {arguments})");
            let code = format!("(\"{key}\", fun indent' x' -> let x' = {read} x' in {call});");
            self.unit.generated(&origin, &code);
        }
    }
}

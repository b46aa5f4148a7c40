//! The worker's main unit: every phrase of the file, with our code between them.

use std::collections::BTreeSet;

use small21_ingest::{Language, Sort};

use super::converters::{self, Direction};
use super::repairs::{AFTER_PHRASE, GUESS, RUNNER_ORIGIN, Repairs};
use super::unit::{Insertion, Positions, Unit};
use crate::declarations::TypeId;
use crate::file::{Outline, Phrase};
use crate::interface::{Function, Interface, STORE_SIZE};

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

/// Goes before the body of the function that runs programs. It extends as far as that body does.
const UNLESS_LOADING: &str =
    "match Small21_load.phase () with Small21_load.Loading -> Small21_load.no_result () | _ ->";

/// The file becomes a functor, so that it can be loaded again and again.
pub(crate) fn worker(
    outline: &Outline,
    interface: &Interface,
    repairs: &Repairs,
    positions: Positions,
) -> Vec<u8> {
    let declarations = &interface.declarations;
    let arguments = interface.functions.iter().map(|(_, argument)| *argument).collect();
    let mut payloads = Vec::new();
    for exception in &declarations.exceptions {
        exception.case.arguments.iter().for_each(|part| part.collect_declared(&mut payloads));
    }
    let converted = [
        (Direction::Read, declarations.reachable(arguments)),
        (Direction::View, declarations.reachable(payloads)),
    ];
    let mut writer = Writer { unit: Unit::new(outline, positions), interface, repairs, converted };
    writer.unit.glue("module Small21_contents () = struct open struct");
    outline.phrases.iter().enumerate().for_each(|(index, phrase)| writer.add(index, phrase));
    writer.unit.glue("end let entries = [|");
    interface.functions.iter().for_each(|&(function, argument)| writer.offer(function, argument));
    let origin = format!("{GUESS}{STORE_SIZE}");
    let has_size = outline.phrases.iter().any(|phrase| phrase.named(STORE_SIZE).next().is_some());
    if has_size && repairs.form(&origin) == 0 {
        let entry = format!("(\"{STORE_SIZE}\", fun _ _ -> Small21_load.number {STORE_SIZE});");
        writer.unit.generated(&origin, &entry);
    }
    writer.unit.glue(
        "|] end let () = \
         Small21_worker.serve (fun () -> let module M = Small21_contents () in M.entries)",
    );
    writer.unit.bytes
}

struct Writer<'a> {
    unit: Unit<'a>,
    interface: &'a Interface,
    repairs: &'a Repairs,
    converted: [(Direction, BTreeSet<TypeId>); 2],
}

impl Writer<'_> {
    fn add(&mut self, index: usize, phrase: &Phrase) {
        let fault = self.repairs.faults.get(&index);
        if fault.is_some_and(|fault| !fault.is_run) {
            return;
        }
        let is_attempted = fault.is_some() || phrase.defines_nothing;
        let attempt = format!(
            "let _ = Small21_load.attempt {index} (fun _ -> let module Small21_phrase = struct"
        );
        let (opening, closing) = if is_attempted {
            (&*attempt, ";; end in 0) ;;")
        } else if phrase.is_let() {
            ("", ";;")
        } else if phrase.is_open {
            // What it opens would be closed again with the `open struct` around it.
            ("end", ";; open struct")
        } else {
            // In a new `open struct`, as in the toplevel, a name can be declared again.
            ("end open struct", ";;")
        };
        self.unit.glue(&format!("let _ = Small21_load.begin_phrase {index} ;; {opening}"));
        self.unit.phrase(phrase, &self.insertions(index, phrase));
        self.unit.generated(&format!("{AFTER_PHRASE}{index}"), closing);
        if !is_attempted {
            self.add_converters(index);
        }
    }

    /// Sets the `tracer`, and makes the runner return at once while the file loads.
    fn insertions(&self, index: usize, phrase: &Phrase) -> Vec<Insertion> {
        let mut all = Vec::new();
        let mut guess = |offset: usize, purpose: &str, forms: &[String]| {
            let origin = format!("{GUESS}{purpose}-{index}-{}", offset - phrase.range.start);
            let code = forms.get(self.repairs.form(&origin)).cloned();
            all.extend(code.map(|code| Insertion { offset, origin, code }));
        };
        for tracer in phrase.named("tracer").filter(|each| each.body.is_none() && !each.is_shared) {
            let forms = TRACER_FORMS.map(|(set, full, last)| {
                format!("let tracer = Small21_load.{set} tracer ~full:{full} ~final:{last}")
            });
            guess(tracer.end, "tracer", &forms);
        }
        let name = self.interface.runner;
        for runner in phrase.named(name).filter(|_| self.interface.runner_phrases.contains(&index))
        {
            match runner.body {
                Some(body) => guess(body, "runner", &[UNLESS_LOADING.into()]),
                None => {
                    let wrapper = format!("let {name} x' = {UNLESS_LOADING} {name} x'");
                    guess(runner.end, "runner", &[wrapper]);
                }
            }
        }
        all.sort_by_key(|insertion| insertion.offset);
        all
    }

    /// Adds the readers and views of the types and exceptions that the phrase declares.
    fn add_converters(&mut self, index: usize) {
        let declarations = &self.interface.declarations;
        for (direction, wanted) in &self.converted {
            let group = wanted.iter().filter(|&&id| declarations.types[id].item == index);
            for (position, &id) in group.enumerate() {
                let origin = format!("{GUESS}{direction:?}-{id}");
                let understood = self.repairs.form(&origin) == 0;
                let keyword = if position == 0 { "let rec" } else { "and" };
                let definition = direction.define(id, &declarations.types[id], understood);
                self.unit.generated(&origin, &format!("{keyword} {definition}"));
            }
        }
        let exceptions = declarations.exceptions.iter().filter(|exception| exception.item == index);
        for (position, code) in exceptions.map(converters::declare_exception).enumerate() {
            let origin = format!("{GUESS}exception-{index}-{position}");
            if self.repairs.form(&origin) == 0 {
                self.unit.generated(&origin, &code);
            }
        }
    }

    fn offer(&mut self, function: Function, argument: TypeId) {
        let key = function.name();
        let (name, origin, result) = match function {
            Function::Run => {
                let has_modes = self.interface.language() == Language::Small21;
                let result = if has_modes { "traced" } else { "finished" };
                (self.interface.runner, RUNNER_ORIGIN.into(), result)
            }
            Function::Print(_) => (&*key, format!("{GUESS}{key}"), "finished"),
            Function::Render(_) => (&*key, format!("{GUESS}{key}"), "rendered"),
        };
        let forms: &[&str] = match function.sort() {
            Sort::Program | Sort::Expression => &["x'", "0 x'"],
            _ => &["indent' x'", "(indent', x')", "x' indent'", "x'"],
        };
        if let Some(arguments) = forms.get(self.repairs.form(&origin)) {
            let read = Direction::Read.function(argument);
            let call = format!("Small21_load.{result} (fun _ -> {name} {arguments})");
            let code = format!("(\"{key}\", fun indent' x' -> let x' = {read} x' in {call});");
            self.unit.generated(&origin, &code);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const WORDS: &str = "let rec and in = type exception module struct end open of | * -> ( ) [ ] \
        { } ; ;; : :> <- begin include := , . # @ 'a \" ' (* *) {| x t Prog progSem tracer true fun \
        list \u{e8} \n \n#1\"f\"\n";

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(21), cases: 2000, ..Default::default() })]

        #[test]
        fn nothing_after_a_whole_interpreter_stops_a_unit_being_made(
            words in prop::collection::vec(prop::sample::select(Vec::from_iter(WORDS.split(' '))), 0..30)
        ) {
            let junk = words.join(" ");
            let text = format!("type prog = Prog;; let progSem p = ();; {junk};; let progSem q = ()");
            let outline = Outline::of_text("test.ml", &text);
            let interface = Interface::of(&outline).unwrap();
            for positions in [Positions::Physical, Positions::Claimed] {
                let unit = worker(&outline, &interface, &Repairs::default(), positions);
                prop_assert!(String::from_utf8_lossy(&unit).contains("type prog = Prog;;"));
            }
        }
    }
}

//! Properties of generated programs: the checker's promise, and that all ways to run agree.

use std::ops::ControlFlow;

use small21_ingest::{Language, Severity, Term, Trace, notation};
use small21_interp::{Ending, Options, check, observe};

use crate::generator::Generator;
use crate::{options, source, transcript};

/// `SMALL21_PROGRAMS=1000000 cargo test --release -p small21-interp promise` tries more.
fn seeds(default: u64) -> std::ops::Range<u64> {
    0..std::env::var("SMALL21_PROGRAMS").map_or(default, |count| count.parse().unwrap())
}

fn brief(trace: Trace) -> Options {
    let mut options = options(trace);
    (options.limits.steps, options.limits.depth) = (300, 30);
    options
}

/// The exception, unless it is one that the checker does not promise to exclude.
fn excluded_fault(program: &Term) -> Option<String> {
    let exception = match transcript(program, &brief(Trace::Final)).1 {
        Ending::Finished | Ending::Exhausted(_) => return None,
        Ending::Raised(exception) => notation::one_line(&exception),
        other => panic!("{other:?} in {}", notation::one_line(program)),
    };
    let allowed = [
        "UndefinedLoc",
        "StoreSizeExceeded",
        "TypeErrorE (\"E31",
        "SystemErrorE \"E29",
        "SystemErrorE \"expSem: Alloc.",
    ];
    Some(exception).filter(|text| !allowed.iter().any(|start| text.starts_with(start)))
}

fn disguises_a_value(program: &Term) -> bool {
    let rules = observe(program, &brief(Trace::Final), &mut |_| ControlFlow::Continue(())).rules;
    rules.exercised(Language::Small21).any(|rule| rule.name().contains("another type than"))
}

#[test]
fn a_procedure_that_can_disguise_its_result_is_warned_of() {
    let program = source("int f() { bool f() { } return true; } int x = f(); ;");
    assert!(check(&program).iter().any(|finding| finding.message.contains("than it claims")));
    assert!(disguises_a_value(&program));
}

/// How many programs pass, and how many with only warnings do go wrong.
fn keep_promise(seeds: std::ops::Range<u64>, generate: fn(&mut Generator) -> Term) -> (u64, u64) {
    let (mut passed, mut rightly_warned) = (0, 0);
    for seed in seeds.clone() {
        let program = generate(&mut Generator::new(seed));
        let findings = check(&program);
        if findings.is_empty() {
            passed += 1;
            assert!(!disguises_a_value(&program), "seed {seed}: {}", notation::one_line(&program));
            assert_eq!(
                excluded_fault(&program),
                None,
                "seed {seed}: {}",
                notation::one_line(&program)
            );
        } else if findings.iter().all(|finding| finding.severity == Severity::Warning) {
            rightly_warned += u64::from(excluded_fault(&program).is_some());
        }
    }
    println!("of {} programs, {passed} pass; {rightly_warned} only warned of go wrong", seeds.end);
    assert!(passed * 20 > seeds.end, "too few pass for the test to mean much");
    (passed, rightly_warned)
}

#[test]
fn a_small21_program_that_passes_raises_no_type_error() {
    let (_, rightly_warned) = keep_promise(seeds(10_000), Generator::small21);
    assert!(rightly_warned > 100, "the generator no longer reaches the machine's oddities");
}

#[test]
fn a_small20_program_that_passes_raises_no_type_error() {
    assert_eq!(keep_promise(seeds(5_000), Generator::small20).1, 0);
}

/// Random programs seldom recurse, so these take each way into and out of a call's shortcut.
#[test]
fn calls_end_alike_with_and_without_shortcuts_at_every_limit() {
    for body in [
        "if (n < 2) return n; return f(n - 1) + f(n - 2);",
        "if (1 > n) return 1; else if (n == 2) return x; else return n - f(n - 1);",
        "if ((n == 0) or b) return 0; return f(f(n - 1));",
        "if (n < 1) return 0; x = x + n; { return f(n - 1) + n; }",
        "if (n < 1) { return 7; } return f(n - 1);",
        "if (n > 0) return f(n - 1);",
        "if (n > 0) return f(n - 1); x = 9;",
        "if (n > 0) return f(n - 1); return n < 1;",
        "if (n > 0) return f(n - 1) + b; return 0;",
        "if (n) return 0;",
        "if (n > 2) return f(t()); return n;",
        "if (n == t()) return 0; return t();",
        "return f();",
        "return f(u);",
    ] {
        let program = source(&format!(
            "int x = 3; int u; bool b = false; int t() {{ bool t() {{ }} return true; }}
             int f(constant int n) {{ {body} }} x = f(x + 1);"
        ));
        for (steps, depth) in (0..60).map(|steps| (steps, 30)).chain((1..9).map(|at| (300, at))) {
            let mut options = options(Trace::Final);
            (options.limits.steps, options.limits.depth) = (steps, depth);
            let observed = observe(&program, &options, &mut |_| ControlFlow::Continue(()));
            let (last, ending) = transcript(&program, &options);
            assert_eq!(ending, observed.ending, "{body} in {steps} steps, {depth} deep");
            options.trace = Trace::Full;
            let (full, _) = transcript(&program, &options);
            assert!(ending != Ending::Finished || full.ends_with(&last), "{body}");
        }
    }
}

/// Traced runs patch old text and untraced ones take shortcuts; observed ones do neither.
#[test]
fn traced_untraced_and_observed_runs_agree() {
    for seed in seeds(2_000) {
        let program = Generator::new(seed).small21();
        let (mut rebuilt, mut last_dump) = (String::new(), String::new());
        let observation = observe(&program, &brief(Trace::Full), &mut |step| {
            let records = step.records().into_iter().map(|record| {
                let frame: Vec<_> =
                    record.bindings.iter().map(|b| format!("{}/{}", b.name, b.text)).collect();
                format!(
                    "{{{},{},[{}],:cmdNext:,{}}}\n",
                    record.head,
                    record.link,
                    frame.join(";\n "),
                    record.result
                )
            });
            let cells: Vec<_> =
                step.cells().enumerate().map(|(at, cell)| format!("L{at}<-{cell}")).collect();
            last_dump = format!(
                "\nStack:\n>{}]\nStore:\n[{}]\n\n",
                records.collect::<String>(),
                cells.join(",")
            );
            rebuilt.extend(step.sent().map(|label| format!("\nSend: {label}\n")));
            rebuilt += &last_dump;
            ControlFlow::Continue(())
        });
        let (full, full_ending) = transcript(&program, &brief(Trace::Full));
        let (last, last_ending) = transcript(&program, &brief(Trace::Final));
        assert_eq!([&full_ending, &last_ending], [&observation.ending; 2], "seed {seed}");
        assert_eq!(full.trim_end_matches("\nSUCCESSFUL_TERMINATION\n"), rebuilt, "seed {seed}");
        if last_ending == Ending::Finished {
            assert!(last.ends_with(&(last_dump + "\nSUCCESSFUL_TERMINATION\n")), "seed {seed}");
        }
    }
}

//! `diff` on generated programs, against the toplevel and against itself.

use crate::measure::{Bench, INTERPRETER, Result, SMALL21, heading};

const PROGRAMS_PER_FILE: usize = 50;

/// Fills and records the folder `name`, and returns the text of all its cases.
fn prepare(bench: &Bench, name: &str, programs: usize, per_file: usize) -> Result<String> {
    let mut all = String::new();
    for seed in 0..programs / per_file {
        let text = bench.output(&[
            SMALL21,
            "gen",
            "--seed",
            &seed.to_string(),
            "--count",
            &per_file.to_string(),
        ])?;
        bench.write(&format!("{name}/{seed}.ml"), &text)?;
        all += &text;
    }
    bench.output(&[SMALL21, "record", name])?;
    Ok(all)
}

pub fn report(bench: &Bench) -> Result<()> {
    let phrases = prepare(bench, "thousand", 1000, PROGRAMS_PER_FILE)?;
    bench.write("small21.ml", INTERPRETER)?;
    bench.write("phrases", &format!("#use \"small21.ml\";;\n{phrases}"))?;
    let toplevel = bench.time_redirected(&["ocaml", "-noinit"], "phrases", "/dev/null")?;
    heading(&[
        "1,000 programs",
        "Time",
        "Times faster than the toplevel",
        "One job",
        "Gain from two jobs",
    ]);
    println!("| the toplevel | {toplevel:.0} ms | | | |");
    for reference in ["recorded", "small21.ml"] {
        let diff = |jobs| [SMALL21, "diff", "thousand", "--ref", reference, "--jobs", jobs];
        bench.output(&diff("2"))?;
        let (two, one) = (bench.time(&diff("2"))?, bench.time(&diff("1"))?);
        println!(
            "| `diff --ref {reference}` | {two:.1} ms | {:.0} | {one:.1} ms | {:.2} |",
            toplevel / two,
            one / two
        );
    }

    heading(&["`diff` on", "10,000 programs", "100,000 programs", "Ratio", "Memory at 100,000"]);
    for (layout, per_file) in [("files of 50", PROGRAMS_PER_FILE), ("one file", usize::MAX)] {
        let [small, large] = [10_000, 100_000].map(|count| format!("{count} in {layout}"));
        prepare(bench, &small, 10_000, per_file.min(10_000))?;
        prepare(bench, &large, 100_000, per_file.min(100_000))?;
        let (short, long) =
            (bench.time(&[SMALL21, "diff", &small])?, bench.time(&[SMALL21, "diff", &large])?);
        let memory = bench.memory(&[SMALL21, "diff", &large])?;
        println!(
            "| {layout} | {short:.0} ms | {long:.0} ms | {:.1} | {memory:.0} MB |",
            long / short
        );
    }
    Ok(())
}

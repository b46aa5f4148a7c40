//! Single long runs, against our OCaml interpreter compiled natively and against `cat`.

use std::fs;
use std::path::Path;

use crate::measure::{Bench, INTERPRETER, Result, SMALL21, heading};

pub fn report(bench: &Bench) -> Result<()> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/speed/workloads");
    heading(&[
        "Workload",
        "Rust",
        "ocamlopt",
        "Times faster",
        "Memory",
        "To a file",
        "`cat`",
        "Times `cat`",
    ]);
    for line in fs::read_to_string(folder.join("SHA256SUMS"))?.lines() {
        let (hash, name) = line.split_once("  ").ok_or("a malformed line in SHA256SUMS")?;
        let program = fs::read_to_string(folder.join(name).with_extension("ml"))?;
        let traced = !program.contains("--trace final");
        let interpreter =
            INTERPRETER.replace("let tracer = true", &format!("let tracer = {traced}"));
        bench.write("case.ml", &program)?;
        bench.write("native.ml", &format!("{interpreter};;\n{program}"))?;
        bench.output(&["ocamlopt", "-w", "-a", "native.ml", "-o", "native"])?;

        let native = bench.path("native");
        let (rust, native) =
            ([SMALL21, "run", "case.ml"], [native.to_str().ok_or("an odd temporary folder")?]);
        for command in [&rust[..], &native[..]] {
            bench.write("expected", &bench.output(command)?)?;
            if !bench.output(&["sha256sum", "expected"])?.starts_with(hash) {
                return Err(format!("{command:?} prints the wrong output for {name}").into());
            }
        }
        let (ours, theirs) = (bench.time(&rust)?, bench.time(&native)?);
        print!(
            "| {name} | {ours:.1} ms | {theirs:.0} ms | {:.1} | {:.0} MB |",
            theirs / ours,
            bench.memory(&rust)?
        );
        if traced {
            let ours = bench.time_redirected(&rust, "/dev/null", "copy")?;
            let cat = bench.time_redirected(&["cat", "expected"], "/dev/null", "copy")?;
            println!(" {ours:.1} ms | {cat:.1} ms | {:.1} |", ours / cat);
        } else {
            println!(" | | |");
        }
    }
    let endless = r#"Prog ("p", Block (Array (Arr (Int, 999), "a"), UnL (WhileDo (B True, ES))))"#;
    let memory = bench.memory(&[SMALL21, "run", "--max-output", "20G", "-e", endless])?;
    println!("\nA trace of 20 GB takes {memory:.0} MB.");
    Ok(())
}

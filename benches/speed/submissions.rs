//! `test` on one file and on a class, with nothing in the cache.

use std::fs;

use crate::measure::{Bench, INTERPRETER, Result, SMALL21, heading};

const UNLESS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/unless.sed");
const LAW: &str = "let law = function Unless (e, s) -> IfT (Eq (e, B False), s)";
const LARGEST_CLASS: usize = 47;

pub fn report(bench: &Bench) -> Result<()> {
    bench.write("small21.ml", INTERPRETER)?;
    let slipped = bench.output(&["sed", "-f", UNLESS, "small21.ml"])?;
    let guard = "holds machine record guard \"E41: stmSem\" body";
    let sound = slipped.replace(&format!("->\n      if {guard}"), &format!("-> if not ({guard})"));
    let names = Vec::from_iter((0..LARGEST_CLASS).map(|number| format!("class/{number}.ml")));
    for (number, name) in names.iter().enumerate() {
        let text = if number % 2 == 0 { &sound } else { &slipped };
        // The comment keeps the files from sharing a build.
        bench.write(name, &format!("(* {number} *) {text}"))?;
        bench.write(&name.replace(".ml", ".laws"), LAW)?;
    }
    let loading = bench.time(&["ocaml", "-noinit", &names[0]])? / 1000.0;

    heading(&["Files", "Time", "For each", "Times loading one in the toplevel", "Memory"]);
    for count in [1, 8, LARGEST_CLASS] {
        fs::remove_dir_all(bench.path("cache")).ok();
        let files = names[..count].iter().map(String::as_str);
        let test = Vec::from_iter([SMALL21, "test", "--jobs", "2"].into_iter().chain(files));
        let (seconds, memory) = bench.watch(&test, i32::from(count > 1))?;
        let each = seconds / count as f64;
        let ratio = each / loading;
        println!("| {count} | {seconds:.1} s | {each:.1} s | {ratio:.0} | {memory:.0} MB |");
    }
    Ok(())
}

//! Reading, printing and running one very long program.

use crate::measure::{Bench, Result, SMALL21, heading};

const STATEMENT: &str = r#"Upd (Val "x", Plus (Val "x", N 1))"#;

fn program(length: usize, to_the_left: bool) -> String {
    let joints = length - 1;
    let chain = if to_the_left {
        "SeqS (".repeat(joints) + STATEMENT + &format!(",\n{STATEMENT})").repeat(joints)
    } else {
        format!("SeqS ({STATEMENT},\n").repeat(joints) + STATEMENT + &")".repeat(joints)
    };
    format!(r#"Prog ("long", Block (Var (Int, "x", N 0), UnL ({chain})))"#)
}

pub fn report(bench: &Bench) -> Result<()> {
    heading(&["Nested", "10,000 statements", "100,000 statements"]);
    for (side, to_the_left) in [("left", true), ("right", false)] {
        print!("| to the {side} |");
        for length in [10_000, 100_000] {
            bench.write("long.ml", &program(length, to_the_left))?;
            let run = [SMALL21, "run", "long.ml"];
            print!(" {:.0} ms, {:.0} MB |", bench.time(&run)?, bench.memory(&run)?);
        }
        println!();
    }
    Ok(())
}

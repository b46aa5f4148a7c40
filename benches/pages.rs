//! Measures the figures of `docs/pages.md` and prints them as its table.
//!
//! `cargo bench --bench pages`. Needs Chromium and GNU time.

// Both are shared, and each user needs its own part.
#![allow(dead_code)]

#[path = "../tests/pages/browser.rs"]
mod browser;
#[path = "speed/measure.rs"]
mod measure;

use std::fs;
use std::time::Instant;

use browser::Browser;
use measure::{Bench, Result, SMALL21, heading};

const LOADS: usize = 5;

/// About 100,000 steps, three in four of which write a cell.
const LONG_RUN: &str = "Program long {
  int[498] a; int i = 0; int n = 0;
  l: a[i] = n; i = i + 1; n = n + 1; if (i == 498) i = 0; if (n < 25000) goto l;
}";
const ENDLESS_RUN: &str = "Program endless { int i = 0; l: i = i + 1; goto l; }";

/// The median time of `work`, in milliseconds.
fn median(mut work: impl FnMut()) -> u128 {
    let mut times = [(); LOADS].map(|()| {
        let start = Instant::now();
        work();
        start.elapsed().as_millis()
    });
    times.sort_unstable();
    times[LOADS / 2]
}

/// 10,000 generated programs, with a wrong value and a wrong link in every recorded dump.
fn prepare_differences(bench: &Bench) -> Result<()> {
    let programs = bench.output(&[SMALL21, "gen", "--seed", "1", "--count", "10000"])?;
    bench.write("cases/all.ml", &programs)?;
    bench.output(&[SMALL21, "record", "cases", "--ref", "rust"])?;
    let recorded = String::from_utf8_lossy(&fs::read(bench.path("cases/all.out"))?).into_owned();
    bench.write("cases/all.out", &recorded.replace("L0<-", "L0<-1").replace(",0,[", ",1,["))
}

fn main() -> Result<()> {
    let bench = Bench::new()?;
    bench.write("long.s21", LONG_RUN)?;
    bench.write("endless.s21", ENDLESS_RUN)?;
    prepare_differences(&bench)?;

    let mut browser = Browser::start();
    heading(&["Page", "Holds", "Written in", "Memory", "Size", "Opens in", "End and back"]);
    for [title, command, input, unit] in [
        ["a loop over 500 cells", "view", "long.s21", "steps"],
        ["an endless loop", "view", "endless.s21", "steps"],
        ["10,000 programs", "diff", "cases", "differences"],
    ] {
        let (page, start) = (format!("{input}.html"), Instant::now());
        let memory = bench.memory(&[SMALL21, command, input, "--html", &page])?;
        let writing = start.elapsed().as_millis();
        let size = fs::metadata(bench.path(&page))?.len() as f64 / 1e6;
        let opening = median(|| browser.open(&bench.path(&page), ""));
        let holds = browser.texts(if command == "view" { "#position" } else { "#summary .bad b" });
        let jumping = median(|| {
            for key in ["End", "Home"] {
                browser.press(key);
                browser.await_drawing();
            }
        });
        browser.is_quiet();
        println!(
            "| `{command}`, {title} | {} {unit} | {writing} ms | {memory:.0} MB | {size:.1} MB | {opening} ms | {jumping} ms |",
            holds[0].trim_start_matches("Step 0 of ")
        );
    }
    Ok(())
}

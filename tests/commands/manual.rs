//! Keeps the manual true. A `console` fence holds `$ command` lines, each followed
//! by its output, where a line `...` stands for any lines. A fence with `file=NAME`
//! is written to that file first.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{BINARY, Desk, Outcome, project};

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(project("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.chain([project("README.md"), project("corpus/README.md")]).collect()
}

/// The info string and the lines of each fence.
fn fences(page: &str) -> Vec<(&str, Vec<&str>)> {
    let (mut lines, mut fences) = (page.lines(), Vec::new());
    while let Some(opening) = lines.find(|line| line.starts_with("```")) {
        let info = opening.trim_start_matches('`');
        let closing = &opening[..opening.len() - info.len()];
        fences.push((info, lines.by_ref().take_while(|line| *line != closing).collect()));
    }
    fences
}

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected {
        [] => actual.is_empty(),
        ["...", rest @ ..] => (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..])),
        [line, rest @ ..] => actual.first() == Some(line) && matches(rest, &actual[1..]),
    }
}

/// Blank lines around an output are left out of the manual.
fn trimmed(text: &str) -> Vec<&str> {
    text.trim_matches('\n').lines().map(str::trim_end).collect()
}

/// Runs a page's examples in order, in one folder, and counts them.
fn follow(page: &Path) -> usize {
    let (desk, text) = (Desk::new(), fs::read_to_string(page).unwrap());
    // The manual's stand-in for the reader's own interpreter.
    desk.write("small21.ml", fs::read(project("ocaml-ref/ocaml/small21.ml")).unwrap());
    // What the README's reader has in a clone.
    for path in ["ocaml-ref/ocaml/small21.ml", "examples/unless.sed"] {
        desk.write(path, fs::read(project(path)).unwrap());
    }
    let search_path = format!(
        "{}:{}",
        Path::new(BINARY).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut count = 0;
    for (info, lines) in fences(&text) {
        if let Some((_, name)) = info.split_once(" file=") {
            desk.write(name, lines.join("\n") + "\n");
        }
        for example in
            lines.chunk_by(|_, next| !next.starts_with("$ ")).filter(|_| info == "console")
        {
            let command = example[0].strip_prefix("$ ").unwrap();
            let mut shell = desk.program("sh");
            shell.env("PATH", &search_path).args(["-c", &format!("exec 2>&1; {command}")]);
            let actual = Outcome::from(shell.output().unwrap()).stdout;
            let expected = example[1..].join("\n");
            assert!(
                matches(&trimmed(&expected), &trimmed(&actual)),
                "{}: `{command}` prints:\n{actual}",
                page.display()
            );
            count += 1;
        }
    }
    count
}

#[test]
#[ignore = "needs OCaml"]
fn every_example_prints_what_the_manual_shows() {
    assert!(pages().iter().map(|page| follow(page)).sum::<usize>() > 10);
}

#[test]
fn every_link_leads_somewhere() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        for target in text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            let exists = page.with_file_name(target).exists();
            assert!(
                exists || target.is_empty() || target.contains("://"),
                "{}: {target}",
                page.display()
            );
        }
    }
}

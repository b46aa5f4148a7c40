//! Runs `small21 test` on an interpreter's text, in a temporary folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde::Deserialize;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

#[derive(Deserialize)]
struct Document {
    files: [Report; 1],
}

#[derive(Deserialize)]
pub struct Report {
    pub findings: Vec<Finding>,
    pub notes: Vec<String>,
}

#[derive(Deserialize)]
pub struct Finding {
    pub nodes: u64,
    pub first_program: u64,
    pub suspects: Vec<Suspect>,
    file: Option<PathBuf>,
}

#[derive(Deserialize)]
pub struct Suspect {
    pub line: usize,
    pub end_line: usize,
}

pub struct Judge {
    folder: tempfile::TempDir,
    options: Vec<String>,
}

impl Judge {
    pub fn new(seed: u64, options: &[String]) -> Result<Judge> {
        let options = [&["--seed".to_owned(), seed.to_string()], options].concat();
        Ok(Judge { folder: tempfile::tempdir()?, options })
    }

    /// Writes an interpreter into a folder of its own.
    fn save(&self, name: &str, text: &str) -> Result<PathBuf> {
        let file = tempfile::tempdir_in(&self.folder)?.keep().join(format!("{name}.ml"));
        fs::write(&file, text)?;
        Ok(file)
    }

    pub fn compiles(&self, text: &str) -> Result<bool> {
        let typing = Command::new("ocamlc").arg("-i").arg(self.save("mutant", text)?).output();
        Ok(typing.map_err(|error| format!("cannot run ocamlc: {error}"))?.status.success())
    }

    pub fn test(&self, name: &str, text: &str) -> Result<Report> {
        let file = self.save(name, text)?;
        self.run(self.command(&file).args(&self.options))
    }

    /// The numbers of the findings in `report` that also show on the interpreter `text`.
    pub fn shown_on(&self, text: &str, report: &Report) -> Result<Vec<usize>> {
        let (file, mut shown) = (self.save("alone", text)?, Vec::new());
        for (number, case) in (1..).zip(report.findings.iter().flat_map(|it| &it.file)) {
            let replay = self.run(self.command(&file).arg("--replay").arg(case))?;
            shown.extend((!replay.findings.is_empty()).then_some(number));
        }
        Ok(shown)
    }

    /// One job each, since the benchmark judges several files at once.
    fn command(&self, file: &Path) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_small21"));
        command.env("SMALL21_CACHE", self.folder.path().join("cache"));
        command.args(["test", "--format", "json", "--jobs", "1", "--out"]);
        command.arg(file.with_file_name("findings")).arg(file);
        command
    }

    fn run(&self, command: &mut Command) -> Result<Report> {
        let output = command.output()?;
        let complaint = || format!("{command:?}: {}", String::from_utf8_lossy(&output.stderr));
        let Document { files: [report] } =
            serde_json::from_slice(&output.stdout).map_err(|_| complaint())?;
        Ok(report)
    }
}

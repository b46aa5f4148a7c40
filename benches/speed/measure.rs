//! Times whole commands, start-up included, in a temporary folder.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub const SMALL21: &str = env!("CARGO_BIN_EXE_small21");
pub const INTERPRETER: &str = include_str!("../../ocaml-ref/ocaml/small21.ml");

pub struct Bench(tempfile::TempDir);

impl Bench {
    pub fn new() -> Result<Bench> {
        Ok(Bench(tempfile::tempdir()?))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: &str) -> Result<()> {
        fs::create_dir_all(self.path(name).parent().unwrap_or(Path::new(".")))?;
        Ok(fs::write(self.path(name), content)?)
    }

    fn command(&self, words: &[&str]) -> Command {
        let mut command = Command::new(words[0]);
        command.args(&words[1..]).current_dir(self.0.path()).stdin(Stdio::null());
        command.env("SMALL21_CACHE", self.path("cache"));
        command
    }

    /// The standard output of a command that must succeed.
    pub fn output(&self, words: &[&str]) -> Result<String> {
        let output = self.command(words).stderr(Stdio::inherit()).output()?;
        if !output.status.success() {
            return Err(format!("{words:?}: {}", output.status).into());
        }
        Ok(String::from_utf8(output.stdout)?)
    }

    /// The median in milliseconds, with the output discarded.
    pub fn time(&self, words: &[&str]) -> Result<f64> {
        self.time_redirected(words, "/dev/null", "/dev/null")
    }

    /// The median of at least three runs, and of as many as fit in two seconds.
    pub fn time_redirected(&self, words: &[&str], input: &str, output: &str) -> Result<f64> {
        let (mut times, began) = (Vec::new(), Instant::now());
        while times.len() < 3 || began.elapsed() < Duration::from_secs(2) {
            let mut command = self.command(words);
            command.stdin(File::open(self.path(input))?).stdout(File::create(self.path(output))?);
            let start = Instant::now();
            let status = command.status()?;
            times.push(start.elapsed());
            if !status.success() {
                return Err(format!("{words:?}: {status}").into());
            }
        }
        times.sort();
        Ok(times[times.len() / 2].as_secs_f64() * 1000.0)
    }

    /// The peak resident memory in megabytes.
    pub fn memory(&self, words: &[&str]) -> Result<f64> {
        let measured = [&["time", "-f", "%M", "-o", "peak"], words].concat();
        self.command(&measured).stdout(Stdio::null()).stderr(Stdio::null()).status()?;
        let text = fs::read_to_string(self.path("peak"))?;
        Ok(text.lines().last().unwrap_or_default().parse::<f64>()? * 1024.0 / 1e6)
    }
}

pub fn heading(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

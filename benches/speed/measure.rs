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

    /// The seconds that one run takes, and the most megabytes that it and its workers hold at once.
    pub fn watch(&self, words: &[&str], status: i32) -> Result<(f64, f64)> {
        let (start, mut peak) = (Instant::now(), 0.0f64);
        let mut child = self.command(words).stdout(Stdio::null()).spawn()?;
        while child.try_wait()?.is_none() {
            let table = self.output(&["ps", "-e", "-o", "pid=,ppid=,rss="])?;
            peak = peak.max(resident(&table, child.id().into()) as f64 * 1024.0 / 1e6);
            std::thread::sleep(Duration::from_millis(200));
        }
        match child.wait()? {
            ended if ended.code() == Some(status) => Ok((start.elapsed().as_secs_f64(), peak)),
            ended => Err(format!("{words:?}: {ended}").into()),
        }
    }
}

/// The kilobytes of a process and of all that it has started, from the output of `ps`.
fn resident(table: &str, process: u64) -> u64 {
    let share = |line: &str| match Vec::from_iter(line.split_whitespace().flat_map(str::parse))[..]
    {
        [id, _, size] if id == process => size,
        [id, parent, _] if parent == process => resident(table, id),
        _ => 0,
    };
    table.lines().map(share).sum()
}

pub fn heading(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

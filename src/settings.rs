//! How a text is read and run. The command line and a file's first line state
//! the same options, and the command line wins.

use std::time::Duration;

use clap::{Args, Parser, ValueEnum};
use small21_ingest::{Diagnostic, ReadLimits, ReadOptions, Signature, Source, Trace};
use small21_interp::Limits;

const TIMEOUT: Duration = Duration::from_secs(10);

/// Comparing keeps two transcripts per job in memory, so it admits less output than streaming does.
const HELD_OUTPUT: u64 = 64 << 20;

#[derive(Clone, Copy, Debug, ValueEnum)]
enum TraceArgument {
    /// A dump after every step
    Full,
    /// Only the last dump
    Final,
}

/// The options about reading that were stated.
#[derive(Args, Clone, Debug, Default)]
pub(crate) struct ReadFlags {
    /// Refuse a slip in the parentheses instead of mending it
    #[arg(long)]
    strict: bool,
    /// Largest file
    #[arg(long, value_name = "BYTES", value_parser = amount::<usize>, help_heading = "Limits", hide_short_help = true)]
    max_file_size: Option<usize>,
    /// Deepest nesting in the text
    #[arg(long, value_name = "N", value_parser = amount::<usize>, help_heading = "Limits", hide_short_help = true)]
    max_nesting: Option<usize>,
    /// Most nodes in a term once names are expanded
    #[arg(long, value_name = "N", value_parser = amount::<usize>, help_heading = "Limits", hide_short_help = true)]
    max_term_size: Option<usize>,
}

/// The options about reading and running that were stated.
#[derive(Args, Clone, Debug, Default)]
pub(crate) struct RunFlags {
    /// Which dumps to write [default: full]
    #[arg(long, value_name = "MODE")]
    trace: Option<TraceArgument>,
    /// Write the toplevel's replies too
    #[arg(long)]
    pub echo: bool,
    #[command(flatten)]
    pub reading: ReadFlags,
    /// Most statements that a program may execute in Rust
    #[arg(long, value_name = "N", value_parser = amount::<u64>, help_heading = "Limits")]
    max_steps: Option<u64>,
    /// Most records on the stack in Rust
    #[arg(long, value_name = "N", value_parser = amount::<usize>, help_heading = "Limits", hide_short_help = true)]
    max_depth: Option<usize>,
    /// Most output from one program
    #[arg(long, value_name = "BYTES", value_parser = amount::<u64>, help_heading = "Limits", hide_short_help = true)]
    max_output: Option<u64>,
    /// Longest time that a program may take in OCaml [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    timeout: Option<Duration>,
}

/// What an engine needs to know, with the defaults filled in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub trace: Trace,
    pub echo: bool,
    pub limits: Limits,
    pub timeout: Duration,
    /// Whether an OCaml file that is seen to loop gets shorter limits from then on.
    pub adaptive_limits: bool,
}

/// It has no `--ref`: a case must not be able to name code to run.
#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct FirstLine {
    #[command(flatten)]
    flags: RunFlags,
}

impl ReadFlags {
    /// For reading against `signatures` or, if there are none, against ours.
    pub fn options(&self, signatures: &[Signature]) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.strict = self.strict;
        options.limits = self.limits();
        options.signatures = signatures.to_vec();
        options
    }

    pub fn limits(&self) -> ReadLimits {
        let mut limits = ReadLimits::default();
        limits.file_bytes = self.max_file_size.unwrap_or(limits.file_bytes);
        limits.nesting = self.max_nesting.unwrap_or(limits.nesting);
        limits.term_size = self.max_term_size.unwrap_or(limits.term_size);
        limits
    }
}

impl From<ReadFlags> for RunFlags {
    fn from(reading: ReadFlags) -> RunFlags {
        RunFlags { reading, ..RunFlags::default() }
    }
}

impl RunFlags {
    /// These options, and where they are silent, those on the first line of `source`.
    pub fn with_first_line_of(&self, source: &Source) -> Result<RunFlags, Diagnostic> {
        let Some((span, words)) = small21_ingest::file_options(source) else {
            return Ok(self.clone());
        };
        let file = FirstLine::try_parse_from(words).map(|line| line.flags).map_err(|error| {
            let text = error.to_string();
            let first = text.lines().next().unwrap_or_default().trim_start_matches("error: ");
            Diagnostic::error(span, format!("in this file's options: {first}")).with_help(
                "a first line may set --trace full, --trace final, --echo, --strict and the limits",
            )
        })?;
        Ok(RunFlags {
            trace: self.trace.or(file.trace),
            echo: self.echo || file.echo,
            reading: ReadFlags {
                strict: self.reading.strict || file.reading.strict,
                max_file_size: self.reading.max_file_size,
                max_nesting: self.reading.max_nesting.or(file.reading.max_nesting),
                max_term_size: self.reading.max_term_size.or(file.reading.max_term_size),
            },
            max_steps: self.max_steps.or(file.max_steps),
            max_depth: self.max_depth.or(file.max_depth),
            max_output: self.max_output.or(file.max_output),
            timeout: self.timeout.or(file.timeout),
        })
    }

    /// The settings for output that is streamed.
    pub fn streaming(&self) -> Settings {
        let mut limits = Limits::default();
        limits.steps = self.max_steps.unwrap_or(limits.steps);
        limits.depth = self.max_depth.unwrap_or(limits.depth);
        limits.output = self.max_output.unwrap_or(limits.output);
        let trace = match self.trace {
            Some(TraceArgument::Final) => Trace::Final,
            Some(TraceArgument::Full) | None => Trace::Full,
        };
        Settings {
            adaptive_limits: false,
            trace,
            echo: self.echo,
            limits,
            timeout: self.timeout.unwrap_or(TIMEOUT),
        }
    }

    /// The settings for many comparisons, where one slip can make hundreds of programs loop.
    pub fn comparing(&self) -> Settings {
        Settings {
            adaptive_limits: self.timeout.is_none() && self.max_output.is_none(),
            ..self.holding()
        }
    }

    /// The settings for output that is held in memory.
    pub fn holding(&self) -> Settings {
        let mut settings = self.streaming();
        settings.limits.output = self.max_output.unwrap_or(HELD_OUTPUT);
        settings
    }
}

/// A whole number, perhaps with `_` between digits and `K`, `M` or `G` after it.
fn amount<T: TryFrom<u64>>(text: &str) -> Result<T, String> {
    let text = text.replace('_', "").to_uppercase();
    let (digits, unit) = [("K", 1_000), ("M", 1_000_000), ("G", 1_000_000_000)]
        .into_iter()
        .find_map(|(suffix, unit)| Some((text.strip_suffix(suffix)?, unit)))
        .unwrap_or((&text, 1));
    let value = digits.parse::<u64>().ok().and_then(|value| value.checked_mul(unit));
    value
        .and_then(|value| T::try_from(value).ok())
        .ok_or_else(|| "expected a whole number, such as 5000 or 200M".to_owned())
}

/// A positive time in seconds.
pub(crate) fn seconds(text: &str) -> Result<Duration, String> {
    // Deadlines are computed by addition, which a larger value could overflow.
    const YEAR: f64 = 365.0 * 24.0 * 3600.0;
    match text.parse::<f64>() {
        Ok(value) if value > 0.0 => Ok(Duration::from_secs_f64(value.min(YEAR))),
        _ => Err("expected a positive number of seconds, such as 2 or 0.5".to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_command_line_wins_over_the_first_line() {
        let source = Source::new("a.ml", "(* small21: --trace final --max-steps 2K *)\n");
        let given = FirstLine::parse_from(["--trace", "full"]).flags;
        let settings = given.with_first_line_of(&source).unwrap().streaming();
        assert_eq!((settings.trace, settings.limits.steps), (Trace::Full, 2000));
    }

    #[test]
    fn a_case_cannot_name_an_interpreter() {
        let source = Source::new("a.ml", "(* small21: --ref evil.ml *)\n");
        let refusal = RunFlags::default().with_first_line_of(&source).unwrap_err();
        assert!(refusal.message.contains("--ref"), "{refusal}");
    }

    #[test]
    fn numbers_out_of_range_are_refused() {
        assert!(amount::<u64>("99999999999999G").is_err());
        assert!(seconds("nan").is_err() && seconds("0").is_err());
    }
}

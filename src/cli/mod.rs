//! The command line: one file for each command, which parses and calls the library.

mod check;
mod convert;
mod diff;
mod fuzz;
mod generate;
mod options;
mod record;
mod repl;
mod run;
mod shrink;
mod test;
mod view;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::{ColorChoice, CommandFactory, Parser, Subcommand};

use crate::error::{Error, Result, Status};
use crate::{interrupt, terminal};

/// Runs Small21 and Small20 programs as the course interpreter does, and finds where your own interpreter differs
#[derive(Parser)]
#[command(name = "small21", version, arg_required_else_help = true, max_term_width = 100)]
#[command(after_help = "\
Examples:
  small21 test mine.ml           is my interpreter right, and if not, which line is wrong?
  small21 run pasted.ml          run the terms in a file
  small21 diff --ref mine.ml     does it print what the course's prints, byte for byte?

Exit status: 0 all is well; 1 an exception, a difference or a fault; 2 the work could not be done.")]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 900)]
    color: ColorChoice,
}

#[derive(Subcommand)]
enum Command {
    Test(test::Arguments),
    Run(run::Arguments),
    Diff(diff::Arguments),
    Fuzz(fuzz::Arguments),
    Gen(generate::Arguments),
    Shrink(shrink::Arguments),
    Record(record::Arguments),
    Check(check::Arguments),
    Convert(convert::Arguments),
    View(view::Arguments),
    Repl(repl::Arguments),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  small21 completions bash > ~/.local/share/bash-completion/completions/small21"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// Does what `small21` does with these arguments, the first being the program's name.
/// After SIGINT, SIGTERM or SIGHUP it reports what it has and ends the process by that signal,
/// unless the process ignored or handled it before the first call.
///
/// ```
/// let program = r#"Prog ("p", Block (Var (Int, "x", N 1), UnL ES))"#;
/// let status = small21::run_command_line(["small21", "run", "-e", program]);
/// assert_eq!(status, std::process::ExitCode::SUCCESS);
/// ```
pub fn run_command_line(
    arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>,
) -> ExitCode {
    let status = match CommandLine::try_parse_from(arguments) {
        Ok(line) => line.execute().unwrap_or_else(|error| match error {
            Error::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => Status::Success,
            error => {
                terminal::tell(error);
                Status::Trouble
            }
        }),
        Err(usage) => {
            let _ = usage.print();
            if usage.use_stderr() { Status::Trouble } else { Status::Success }
        }
    };
    interrupt::deliver();
    ExitCode::from(status as u8)
}

impl CommandLine {
    fn execute(self) -> Result<Status> {
        match self.color {
            ColorChoice::Auto => {}
            ColorChoice::Always => anstream::ColorChoice::Always.write_global(),
            ColorChoice::Never => anstream::ColorChoice::Never.write_global(),
        }
        // The repl does this itself, once it has its line editor.
        if !matches!(self.command, Command::Repl(_)) {
            interrupt::defer();
        }
        match self.command {
            Command::Test(arguments) => arguments.execute(),
            Command::Run(arguments) => arguments.execute(),
            Command::Diff(arguments) => arguments.execute(),
            Command::Fuzz(arguments) => arguments.execute(),
            Command::Gen(arguments) => arguments.execute(),
            Command::Shrink(arguments) => arguments.execute(),
            Command::Record(arguments) => arguments.execute(),
            Command::Check(arguments) => arguments.execute(),
            Command::Convert(arguments) => arguments.execute(),
            Command::View(arguments) => arguments.execute(),
            Command::Repl(arguments) => arguments.execute(),
            Command::Completions { shell } => {
                // The generator panics if it cannot write, so it writes to memory.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut CommandLine::command(), "small21", &mut script);
                io::stdout().write_all(&script)?;
                Ok(Status::Success)
            }
        }
    }
}

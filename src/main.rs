//! The `small21` command.

fn main() -> std::process::ExitCode {
    small21::run_command_line(std::env::args_os())
}

//! Standard output and error as a person sees them: colour, progress, and other people's text.

use std::fmt::Display;
use std::io::{self, Write};
use std::thread;
use std::time::Duration;

use clap::builder::styling::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressStyle};

pub(crate) const BOLD: Style = Style::new().bold();
pub(crate) const FAINT: Style = Style::new().dimmed();
pub(crate) const RED: Style = AnsiColor::Red.on_default();
pub(crate) const GREEN: Style = AnsiColor::Green.on_default();
pub(crate) const YELLOW: Style = AnsiColor::Yellow.on_default();

/// Standard output for transcripts, whose bytes go out untouched.
pub(crate) fn raw_output() -> impl Write {
    io::BufWriter::with_capacity(32 << 10, io::stdout().lock())
}

/// Standard output for reports: styles are dropped unless colour is on.
pub(crate) fn styled_output() -> impl Write {
    io::BufWriter::new(anstream::stdout().lock())
}

/// Writes a report. A reader that has seen enough is no error, and so does not change the status.
pub(crate) fn write_report(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = styled_output();
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}

/// Writes a message to standard error. A failure there has no remedy.
pub(crate) fn tell(message: impl Display) {
    let text = with_severity_coloured(message.to_string());
    let _ = writeln!(anstream::stderr().lock(), "{}", text.trim_end());
}

/// Styles the `error:` or `warning:` on a message's first line.
pub(crate) fn with_severity_coloured(message: String) -> String {
    let first_line = message.lines().next().unwrap_or_default();
    let labels = [("error:", RED.bold()), ("warning:", YELLOW.bold())];
    match labels.into_iter().find(|(label, _)| first_line.contains(label)) {
        Some((label, style)) => message.replacen(label, &format!("{style}{label}{style:#}"), 1),
        None => message,
    }
}

/// A bar on standard error, drawn only on a terminal and erased when dropped.
pub(crate) fn progress_bar(length: u64, unit: &str) -> ProgressBar {
    let template = format!("{{bar:30}} {{human_pos}}/{{human_len}} {unit}  {{elapsed}}  {{msg}}");
    let style = ProgressStyle::with_template(&template).unwrap_or(ProgressStyle::default_bar());
    let bar = ProgressBar::new(length).with_style(style);
    if !bar.is_hidden() {
        // The library's own ticking thread would take its stack size from RUST_MIN_STACK.
        let weak = bar.downgrade();
        let _ = thread::Builder::new().stack_size(256 << 10).spawn(move || {
            while weak
                .upgrade()
                .filter(|bar| !bar.is_finished())
                .inspect(ProgressBar::tick)
                .is_some()
            {
                thread::sleep(Duration::from_millis(250));
            }
        });
    }
    bar
}

/// A name or a line from a program, made safe to show on one line and cut to `width` characters.
pub(crate) fn one_line(bytes: &[u8], width: usize) -> String {
    let mut line = String::new();
    let head = &bytes[..bytes.len().min(width.saturating_mul(4).saturating_add(4))];
    for (count, character) in String::from_utf8_lossy(head).chars().enumerate() {
        if count == width {
            line.push('…');
            break;
        } else if character.is_control() {
            line.extend(character.escape_default());
        } else {
            line.push(character);
        }
    }
    line
}

/// A path as one word of a command that the user can paste.
pub(crate) fn shell_word(word: &std::ffi::OsStr) -> String {
    let word = word.to_string_lossy();
    shlex::try_quote(&word).map_or_else(|_| word.escape_debug().to_string(), Into::into)
}

/// "1 program", "2 programs".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_cannot_drive_the_terminal() {
        assert_eq!(one_line(b"a\n\x1b[2J", 20), "a\\n\\u{1b}[2J");
        assert_eq!(one_line("perché no".as_bytes(), 6), "perché…");
    }
}

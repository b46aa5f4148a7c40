//! Reads what the compiler says.

/// An error or a warning, with its place.
pub(crate) struct Report<'a> {
    pub file: &'a str,
    pub line: usize,
    pub end_line: usize,
    /// A fault of the assembler or the linker has none.
    pub column: Option<usize>,
    /// From the word `Error` or `Warning` to the next place.
    text: &'a str,
    /// From its place to the end of all the messages.
    pub onwards: &'a str,
}

impl<'a> Report<'a> {
    pub fn all_in(messages: &'a str) -> impl Iterator<Item = Report<'a>> {
        line_starts(messages, "File \"").filter_map(|start| Report::at(&messages[start..]))
    }

    pub fn error_in(messages: &'a str) -> Option<Report<'a>> {
        Report::all_in(messages).find(|report| report.text.starts_with("Error"))
    }

    fn at(onwards: &'a str) -> Option<Report<'a>> {
        let (head, rest) = onwards.split_once('\n')?;
        let (file, place) = head.strip_prefix("File \"")?.rsplit_once("\", line")?;
        let (lines, columns) = place.split_once("character").unwrap_or((place, ""));
        let rest = &rest[..line_starts(rest, "File \"").next().unwrap_or(rest.len())];
        let start = line_starts(rest, "Error").chain(line_starts(rest, "Warning")).min()?;
        let (line, end_line) = (numbers(lines).next()?, numbers(lines).last()?);
        let column = numbers(columns).next();
        Some(Report { file, line, end_line, column, text: &rest[start..], onwards })
    }

    /// An error's words, on one line.
    pub fn complaint(&self) -> String {
        one_line(self.text.trim_start_matches("Error:"))
    }

    /// If this is warning 8, its example of an unmatched value.
    pub fn unmatched(&self) -> Option<String> {
        self.text.strip_prefix("Warning 8").filter(|rest| rest.starts_with([' ', ':']))?;
        let (_, example) = self.text.split_once("not matched:").unwrap_or_default();
        let example = example.split("(However").next().unwrap_or_default();
        // Some versions quote it.
        let example = one_line(example);
        let unquoted = example.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        Some(unquoted.filter(|inner| !inner.is_empty()).unwrap_or(&example).into())
    }
}

fn line_starts<'a>(text: &'a str, prefix: &'a str) -> impl Iterator<Item = usize> {
    let starts = text.match_indices(prefix).map(|(at, _)| at);
    starts.filter(|&at| at == 0 || text[..at].ends_with('\n'))
}

fn numbers(text: &str) -> impl Iterator<Item = usize> {
    text.split(|each: char| !each.is_ascii_digit()).filter_map(|digits| digits.parse().ok())
}

pub(crate) fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

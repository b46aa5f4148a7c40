//! Each mistake gets its place, its cause and a fix.

use super::*;

/// The rendered error without the quoted source line.
fn words_of(fault: &str) -> String {
    fault.lines().filter(|line| !line.contains(" | ")).collect::<Vec<_>>().join("\n")
}

#[test]
fn each_refused_file_gives_its_line_and_word() {
    let table = std::fs::read_to_string(fixture("refused/expected.tsv")).unwrap();
    assert_eq!(table.lines().count(), fixture("refused").read_dir().unwrap().count());
    for row in table.lines().skip(1) {
        let [file, line, word] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let text = std::fs::read_to_string(fixture("refused").join(file)).unwrap();
        let fault = words_of(&refusal(&text, &ReadOptions::default()));
        assert!(
            fault.starts_with(&format!("a.ml:{line}:")) && fault.contains(word),
            "{file}: {fault}"
        );
    }
}

#[test]
fn each_mistake_is_marked_and_explained() {
    let table = std::fs::read_to_string(fixture("mistakes.txt")).unwrap();
    let mut wrong = Vec::new();
    for case in table.split("\n\n").skip(1) {
        let (marked, words) = case.trim_end().rsplit_once("\n=> ").unwrap();
        let at = marked.find('▸').unwrap();
        let source = Source::new("a.ml", marked.replace('▸', ""));
        let options = ReadOptions::default();
        let Err(fault) = read(&source, &options) else {
            wrong.push(format!("{marked}\nis accepted"));
            continue;
        };
        let text = source.render(&fault);
        if fault.span.range().start != at
            || source.text().get(fault.span.range()).is_none()
            || !words_of(&text).contains(words)
            || fault.help.is_none()
        {
            wrong.push(format!("{case}\n{text}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

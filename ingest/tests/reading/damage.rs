//! Writes a program out, and does to it what slides, PDFs, logs and chats do.

use small21_ingest::notation::one_line;
use small21_ingest::{Shape, Term};

use crate::support::Generator;

pub type Tokens = Vec<String>;

pub fn words(text: &str) -> Tokens {
    text.split(' ').map(str::to_owned).collect()
}

/// The tokens of `term`, with `string` to write its strings.
pub fn tokens(term: &Term, string: &dyn Fn(&Term) -> String) -> Tokens {
    let enclosed = |open: &str, separator: &str, close: &str| {
        let items: Vec<Tokens> = term.children().iter().map(|item| tokens(item, string)).collect();
        [words(open), items.join(&separator.to_owned()), words(close)].concat()
    };
    match term.shape() {
        Shape::Int(value) if value < 0 => words(&format!("( - {} )", -value)),
        Shape::Str(_) => vec![string(term)],
        Shape::Constructor("N", [number]) => [words("N"), tokens(number, string)].concat(),
        Shape::Constructor(name, [_, ..]) => enclosed(&format!("{name} ("), ",", ")"),
        Shape::Tuple(_) => enclosed("(", ",", ")"),
        Shape::List(_) => enclosed("[", ";", "]"),
        _ => vec![one_line(term)],
    }
}

/// Phrases, less their `;;`, that define `program` in two steps, print it and run it.
pub fn phrases(program: &Term, string: &dyn Fn(&Term) -> String) -> Vec<Tokens> {
    let [name, body] = program.children() else { panic!("{program:?}") };
    vec![
        [words("let first ="), tokens(body, string)].concat(),
        [words("let p = Prog ("), tokens(name, string), words(", first )")].concat(),
        words("printProg p"),
        words("progSem p"),
    ]
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Start,
    Continued,
    Wrapped,
}

pub struct Damage<'a, 'b> {
    pub random: &'a mut Generator<'b>,
    pub has_slips: bool,
}

impl Damage<'_, '_> {
    fn sometimes(&mut self) -> bool {
        self.random.below(3) == 0
    }

    /// A random mix of the forms, as the bytes of a file.
    pub fn apply(&mut self, mut phrases: Vec<Tokens>) -> Vec<u8> {
        let is_log = self.sometimes();
        for (index, phrase) in phrases.iter_mut().enumerate() {
            self.end(phrase, index < 2, is_log);
        }
        if self.sometimes() {
            phrases.iter_mut().flatten().for_each(|token| *token = self.typeset(token));
        }
        let laid_out: Vec<_> = phrases.iter().map(|phrase| self.lay_out(phrase)).collect();
        let mut lines = self.decorate(laid_out, is_log);
        if self.sometimes() {
            self.number(&mut lines);
        }
        let mut lines: Vec<String> = lines.into_iter().map(|(_, line)| line).collect();
        for page in 0..self.random.below(4) {
            let at = self.random.below(lines.len() + 1);
            lines.insert(at, format!("\n\n          {}\n\x0C", page + 7));
        }
        if self.sometimes() {
            let fence = *self.random.pick(&["```", "```ocaml"]);
            lines.insert(0, format!("# L'esempio\n\nEcco (con `let`):\n\n{fence}"));
            lines.push("```\n\n```text\nStack:\n```".to_owned());
        }
        let ending = *self.random.pick(&["\n", "\r\n", "\r", "  \n"]);
        self.encode(&lines.join("\n").replace('\n', ending))
    }

    fn end(&mut self, phrase: &mut Tokens, is_definition: bool, is_log: bool) {
        let mut terminator = ";;";
        match self.random.below(12) {
            0 => phrase.push(")".to_owned()),
            1 if phrase.last().is_some_and(|last| last == ")") => _ = phrase.pop(),
            2 if is_definition && !is_log => terminator = ";",
            _ => return phrase.push(terminator.to_owned()),
        }
        self.has_slips = true;
        phrase.push(terminator.to_owned());
    }

    fn typeset(&mut self, token: &str) -> String {
        match token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(inside) if inside.is_ascii() => {
                format!("{}{}”", self.random.pick(&["“", "”"]), inside.replace("ff", "ﬀ"))
            }
            Some(_) => token.to_owned(),
            None if token == "-" => self.random.pick(&["−", "–"]).to_string(),
            None => token.replace("fi", "ﬁ") + *self.random.pick(&["", "", "\u{A0}", "\u{200B}"]),
        }
    }

    fn lay_out(&mut self, phrase: &Tokens) -> Vec<(Role, String)> {
        let width = 2 + self.random.below(30);
        let mut lines = vec![(Role::Start, String::new())];
        for (index, token) in phrase.iter().enumerate() {
            if index > 1 && self.random.below(width) == 0 {
                lines.push((*self.random.pick(&[Role::Continued, Role::Wrapped]), String::new()));
            }
            let line = &mut lines.last_mut().unwrap().1;
            *line += &format!("{}{token}", if line.is_empty() { "" } else { " " });
        }
        lines
    }

    /// Adds prompts and replies, wrap marks and indentation.
    fn decorate(&mut self, phrases: Vec<Vec<(Role, String)>>, is_log: bool) -> Vec<(Role, String)> {
        let indent = *self.random.pick(&["", "  ", "\t", "----- "]);
        let mark = *self.random.pick(&["↪ ", "  ↳ ", " ,→ ", ",→\n"]);
        let mut lines = Vec::new();
        lines.extend(is_log.then(|| (Role::Start, "        OCaml version 4.13.1".to_owned())));
        for phrase in phrases {
            for (role, line) in phrase {
                let prefix = match role {
                    Role::Start if is_log => "# ",
                    Role::Start => "",
                    Role::Continued => indent,
                    Role::Wrapped => mark,
                };
                lines.push((role, format!("{prefix}{line}")));
            }
            let replies =
                ["val p : prog = Prog (\"p\", ...)", ">{p,0,[],:cmdNext:,[N]}", "- : unit/2 = ()"];
            lines.extend(
                replies.iter().filter(|_| is_log).map(|reply| (Role::Start, reply.to_string())),
            );
        }
        lines
    }

    fn number(&mut self, lines: &mut [(Role, String)]) {
        let (first, gap) = (*self.random.pick(&[1, 5, 97]), *self.random.pick(&[" ", "   ", "\t"]));
        let numbered = lines.iter_mut().filter(|(role, _)| *role != Role::Wrapped);
        for ((_, line), number) in numbered.zip(first..) {
            *line = format!("{number}{gap}{line}");
        }
    }

    fn encode(&mut self, text: &str) -> Vec<u8> {
        let marked = format!("\u{FEFF}{text}");
        match (self.random.below(6), encoding_rs::WINDOWS_1252.encode(text)) {
            (0, _) => marked.into_bytes(),
            (1, _) => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            (2, _) => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            (3, (bytes, _, false)) => bytes.into_owned(),
            _ => text.into(),
        }
    }
}

//! Too many arguments, too few, or wrongly bracketed ones.

use super::{Explainer, Words};
use crate::Span;
use crate::ocaml::typing::dialect::Case;
use crate::ocaml::typing::types::TypeId;
use crate::term::excerpt::starts_line;

const MISSING_TERMINATOR: &str =
    "if a new phrase starts on this line, end the one before with `;;`";

impl Explainer<'_> {
    /// "write `Upd (expression, expression)`".
    fn usage(&self, case: &Case) -> String {
        let noun = |&ty: &TypeId| {
            let noun = self.types.noun(ty).replace('`', "");
            noun.strip_prefix("a ").or(noun.strip_prefix("an ")).unwrap_or(&noun).to_owned()
        };
        match case.arguments.iter().map(noun).collect::<Vec<_>>()[..] {
            [] => format!("write `{}` alone", case.name),
            ref nouns => format!("write `{} ({})`", case.name, nouns.join(", ")),
        }
    }

    pub(super) fn arity(&self, case: &Case, found: usize, stray: Option<Span>) -> Words {
        let takes = case.arguments.len();
        let message = format!("`{}` takes {}, found {found}", case.name, arguments(takes));
        let advice = match stray {
            Some(stray) if found < takes => {
                format!("; a comma is missing before `{}`", self.quote(stray))
            }
            _ if found > takes && case.name.starts_with("Seq") && takes == 2 => {
                format!("; a longer sequence nests, as `{0} (a, {0} (b, c))`", case.name)
            }
            _ if case.name == "Var" && found == 2 => "; `EE` stands for no value".to_owned(),
            _ if found > 0 && takes > 0 => ", and check where its `)` stands".to_owned(),
            _ => String::new(),
        };
        (message, self.usage(case) + &advice)
    }

    pub(super) fn curried(&self, case: &Case, written: [Span; 2], is_nested: bool) -> Words {
        let (name, takes) = (case.name, case.arguments.len());
        let [first, second] = written.map(|span| self.quote(span));
        if self.starts_phrase(written[1]) {
            (format!("`;;` is missing before `{second}`"), "end each phrase with `;;`".to_owned())
        } else if takes == 1 && is_nested {
            let message = format!("the argument of `{name}` needs parentheses");
            let second = if second.contains(' ') { format!("({second})") } else { second };
            (message, format!("write `{name} ({first} {second})`"))
        } else if takes > 1 && !first.contains(',') || is_nested {
            let message =
                format!("`{name}` takes its {} in one pair of parentheses", arguments(takes));
            (message, self.usage(case))
        } else {
            let stray = if takes == 0 { first } else { second };
            let message = format!("`{name}` takes {}, but `{stray}` follows", arguments(takes));
            (message, format!("is a comma or a `;` missing before `{stray}`?"))
        }
    }

    pub(super) fn too_many_arguments(&self, called: &str, takes: usize, surplus: Span) -> Words {
        let stray = self.quote(surplus);
        let message = match takes {
            0 => format!("`{called}` is not a function, but `{stray}` follows it"),
            _ => format!("`{called}` takes {}, but `{stray}` follows", arguments(takes)),
        };
        let help = match starts_line(self.subject.text, surplus) {
            true => MISSING_TERMINATOR.to_owned(),
            false => format!("is a comma or a `;` missing before `{stray}`?"),
        };
        (message, help)
    }
}

fn arguments(count: usize) -> String {
    match count {
        0 => "no arguments".to_owned(),
        1 => "1 argument".to_owned(),
        _ => format!("{count} arguments"),
    }
}

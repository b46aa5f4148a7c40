//! A term of one type where another belongs.

use super::{Explainer, Words};
use crate::ocaml::typing::types::{Former, TypeId};

impl Explainer<'_> {
    pub(super) fn mismatch(&self, written: &str, expected: TypeId, found: TypeId) -> Words {
        let (wanted, got) = (self.types.noun(expected), self.types.noun(found));
        let (message, former) =
            (format!("expected {wanted}, found {got}"), self.types.former(found));
        let is_word = !written.contains(' ') && !written.starts_with('-');
        let argument = if is_word { written.to_owned() } else { format!("({written})") };
        let forms = || self.forms_of(expected).unwrap_or_else(|| format!("write {wanted} here"));
        let boolean = if written == "false" { "False" } else { "True" };
        let fix = match (self.types.former(expected), former, self.wrapper(expected, former)) {
            (Some(Former::Variant("bool" | "exp")), Some(Former::Truth), _) => {
                let help = "the interpreter's own `True` and `False` start with a capital letter";
                let message =
                    format!("`{written}` is not a boolean of this language: write `B {boolean}`");
                return (message, help.to_owned());
            }
            (_, Some(Former::Int | Former::String | Former::Variant("bool")), Some(wrapper)) => {
                format!("write `{wrapper} {argument}`")
            }
            (_, Some(Former::Variant(_) | Former::List), Some(wrapper)) => {
                return (
                    format!("{message}: wrap it in `{wrapper}`"),
                    format!("write `{wrapper} {argument}`"),
                );
            }
            (Some(Former::Variant("stm")), Some(Former::Variant("cmd")), None) => {
                let help = "`UnL`, `LabC` and `SeqC` stand only at the top of a program; \
                    statements are joined by `SeqS`";
                return (message, help.to_owned());
            }
            (Some(Former::String), Some(Former::Char), _) => {
                format!("write `{}`", written.replace('\'', "\""))
            }
            (Some(Former::Variant(_)), Some(Former::Tuple), _) if written.contains(',') => {
                return (
                    message,
                    "look for a misplaced parenthesis; a list takes `;`, not `,`".into(),
                );
            }
            (Some(Former::Int), Some(Former::Variant("dcl" | "stm" | "cmd")), _) => {
                let help = "a printer takes the indentation first, as in `printStm 0 s`";
                return (message, help.to_owned());
            }
            (_, Some(Former::Arrow), _) => {
                return (message, format!("`{written}` needs more arguments, inside parentheses"));
            }
            _ if wanted == got => {
                let message = format!("this is {got}, but not of the type that its place needs");
                return (message, "compare its parts with those of the other uses".to_owned());
            }
            _ => return (message, forms()),
        };
        (format!("{message}: {fix}"), forms())
    }
}

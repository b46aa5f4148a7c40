//! A name or a constructor that is not known.

use super::{Explainer, Words};
use crate::Language;
use crate::ocaml::eval::Builtin;
use crate::ocaml::typing::nearest;
use crate::ocaml::typing::spelling::completion;
use crate::ocaml::typing::types::{Former, TypeId};

impl Explainer<'_> {
    /// How to write a bare word that was probably meant as a name in the program.
    fn as_identifier(&self, written: &str, expected: TypeId) -> Option<String> {
        match self.types.former(expected)? {
            Former::String => Some(format!("`\"{written}\"`")),
            _ => Some(format!("`{} \"{written}\"`", self.wrapper(expected, Some(Former::String))?)),
        }
    }

    pub(super) fn unknown_constructor(&self, written: &str, expected: TypeId) -> Words {
        let message = format!("unknown constructor `{written}`");
        let help = self.forms_of(expected).unwrap_or_else(|| {
            "check its spelling; if your interpreter declares it, name that file with --ref".into()
        });
        let language = self.dialect.language;
        let knows = |language: &Language| language.signature().named(written).next().is_some();
        let owner = (self.dialects.iter())
            .find(|other| other.cases.named(written).next().is_some())
            .map(|other| other.language)
            .or_else(|| [language, Language::Small21, Language::Small20].into_iter().find(knows));
        if let Some(owner) = owner {
            let message = match owner == language {
                true => format!(
                    "`{written}` is missing from the interpreter that has the rest of this term"
                ),
                false => {
                    format!("`{written}` belongs to {owner:?}, but this is a {language:?} term")
                }
            };
            let advice = "use only the constructors of one language in a term";
            return (message, self.forms_of(expected).unwrap_or_else(|| advice.to_owned()));
        }
        let fitting = self.cases_of(expected).map(|case| case.name);
        let all = self.dialects.iter().flat_map(|dialect| &dialect.cases.all).map(|case| case.name);
        let number = written.strip_prefix('N').filter(|digits| digits.parse::<u64>().is_ok());
        let meant = (number.map(|digits| format!("`N {digits}`")))
            .or_else(|| {
                let action = Builtin::NAMES.iter().find(|name| name.eq_ignore_ascii_case(written));
                action.map(|name| format!("`{name}`"))
            })
            .or_else(|| {
                self.as_identifier(written, expected).filter(|name| name.starts_with("`\""))
            })
            .or_else(|| {
                let name =
                    nearest(written, fitting.clone()).or_else(|| completion(written, fitting));
                let name = name
                    .or_else(|| nearest(written, all.clone()))
                    .or_else(|| completion(written, all));
                name.map(|name| format!("`{name}`"))
            });
        match meant {
            Some(meant) => (format!("{message}: did you mean {meant}?"), help),
            None if help.contains("--ref") => (message, help),
            None => (
                message,
                format!("{help}; for one that your interpreter adds, name that file with --ref"),
            ),
        }
    }

    pub(super) fn unbound(&self, written: &str, expected: TypeId, locals: &[String]) -> Words {
        let message = format!("`{written}` is not defined");
        let defined = (locals.iter().map(String::as_str))
            .chain(Builtin::NAMES)
            .chain(self.subject.scope.keys().map(|name| &**name));
        let constructors = self.dialect.cases.all.iter().map(|case| case.name);
        let capitalised = constructors
            .into_iter()
            .find(|name| written.len() > 1 && name.eq_ignore_ascii_case(written));
        let define = format!("define it first, with `let {written} = …;;`");
        let meant = capitalised.or_else(|| nearest(written, defined));
        match (meant, self.as_identifier(written, expected)) {
            (_, Some(quoted))
                if meant.is_none() || self.types.former(expected) == Some(Former::String) =>
            {
                (
                    format!("{message}: for a name in the program, write {quoted}"),
                    format!("or else {define}"),
                )
            }
            (Some(meant), _) => {
                (format!("{message}: did you mean `{meant}`?"), format!("if not, {define}"))
            }
            _ => (message, define),
        }
    }
}

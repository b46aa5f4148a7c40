//! Puts a fault into words: what is wrong, and what to write instead.

use super::checker::Subject;
use super::dialect::{Case, Dialect};
use super::fault::{Fault, Problem};
use super::spelling::{completion, nearest};
use super::types::{Former, TypeId, Types};
use crate::term::excerpt::{quote, starts_line};
use crate::term::typography::plain;
use crate::{Diagnostic, Language, Span, name};

/// The message for a fault that the dialect at `index` found.
pub(super) fn explain(
    fault: &Fault,
    subject: Subject,
    dialects: &[Dialect],
    index: usize,
) -> Diagnostic {
    let dialect = &dialects[index];
    Explainer { subject, dialects, dialect, types: &dialect.types }.explain(fault)
}

struct Explainer<'a> {
    subject: Subject<'a>,
    dialects: &'a [Dialect],
    dialect: &'a Dialect,
    types: &'a Types,
}

/// What is wrong, and what to do.
type Words = (String, String);

impl Explainer<'_> {
    fn explain(&self, fault: &Fault) -> Diagnostic {
        let mut span = fault.span;
        let written = plain(&self.quote(span)).into_owned();
        let language = self.dialect.language;
        let (message, help) = match &fault.problem {
            Problem::Mismatch { expected, found } => self.mismatch(&written, *expected, *found),
            Problem::UnknownConstructor { expected } => {
                self.unknown_constructor(&written, *expected)
            }
            Problem::UnboundName { expected, locals } => self.unbound(&written, *expected, locals),
            Problem::Arity { case, found, stray } => self.arity(case, *found, *stray),
            Problem::Curried { case, first, second, is_nested } => {
                span = if self.starts_phrase(*second) { *second } else { span };
                self.curried(case, [*first, *second], *is_nested)
            }
            Problem::TooManyArguments { takes, surplus } => {
                span = *surplus;
                self.too_many_arguments(&written, *takes, *surplus)
            }
            Problem::OtherLanguage(Some(cause)) => {
                return self.other_language(&written, span, cause);
            }
            Problem::OtherLanguage(None) => (
                format!("`{written}` was not defined as a {language:?} term"),
                "a term cannot mix two languages: define it again".to_owned(),
            ),
            Problem::PassedOver(why) => (
                format!("`{written}` was passed over, so a program cannot use it"),
                format!("line {}: {}", self.subject.source.line(why.span), why.message),
            ),
            Problem::Worded { message, help } => (message.clone(), help.clone()),
        };
        Diagnostic::error(span, message).with_help(help)
    }

    fn quote(&self, span: Span) -> String {
        quote(self.subject.text, span)
    }

    /// Whether an argument looks like the start of the next phrase.
    fn starts_phrase(&self, argument: Span) -> bool {
        let word = argument.of(self.subject.text);
        starts_line(self.subject.text, argument)
            && (word == name::Prog || (self.subject.library.find)(None, word).is_some())
    }

    /// The fault of a definition that only another language could type, now that it is used here.
    fn other_language(&self, name: &str, used_at: Span, cause: &Fault) -> Diagnostic {
        let mut fault = self.explain(cause);
        let (line, language) = (self.subject.source.line(used_at), self.dialect.language);
        let context = format!("line {line} uses `{name}` in a {language:?} term");
        fault.help = Some(fault.help.map_or(context.clone(), |help| format!("{help} ({context})")));
        fault
    }

    fn cases_of(&self, ty: TypeId) -> impl Iterator<Item = &Case> + Clone {
        let former = self.types.former(ty);
        self.dialect.cases.all.iter().filter(move |case| self.types.former(case.owner) == former)
    }

    /// A reminder of how a value of `ty` is written.
    fn forms_of(&self, ty: TypeId) -> Option<String> {
        let names: Vec<&str> = self.cases_of(ty).map(|case| case.name).collect();
        let example = match self.types.former(ty)? {
            Former::String => "in double quotes, as `\"x\"`",
            Former::Int => "as `3`, or `(-3)` when negative",
            Former::List => "as `[a; b]`",
            Former::Tuple => "as `(a, b)`, with commas",
            Former::Option => "as `None` or `Some x`",
            Former::Float => "with a point, as `3.0`",
            _ if names.is_empty() => return None,
            _ => return Some(format!("the constructors that fit here are {}", names.join(", "))),
        };
        Some(format!("{} is written {example}", self.types.noun(ty)))
    }

    /// The constructor that turns a `found` into an `expected`, where that is what people forget.
    fn wrapper(&self, expected: TypeId, found: Option<Former>) -> Option<&'static str> {
        let fits = |case: &&Case| {
            matches!(case.arguments[..], [only] if self.types.former(only) == found)
                && !matches!(case.name, name::Return | name::Goto)
        };
        self.cases_of(expected).find(fits).map(|case| case.name)
    }

    fn mismatch(&self, written: &str, expected: TypeId, found: TypeId) -> Words {
        let (wanted, got) = (self.types.noun(expected), self.types.noun(found));
        let (message, former) =
            (format!("expected {wanted}, found {got}"), self.types.former(found));
        let is_word = !written.contains(' ') && !written.starts_with('-');
        let argument = if is_word { written.to_owned() } else { format!("({written})") };
        let forms = || self.forms_of(expected).unwrap_or_else(|| format!("write {wanted} here"));
        let boolean = if written == "false" { "False" } else { "True" };
        let fix = match (self.types.former(expected), former, self.wrapper(expected, former)) {
            (Some(Former::Truth), Some(Former::Variant("bool" | "exp")), _) => {
                let help = "OCaml decides this while it reads; a conditional statement is written \
                    `IfT (guard, statement)`";
                return (message, help.to_owned());
            }
            (Some(Former::Variant("bool" | "exp")), Some(Former::Truth), _)
                if !matches!(written, "true" | "false") =>
            {
                return (message, format!("write `if {written} then B True else B False`"));
            }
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

    fn arity(&self, case: &Case, found: usize, stray: Option<Span>) -> Words {
        let takes = case.arguments.len();
        let message = format!("`{}` takes {}, found {found}", case.name, arguments(takes));
        let advice = match stray {
            Some(stray) if found < takes => {
                format!("; a comma is missing before `{}`", self.quote(stray))
            }
            _ if found > takes && case.name.starts_with("Seq") && takes == 2 => {
                format!("; a longer sequence nests, as `{0} (a, {0} (b, c))`", case.name)
            }
            _ if case.name == name::Var && found == 2 => "; `EE` stands for no value".to_owned(),
            _ if found > 0 && takes > 0 => ", and check where its `)` stands".to_owned(),
            _ => String::new(),
        };
        (message, self.usage(case) + &advice)
    }

    fn curried(&self, case: &Case, written: [Span; 2], is_nested: bool) -> Words {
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

    fn too_many_arguments(&self, called: &str, takes: usize, surplus: Span) -> Words {
        let stray = self.quote(surplus);
        let message = match takes {
            0 => format!("`{called}` is not a function, but `{stray}` follows it"),
            _ => format!("`{called}` takes {}, but `{stray}` follows", arguments(takes)),
        };
        let help = match starts_line(self.subject.text, surplus) {
            true => "if a new phrase starts on this line, end the one before with `;;`".to_owned(),
            false => format!("is a comma or a `;` missing before `{stray}`?"),
        };
        (message, help)
    }

    /// How to write a bare word that was probably meant as a name in the program.
    fn as_identifier(&self, written: &str, expected: TypeId) -> Option<String> {
        match self.types.former(expected)? {
            Former::String => Some(format!("`\"{written}\"`")),
            _ => Some(format!("`{} \"{written}\"`", self.wrapper(expected, Some(Former::String))?)),
        }
    }

    fn unknown_constructor(&self, written: &str, expected: TypeId) -> Words {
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
                let mut library = (self.subject.library.names)(None).into_iter();
                let is_action = |name: &&str| name.starts_with("pr") || name.starts_with("toS");
                let action =
                    library.find(|name| is_action(name) && name.eq_ignore_ascii_case(written));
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

    fn unbound(&self, written: &str, expected: TypeId, locals: &[String]) -> Words {
        let message = format!("`{written}` is not defined");
        let help = match written {
            "ref" | "incr" | "decr" => {
                let message = format!("`{written}` is outside the notation, as are all references");
                return (message, "pass the value to a function instead".to_owned());
            }
            "//" => Some("a comment is written `(* … *)`"),
            "+." | "-." | "*." | "/." | "**" => Some("only integers can be computed with"),
            "expSem" | "dclSem" | "stmSem" | "cmdSem" | "dexpSem" => {
                Some("the interpreter's internals are outside the notation: call `progSem`")
            }
            _ if !written.starts_with(|first: char| first.is_alphabetic() || first == '_') => {
                return (message, format!("define it first, with `let ( {written} ) a b = …;;`"));
            }
            _ => None,
        };
        if let Some(help) = help {
            return (message, help.to_owned());
        }
        let defined = (locals.iter().map(String::as_str))
            .chain((self.subject.library.names)(None))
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

fn arguments(count: usize) -> String {
    match count {
        0 => "no arguments".to_owned(),
        1 => "1 argument".to_owned(),
        _ => format!("{count} arguments"),
    }
}

//! The named rules of the machines.

use std::fmt;

use small21_ingest::Language;

/// One rule of a machine, or one way in which a rule can fail.
#[derive(Debug, PartialEq, Eq)]
pub struct Rule {
    pub(crate) language: Language,
    pub(crate) index: u8,
    pub(crate) name: &'static str,
    pub(crate) needs: &'static [&'static str],
    /// A fault's exception constructor and the message in it.
    pub(crate) raises: Option<(&'static str, &'static str)>,
}

impl Rule {
    /// A short phrase, unique in its language, such as `goto: forward search`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The constructors without which no program can reach it.
    pub fn needs(&self) -> &'static [&'static str] {
        self.needs
    }

    /// Whether it ends the program with an exception.
    pub fn is_fault(&self) -> bool {
        self.raises.is_some()
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// Defines a constant for each `ID "name" [Needs] => Exception "message";`, and `ALL`.
macro_rules! rules {
    (@raises) => { None };
    (@raises $exception:ident $message:literal) => { Some((stringify!($exception), $message)) };
    ($language:ident: $(
        $id:ident $name:literal [$($needs:ident)*] $(=> $exception:ident $message:literal)?;
    )+) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        #[repr(u8)]
        enum Index { $($id),+ }

        $(pub(crate) const $id: &$crate::Rule = &$crate::Rule {
            language: small21_ingest::Language::$language,
            index: Index::$id as u8,
            name: $name,
            needs: &[$(small21_ingest::name::$needs),*],
            raises: $crate::common::rule::rules!(@raises $($exception $message)?),
        };)+

        pub(crate) const ALL: &[&$crate::Rule] = &[$($id),+];
    };
}
pub(crate) use rules;

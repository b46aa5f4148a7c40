//! The base language: the constructors that every copy of the course's interpreter has.

use small21_ingest::{Constructor, Lack, Language, Signature, Term, Type, name};

use super::interface::Engine;

/// Our constructors that a sound file may lack, or have with other arguments.
fn optional(language: Language) -> &'static [&'static str] {
    use name::*;
    match language {
        Language::Small21 => &[
            Constant, Switch, Case, Default, Break, WhileDo, Continue, IfE, For, Select, Local,
            Send,
        ],
        // The first three are extensions, and no source shows that the course had the rest.
        Language::Small20 => &[Cond, Com, ArrayE, Const, Minus, Arrow1],
    }
}

/// Whether `name` is a construct that a seminar added, so that its steps are ours to choose.
pub(crate) fn is_extension(language: Language, constructor: &str) -> bool {
    optional(language).contains(&constructor)
        && ![name::Constant, name::Const, name::Minus, name::Arrow1].contains(&constructor)
}

/// Whether a program has neither an extension nor a user's own constructor.
pub(crate) fn is_base(program: &Term) -> bool {
    let language = Language::of_program(program);
    let mut constructors = program.descendants().filter_map(Term::constructor);
    !constructors.any(|(name, _)| is_extension(language, name))
        && language.signature().admits(program, &Type::Named("prog")).is_ok()
}

/// The base constructors that a signature lacks (`Lack::Constructor`) or has with other
/// arguments (`Lack::Arguments`).
pub(crate) fn missing_base(signature: &Signature) -> Vec<Lack> {
    let language = signature.language();
    let ours = language.signature().constructors().iter();
    let lack = |ours: &Constructor| match signature.find(ours.owner, ours.name) {
        None => Some(Lack::Constructor(ours.name)),
        Some(theirs) => (theirs.arguments != ours.arguments).then_some(Lack::Arguments(ours.name)),
    };
    ours.filter(|ours| !optional(language).contains(&ours.name)).filter_map(lack).collect()
}

/// Names the base constructors that users' files lack, other than those `excused`. Where programs
/// are left out for that, agreement on the rest says little.
pub(crate) fn lack_of_base(engines: &[&dyn Engine], excused: &[String]) -> Option<String> {
    let is_excused = |lack: &Lack| match lack {
        Lack::Constructor(name) | Lack::Arguments(name) => excused.iter().any(|it| it == name),
        _ => false,
    };
    let mut faults = Vec::new();
    for engine in engines.iter().filter(|engine| engine.file().is_some()) {
        let missing = engine.signatures().into_iter().flat_map(missing_base);
        let names = missing.filter(|lack| !is_excused(lack)).map(|lack| lack.to_string());
        let (file, names) = (engine.name(), Vec::from_iter(names).join(", "));
        if !names.is_empty() {
            faults.push(format!("{file} lacks the base language's {names}"));
        }
    }
    faults.dedup();
    let faults = Some(faults.join(", and ")).filter(|it| !it.is_empty())?;
    Some(format!("{faults}; no program with one was compared (--without accepts that)"))
}

/// The constructors of a signature that our machine lacks, or has with other arguments.
pub(crate) fn own_constructors(signature: &Signature) -> impl Iterator<Item = &Constructor> {
    let ours = signature.language().signature();
    // A file whose `B` holds OCaml's own bool has these beside `True` and `False`.
    (signature.constructors().iter())
        .filter(|theirs| !matches!(theirs.name, "true" | "false"))
        .filter(|theirs| ours.find(theirs.owner, theirs.name) != Some(theirs))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_renamed_or_changed_base_constructor_is_missing_in_either_language() {
        for language in [Language::Small21, Language::Small20] {
            let mut constructors = language.signature().constructors().to_vec();
            constructors.retain(|it| ![name::Constant, name::IfT, name::Cond].contains(&it.name));
            constructors
                .iter_mut()
                .filter(|it| it.name == name::Or)
                .for_each(|it| it.arguments.clear());
            let signature = Signature::new(language, constructors);
            assert_eq!(
                missing_base(&signature),
                [Lack::Arguments(name::Or), Lack::Constructor(name::IfT)]
            );
            assert!(own_constructors(&signature).map(|it| it.name).eq([name::Or]));
        }
    }
}

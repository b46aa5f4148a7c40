//! Any bytes, in each notation, give either a message that can be shown or well-typed programs.

#![no_main]

use small21_ingest::{Language, Laws, ReadOptions, Session, Type};
use small21_ingest::{decode, file_options, notation, outline, read};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = ReadOptions::default();
    // Low enough for a short input to reach.
    (options.limits.nesting, options.limits.term_size) = (200, 5000);
    check("a.ml", bytes, &options);
    // Other texts fail at their first token in these notations.
    if bytes.starts_with(b"(") || bytes.starts_with(b"#") {
        check("a.sexp", bytes, &options);
    }
    if bytes.contains(&b'{') {
        check("a.s21", bytes, &options);
    }
});

fn check(name: &str, bytes: &[u8], options: &ReadOptions) {
    let source = match decode(name, bytes) {
        Ok(source) => source,
        Err((source, fault)) => return drop(source.render(&fault)),
    };
    if name == "a.ml" {
        file_options(&source);
        Session::is_complete(source.text());
        assert!(outline::items(bytes).iter().all(|item| bytes.get(item.span.range()).is_some()));
        if source.text().contains("law") {
            drop(Laws::read(&source, Language::Small21.signature(), options.limits));
        }
    }
    let script = match read(&source, options) {
        Ok(script) => script,
        Err(fault) => {
            assert!(source.text().get(fault.span.range()).is_some(), "{fault:?}");
            return drop(source.render(&fault));
        }
    };
    script.warnings().iter().for_each(|warning| drop(source.render(warning)));
    script.phrases().for_each(drop);
    for program in script.programs() {
        let signature = Language::of_program(&program).signature();
        assert_eq!(signature.admits(&program, &Type::Named("prog")), Ok(()));
        let written = small21_ingest::Source::new("again.ml", notation::one_line(&program));
        let unlimited = ReadOptions::default();
        assert!(read(&written, &unlimited).is_ok_and(|again| again.programs().eq([program])));
    }
}

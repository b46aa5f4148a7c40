//! One text after another.

use small21_ingest::Session;

use super::*;

fn enter(session: &mut Session, text: &str) -> Result<Vec<String>, String> {
    let (phrases, _) = session.read(&Source::new("repl", text)).map_err(|fault| fault.message)?;
    Ok([describe_actions(&phrases), describe_replies(&phrases)].concat())
}

#[test]
fn names_last_and_a_refused_text_defines_nothing() {
    let mut session = Session::new(ReadOptions::default());
    enter(&mut session, "let e = N 1;; let add x = Plus (x, e);; let old = Neg e;;").unwrap();
    enter(&mut session, "let e = N 2;; let lost = EE;; oops;;").unwrap_err();
    assert_eq!(enter(&mut session, "add e;;").unwrap(), ["- : exp = Plus (N 1, N 1)"]);
    assert!(enter(&mut session, "lost;;").unwrap_err().contains("`lost` is not defined"));
    assert!(
        enter(&mut session, "Return old;;")
            .unwrap_err()
            .contains("`old` was not defined as a Small21")
    );
}

#[test]
fn a_program_is_run_only_on_request_or_in_concrete_syntax() {
    let mut session = Session::new(ReadOptions::default());
    let text = program("p");
    assert_eq!(
        enter(&mut session, &format!("let p = {text};;")).unwrap(),
        [format!("p : prog = {text}")]
    );
    assert_eq!(enter(&mut session, "Program p { ; }").unwrap(), printed_and_run(&[text]));
}

#[test]
fn input_is_complete_at_a_terminator_outside_strings_and_comments() {
    for text in
        ["", " (* c *)", "ES;; (* c *)\n", "# ES;;\n- : stm = ES", "N (1;;", "Program p { ; }"]
    {
        assert!(Session::is_complete(text), "{text}");
    }
    for text in [
        "ES",
        "ES;; let",
        "Val \";;",
        "ES (* ;; *)",
        "ES;; (* ;;",
        "Program p { { ; }",
        "```ocaml\n",
    ] {
        assert!(!Session::is_complete(text), "{text}");
    }
}

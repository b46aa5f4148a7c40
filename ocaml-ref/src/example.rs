use small21_ingest::{Action, Language, Term};
use small21_ocaml_ref::{Ending, Interpreter, Options};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // `Interpreter::open` takes the path of any other interpreter.
    let interpreter = Interpreter::bundled(Language::Small21)?;
    let body = Term::new("Block", [Term::new("ED", []), Term::new("UnL", [Term::new("ES", [])])]);
    let program = Term::new("Prog", [Term::string("empty"), body]);
    let mut output = Vec::new();
    let ending = interpreter.perform(&Action::Run(program), &Options::default(), &mut output)?;
    assert_eq!(ending, Ending::Finished);
    assert!(String::from_utf8(output)?.contains("SUCCESSFUL_TERMINATION"));
    Ok(())
}

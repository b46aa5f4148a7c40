//! Corners of the printers.

use small21_ingest::{Fragment, Language, Sort, Term};
use small21_interp::{Ending, Limit, Limits, render};

use crate::{program, source, term};

fn statement(body: &str, indent: i64) -> Result<String, Ending> {
    let term = source(body).children()[1].children()[1].children()[0].clone();
    let fragment = Fragment { language: Language::Small21, sort: Sort::Statement, indent, term };
    render(&fragment, &Limits::default()).map(|text| String::from_utf8(text).unwrap())
}

#[test]
fn the_later_constructs_have_their_layout() {
    for (body, text) in [
        ("if (b) x = 1; else x = 2;", "  if (b) x = 1;\n  else x = 2;"),
        (
            "for (int i = 0; i < 2; i = 1) t.m(i);",
            "  for (local int i = 0; (i < 2); i = 1) t.m(i);",
        ),
        ("for (; b; ) ;", "  for (; b; )"),
        (
            "select (x) { case 1: break; default: continue; }",
            "  select (x) {\n    case 1: break;\n    default: continue;\n  }",
        ),
    ] {
        assert_eq!(statement(body, 2).unwrap(), text);
    }
}

#[test]
fn indentation_may_be_negative_or_beyond_all_memory() {
    assert_eq!(statement("{ break; }", -3).unwrap(), "{\n\n break;\n}");
    assert_eq!(statement("{ break; }", i64::MAX), Err(Ending::Exhausted(Limit::Output)));
    assert_eq!(statement(";", i64::MAX).unwrap(), "");
    assert_eq!(statement("break;", 3_000_000).unwrap(), " ".repeat(3_000_000) + "break;");
}

#[test]
fn of_two_unprintable_types_a_body_raises_its_declarations_and_a_block_its_statement() {
    let (declaration, local) = (r#"Var (Unit, "u", EE)"#, r#"Local (Arr (Void, 1), "v", EE)"#);
    for (block, number) in [
        (format!("Block ({declaration}, UnL ({local}))"), 2),
        (format!("Block (ED, UnL (BlockS ({declaration}, {local})))"), 1),
        (format!(r#"Block (Pcd (Int, "f", EFP, BlockP ({declaration}, {local})), UnL ES)"#), 2),
        (format!(r#"Block (Pcd (Unit, "f", EFP, BlockP (ED, {local})), UnL ES)"#), 1),
    ] {
        let fragment = Fragment::program(program(&format!(r#"Prog ("p", {block})"#)));
        let raised =
            term!(SyntaxError(Term::int(number), Term::string("toStringTye: AST Hidden types")));
        assert_eq!(render(&fragment, &Limits::default()), Err(Ending::Raised(raised)), "{block}");
    }
}

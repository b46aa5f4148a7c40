//! Terms written in OCaml notation come back identical.

mod support;

use small21_ingest::{Language, ReadOptions, Type, notation};
use support::{Generator, long_programs, program, read_with, signature_with_every_type};

#[test]
fn random_programs_come_back_identical() {
    for signature in [signature_with_every_type(), Language::Small20.signature().clone()] {
        let mut generator = Generator::new(&signature, 2);
        let mut options = ReadOptions::default();
        options.signatures = vec![signature.clone()];
        for size in 0..300 {
            let term = generator.term(&Type::Named("prog"), size / 3);
            for text in [notation::one_line(&term), notation::phrase("p", &term)] {
                assert_eq!(read_with(&options, "p.ml", &text), Ok(vec![term.clone()]), "{text}");
            }
        }
    }
}

#[test]
fn the_items_of_a_sequence_line_up() {
    let text = r#"let p =
  Prog ("count",
    Block (Var (Int, "i", N (-1)),
      SeqC (LabC ("again", Upd (Val "i", Plus (Val "i", N 1))),
      SeqC (UnL (IfT (LT (Val "i", N 3),
        SeqS (Call ("f", AP (Val "i")),
        Goto "again"))),
      UnL ES))));;
"#;
    assert_eq!(notation::phrase("p", &program("p.ml", text)), text);
}

#[test]
fn long_chains_take_linear_space() {
    for term in long_programs(100_000) {
        let text = notation::phrase("p", &term);
        assert!(text.len() < 100_000 * 50 && text.lines().count() > 100_000);
    }
    for term in long_programs(5_000) {
        assert!(program("p.ml", &notation::phrase("p", &term)) == term);
    }
}

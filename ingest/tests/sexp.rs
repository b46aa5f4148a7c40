//! S-expressions: round trips, sexplib's spellings, errors and limits.

mod support;

use small21_ingest::{
    Constructor, Language, ReadOptions, Signature, Term, Type, name, notation, sexp,
};
use support::{
    Generator, assert_refused, long_programs, program, read, read_with, signature_with_every_type,
    texts_of,
};

#[test]
fn random_programs_come_back_identical() {
    for signature in [signature_with_every_type(), Language::Small20.signature().clone()] {
        let mut generator = Generator::new(&signature, 3);
        let mut options = ReadOptions::default();
        options.signatures = vec![signature.clone()];
        for size in 0..500 {
            let term = generator.term(&Type::Named("prog"), size / 3);
            let text = sexp::write(&term, &signature);
            assert_eq!(read_with(&options, "p.sexp", &text), Ok(vec![term]), "{text}");
        }
    }
}

#[test]
fn long_chains_come_back_identical() {
    for term in long_programs(100_000).skip(1).step_by(3) {
        let text = sexp::write(&term, Language::Small21.signature());
        assert!(text.len() < 100_000 * 40);
        assert!(program("p.sexp", &text) == term);
    }
}

#[test]
fn any_atom_is_a_name_and_escapes_are_sexplib_s() {
    let name_of = |atom: &str| {
        let term = program("p.sexp", &format!("(Prog {atom}(Seq()))"));
        term.children()[0].clone()
    };
    for same in ["inf", "nan", "007", "1e3", "-0", "città", "a\\b"] {
        assert_eq!(name_of(same), Term::string(same));
    }
    assert_eq!(name_of(r#""""#), Term::string(""));
    assert_eq!(name_of(r#""(;)\n\t\200\x41\q""#), Term::string(b"(;)\n\t\xc8A\\q"));
    assert_eq!(name_of(r#""\ \o101\u{41}\\o\\\o""#), Term::string(r"\ \o101\u{41}\o\\o"));
    for line_end in ["\n", "\r\n", "\r"] {
        assert_eq!(name_of(&format!("\"a\\{line_end}   b\"")), Term::string("ab"));
    }
}

#[test]
fn comments_small_initials_and_both_languages_share_a_file() {
    let text = r#"(* small21: --trace final *) ; (Prog
        #| a "|#" #| nested |# |# (prog"a"(block ED #; #; (N 1) x (unL (Return (N "0x1_0")))))
        #;(Prog skipped) (Prog b (Seq ((StmD (VarN Int x)))))"#;
    let programs: Vec<_> = read("p.sexp", text).unwrap().iter().map(notation::one_line).collect();
    assert_eq!(
        programs,
        [
            r#"Prog ("a", Block (ED, UnL (Return (N 16))))"#,
            r#"Prog ("b", Seq [StmD (VarN (Int, "x"))])"#
        ]
    );
}

#[test]
fn ocaml_comments_stand_anywhere_and_follow_ocaml_s_rule() {
    let clean = "(Prog p (Block ED (UnL ES)))";
    for comment in
        ["(* a (* b *) c *)", r#"(* "*)" *)"#, "(* {x|*)|x} *)", r#"(* '"' :( *)"#, "(**)"]
    {
        let text = format!(
            "{comment} {comment}{} {comment} {clean}",
            clean.replace(' ', &format!(" {comment}"))
        );
        for name in ["p.sexp", "unnamed"] {
            assert_eq!(read(name, &text), Ok(vec![program("p.sexp", clean); 2]), "{text}");
        }
    }
    assert_refused("p.sexp", "(Prog p ‸(* (* *) (Block ED (UnL ES)))", "end it with `*)`");
    assert_refused("p.sexp", "(Prog p (* ( *) (Block ED ‸ES))", "wrap it");
}

#[test]
fn a_list_that_starts_with_a_star_is_a_list_where_one_fits() {
    let names = Type::List(Box::new(Type::Str));
    let own = Signature::new(Language::Small21, vec![Constructor::new("stm", "Use", vec![names])]);
    let mut options = ReadOptions::default();
    options.signatures = vec![own.extended_by(Language::Small21.signature())];
    let text = "(* small21: --trace final *) #;(* 2 3) (Prog p (Block ED (UnL (Use (* a *)))))";
    let programs = read_with(&options, "p.sexp", text).unwrap();
    assert!(notation::one_line(&programs[0]).contains(r#"Use ["*"; "a"; "*"]"#));
}

#[test]
fn terms_know_their_place() {
    let text = "(Prog p ; comment\n (Block ED (UnL (Upd (Val \"è\") (Val y)))))";
    assert_eq!(texts_of(name::Val, &program("p.sexp", text), text), ["(Val \"è\")", "(Val y)"]);
}

#[test]
fn errors_give_the_place_and_a_fix() {
    let in_a_command = |part: &str, words| {
        assert_refused("p.sexp", &format!("(Prog p\n (Block ED {part}))"), words);
    };
    in_a_command("‸(Goto l)", "wrap it: `(UnL …)`");
    in_a_command("(UnL ‸(Upd EE EE EE))", "`Upd` takes 2 arguments, found 3");
    in_a_command("(UnL ‸Goto)", "write `(Goto NAME)`");
    in_a_command("(UnL ‸(ES))", "no parentheses");
    in_a_command("(UnL (‸Whiledo EE ES))", "did you mean `WhileDo`?");
    in_a_command("(UnL (Return ‸3))", "`(N …)`");
    in_a_command("(UnL (Return ‸x))", "`(Val …)`");
    in_a_command("(UnL (Return ‸true))", "`(B …)`");
    in_a_command("(UnL (Return (N ‸4611686018427387904)))", "integers go from");
    in_a_command("(UnL (Goto ‸(l)))", "expected a name, found a list");
    in_a_command("(UnL (Select EE (‸(EE)) ES))", "expected `(EXP STM)`");
    in_a_command("(UnL (Goto \"‸\\256\"))", "no byte");
    in_a_command("(UnL (Goto ‸\"l))", "never closed");
    in_a_command("(UnL ES ‸#;)", "nothing follows");
    in_a_command("(UnL ES) ‸#| ", "never closed");
    assert_refused("p.sexp", "‸(Prog p (Block ED (UnL ES))", "lacks 1 `)`");
    assert_refused("p.sexp", "(Prog p (Block ED (UnL ES)))‸)", "closes nothing");
    assert_refused("p.sexp", "(Prog p (Seq (‸(VarN Int x))))", "`(StmD …)`");
    assert_refused("p.sexp", "‸()", "expected a program");
}

#[test]
fn nesting_past_the_limit_is_refused_and_below_it_overflows_nothing() {
    assert!(read("p.sexp", &"(".repeat(3_000_000)).unwrap_err().contains("--max-nesting"));
    let hollow = "(".repeat(100_000) + &")".repeat(100_000);
    assert!(read("p.sexp", &hollow).unwrap_err().contains("expected a program"));
}

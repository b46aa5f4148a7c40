//! Text as it arrives.

use small21_ingest::{decode, file_options};

use super::*;

#[test]
fn every_saved_paste_reads_as_the_clean_one() {
    let of_file = |path: &std::path::Path| {
        let source = decode("a.ml", &std::fs::read(path).unwrap()).unwrap();
        let (phrases, _) = outcome(&source, &ReadOptions::default()).unwrap();
        describe_actions(&phrases)
    };
    let clean = of_file(&fixture("pastes/clean.ml"));
    let paths: Vec<_> =
        fixture("pastes").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(clean.len() == 2 && paths.len() > 30);
    for path in paths {
        // One of them prints through `printf` and `toStringProg`.
        let read = of_file(&path);
        assert!(
            read == clean || read.last() == clean.last() && path.ends_with("let-in.ml"),
            "{path:?}"
        );
    }
}

#[test]
fn rarer_forms_read_without_a_warning() {
    let term = "Arr (Arr (Int, 2), -3)";
    for text in [
        "1: let t = Arr (Arr (Int,\n2: 2), -3);;\n3: t;;",
        " 9 | let t =\n10 | Arr (Arr (Int, 2), -3) in\n11 |\n12 | t",
        "1. Arr (\n2. Arr (Int, 2), -3)",
        "1let t = Arr (\n2Arr (Int, 2), -3);;\n3t",
        "let t = Arr (\n8 Arr (Int, 2),\n9 -3) in t",
        "1 (* one\n2 two *)\n3 Arr (Arr (Int, 2), -3)",
        "4 let t = Arr (Arr (Int, 2), -3) in\n7 t",
        "1 let u = Arr (Int, 2);;\n1 let t = Arr (u,\n2 -3) in t",
        "5 Arr (Arr (Int,\n,→\n2), -3)",
        "Arr (Arr (Int,\n\n7\n2\n), -3)",
        "Arr (Arr (Int,\n2\n\n\n   7\n\x0C), -3)",
        "let arr t n = Arr (t, n) in arr\n7\n(arr Int\n2\n) (-3)",
        "3\nlet\n4\nt\n5\n= Arr (Arr (Int, 2), -3);;\n6\nt;;\n7\n",
        "Arr (\n- Arr (Int, 2),\n---- -3)",
        "Arr (\n––––Arr (Int,\u{2003}2), –3)",
        "Arr (Arr (Int, ↪ 2),\n↪\u{FE0F} -3)",
        "(∗ TeX ∗) A\u{200B}rr (Arr (Int, 2), −3)\u{1A}",
        "> let t = Arr (Arr (Int, 2), -3);;\n>\n> t;;",
        "let t = Arr (Int, 2);;\nval t : tye = Mut Int\n# Arr (t, -3);;\n- : tye = Int\n#",
        "utop # Arr (Arr (Int, 2), -3);;\n- : tye = Int\n─( 10:00:00 )─< command 1 >──\nutop # ",
        "# #use \"small21.ml\";;\ntype t = A\nval s : string = \"(*\"\n# let a = 2;; Arr (Arr (Int, a), -3);;",
        "# Arr (Arr (Int, 2), (* a\n# b;; *) -3);;\nout\"put",
        "val f : tye -> tye = <fun>\nval t : tye =\n Arr (Int, 2)\n- : unit/2 = ()\nArr (t, -3)",
        "val n : num = -3\n- : tye =\nArr (Arr (Int, 2), -3)",
        "A 5\" disk\n~~~OCaml\nlet t = Arr (Int, 2)\n~~~\nthen\n```sh\nls\n```\n````\nArr (t, -3)\n````",
        "1. First\n   ```{ocaml}\n   let t = Arr (Int, 2) in\n   ```\n2. Then\n   ```\n   Arr (t, -3)```",
        "> ```ml\n> # Arr (Arr (Int, 2), -3);;\n> - : tye = Int\n> ```",
        "see\n```Arr (Arr (Int, 2), -3);;```",
        "Arr (Arr (Int, 2),\n  – 12 –\n-3)",
        "# let t = Arr (\n  Int^CInterrupted.\n# Arr (Arr (Int, 2), -3);;",
        "val t : tye =\n  Arr (Int, 2)\n# Arr (t, -3);;",
        "Arr (Arr (Int,\n\n3 / 12\n\x0C2),\nPage 4 of 12\n-3)",
        "1 Arr (Arr (Int,\n2/12\n2 2),\n Pagina 3 di 12 \n3 -3)",
        "#!/usr/bin/env ocaml\nArr (Arr (Int, 2), -3)",
        "\x1B[?2004h\x1B[1;32m# \x1B[0mlet t = \x1B[4mInt\x1B(B\x1B[m;;\n5\"\n\x1B[32m#\x1B[0m Arr (Arr (t, 2), -3);;\n\"",
        "`Arr (Arr (Int, 2), -3)`",
        "```ocaml\nArr (Arr (Int, 2), -3)",
    ] {
        assert_eq!(replies(text).pop(), Some(format!("- : tye = {term}")), "{text}");
    }
}

#[test]
fn a_phrase_that_the_toplevel_refused_too_is_skipped_with_a_warning() {
    let log = "# printExp (N x);;\nLine 1:\nError: Unbound value x\n# printExp EE;;\n";
    let (phrases, warnings) = accepted(log, &ReadOptions::default());
    assert_eq!(describe_actions(&phrases), ["print Small21 0 EE"]);
    assert!(warnings.len() == 1 && warnings[0].starts_with("a.ml:1:15: warning: skipped"));
    refusal(log, &strict());
    refusal(&log.replace("Error:", "Note:"), &ReadOptions::default());
    refusal(&log.replace("printExp EE;;", ""), &ReadOptions::default());
}

#[test]
fn what_else_a_log_holds_is_passed_over_with_a_warning() {
    for (other, words) in [
        ("# 1.+.1.;;\n- : float = 2.\n", "passed over"),
        ("# let f x =\n ref x;;\nval f : 'a -> 'a ref = <fun>\n#", "passed over"),
        ("# Sys.getenv \"X\";;\nException: Not_found.\n", "passed over"),
        ("# N x;;\n\x1B[1;31mError\x1B[0m: Unbound value x\n\x1B[1m# \x1B[0mES;;", "refused it"),
        ("# let q = Prog (\"p\",\n", "log ends"),
        ("# printExp (Val \"x", "log ends"),
    ] {
        let log = format!("# printExp EE;;\n- : unit = ()\n{other}");
        let (phrases, warnings) = accepted(&log, &ReadOptions::default());
        assert_eq!(describe_actions(&phrases), ["print Small21 0 EE"]);
        assert!(warnings.len() == 1 && warnings[0].contains(words), "{warnings:?}");
        refusal(&log, &strict());
    }
}

#[test]
fn a_log_is_refused_for_a_fault_that_touches_a_program() {
    for (log, words) in [
        (
            "# let n = 1;;\n# let n = !(ref 2);;\nval n : int = 2\n# printExp (N n);;\n- : unit = ()",
            "`n` was passed over",
        ),
        ("# printExp (Times (EE, EE));;\n- : unit = ()\n# ES;;", "`Times`"),
        ("# ref 1;;\n# ES;;", "`ref`"),
        ("# let q = Prog (\"p\",", "expected a term"),
        ("ES;;\nlet q = Prog (\"p\",", "expected a term"),
        ("# ES;;\n# Val \"x;;\n# ES;;", "never closed"),
    ] {
        let fault = refusal(log, &ReadOptions::default());
        assert!(fault.contains("error") && fault.contains(words), "{fault}");
    }
}

#[test]
fn mixed_quotes_are_paired_only_in_a_text_that_fails_without() {
    for (text, value) in [
        (r#"["a”]"#, r#"["a"]"#),
        (r#"["a”; "b”; "c"]"#, r#"["a"; "b"; "c"]"#),
        (r#"["a”; “b"; "”"; "c”]"#, r#"["a"; "b"; "\226\128\157"; "c"]"#),
        ("# let a = \"a”;;\nval a : string = \"a\"\n# [a; “b\"];;", r#"["a"; "b"]"#),
        (r#"["a”;“b"]"#, r#"["a\226\128\157;\226\128\156b"]"#),
    ] {
        assert_eq!(replies(text).pop(), Some(format!("- : string list = {value}")), "{text}");
    }
    assert!(refusal("Val \"x”;;\nVall \"y\"", &strict()).starts_with("a.ml:2:1:"));
}

#[test]
fn places_after_pairing_mixed_quotes_are_whole_characters() {
    let bytes = std::fs::read(fixture("misplaced-quote.ml")).unwrap();
    let source = decode("a.ml", &bytes).unwrap();
    let fault = read(&source, &strict()).unwrap_err();
    assert!(source.text().get(fault.span.range()).is_some(), "{fault:?}");
}

#[test]
fn other_notations_arrive_damaged_too() {
    let expected =
        printed_and_run(&[r#"Prog ("fine", Block (Var (Int, "x", N (-1)), UnL (Goto "l")))"#]);
    for text in [
        "Program fine {\r\n int x = -1;\r\n goto l;\r\n}",
        "1 Program ﬁne {\n2   int\u{A0}x =\n  ↪ −1;\n3   goto l;\n4 }",
        "Try:\n```c\nProgram fine { int x = -1; goto l; }\n```\n```text\nStack:\n```",
        "Program fine {\n/*\n# no prompt\n```\n*/ int x = -1; goto l; }",
        "```\n(Prog fine (Block (Var Int x (N -1)) (UnL (Goto l))))\n```",
    ] {
        assert_eq!(actions(text), expected, "{text}");
    }
    let (phrases, _) = outcome(&Source::new("a.SEXP", "(Neg (N 1))"), &strict()).unwrap();
    assert_eq!(describe_actions(&phrases), ["print Small20 0 Neg (N 1)"]);
}

#[test]
fn places_in_retyped_concrete_syntax_are_whole_characters() {
    let (source, options) =
        (Source::new("a.s21", "Program p { int\u{A0}ﬁn = −1; ﬁn = ﬁn; }"), strict());
    let program = read(&source, &options).unwrap().programs().next().unwrap();
    assert!(program.descendants().all(|term| source.text().get(term.span().range()).is_some()));
    let source = Source::new("a.sexp", "”\u{A0}");
    assert_eq!(read(&source, &options).unwrap_err().span.range().start, 0);
}

#[test]
fn a_files_options_are_found_behind_damage_but_only_before_all_code() {
    let words =
        |text: &str| file_options(&Source::new("a.ml", text)).map(|(_, words)| words.join(" "));
    for text in [
        "(* small21: --trace final *)\r\nES",
        "\n(*small21:--trace\tfinal**)",
        "1 (* small21: --trace final *)\n2 ES",
        "Title\n```ocaml\n(* small21: --trace final *)\n```",
        "# (* small21: --trace final *) ES;;",
        "(*\u{A0}small21: –trace\n↪ ﬁnal *)",
    ] {
        assert_eq!(words(text).as_deref(), Some("--trace final"), "{text}");
    }
    for text in
        ["ES;; (* small21: --echo *)", "(* see small21: --echo *)", "\"(* small21: --echo *)\""]
    {
        assert_eq!(words(text), None, "{text}");
    }
}

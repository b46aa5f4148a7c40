//! A cosmetic difference is a note, and hides no slip.

use crate::support::{INTERPRETER, edited};
use crate::{LESS_OR_EQUAL, assert_has, desk_of, judged, only_finding, test, texts};

/// An old text, a new one, and what the note must name.
const COSMETICS: [(&str, &str, &str); 6] = [
    ("inner = tab + 4", "inner = tab + 1", "layout"),
    ("%sgoto %s;", "%sjump %s;", "jump"),
    ("\"E39\"", "\"bad types\"", "bad types"),
    ("\"[IB]\"", "\"[BLOCK]\"", "[BLOCK]"),
    ("| Upd (target, source) -> (", "| Upd (target, source) -> (printf \"here\\n\";", "here"),
    ("storeSize = 1000", "storeSize = 500", "500 in mine.ml and 1000"),
];

#[test]
#[ignore = "needs OCaml"]
fn each_cosmetic_change_passes_with_one_note() {
    for (old, new, named) in COSMETICS {
        let report = judged(&desk_of(edited(INTERPRETER, &[(old, new)])), "--count 20", "pass");
        assert!(matches!(texts(&report["notes"])[..], [only] if only.contains(named)), "{report}");
    }
}

#[test]
#[ignore = "needs OCaml"]
fn all_of_them_together_hide_no_slip() {
    let harmless = edited(INTERPRETER, &COSMETICS.map(|(old, new, _)| (old, new)));
    let desk = desk_of(&harmless);
    desk.run(&["diff", "--ref", "mine.ml"]).exits(1);
    desk.run(&["diff", "--ref", "mine.ml", "--meaning"]).exits(0);
    desk.run(&["fuzz", "--ref", "mine.ml", "--meaning", "--count", "200"]).exits(0);

    desk.write("mine.ml", edited(&harmless, &[LESS_OR_EQUAL]));
    assert_has(&only_finding(&desk, "", "ours")["term"], "LT (N 0, N 0)");
    desk.run(&["diff", "--ref", "mine.ml", "--meaning"]).exits(1);
    let fuzz = desk.run(&["fuzz", "--ref", "mine.ml", "--count", "600", "--format", "json"]);
    let findings = fuzz.exits(1).json()["findings"].take();
    assert_has(&findings[0]["term"], "LT (N 0, N 0)");
    assert_eq!([&findings[0]["cosmetic"], &findings[1]["cosmetic"]], [false, true]);
}

#[test]
#[ignore = "needs OCaml"]
fn dumps_that_cannot_be_read_never_pass() {
    for edit in
        [("\\nStack:\\n>", "\\nPila:\\n>"), ("if tracer then dump machine record;\n      ", "")]
    {
        let desk = desk_of(edited(INTERPRETER, &[edit]));
        test(&desk, "mine.ml --count 20").exits(1);
    }
    let desk = desk_of(edited(INTERPRETER, &[("\"L%d<-%s\"", "\"%d = %s\"")]));
    assert_has(&judged(&desk, "--count 20", "fail")["notes"], "the dumps cannot be read");
}

#[test]
#[ignore = "needs OCaml"]
fn an_error_on_one_side_only_is_no_matter_of_wording() {
    let unchecked = ("if length <= 0 then declaration_fault \"E8\" name;", "");
    let finding = only_finding(&desk_of(edited(INTERPRETER, &[unchecked])), "", "ours");
    assert_has(&finding["term"], "Arr (Int, 0)");
}

#[test]
#[ignore = "needs OCaml"]
fn two_slips_are_two_findings_and_each_shrinks_within_its_cause() {
    let plus_for_minus = ("arithmetic exp ( - )", "arithmetic exp ( + )");
    let desk = desk_of(edited(INTERPRETER, &[LESS_OR_EQUAL, plus_for_minus]));
    let findings = judged(&desk, "", "fail")["findings"].take();
    let named = findings.as_array().unwrap().iter().map(|it| it["constructor"].as_str());
    let mut named: Vec<_> = named.collect();
    named.sort();
    assert_eq!(named, [Some("LT"), Some("Minus")], "{findings:#}");

    desk.write("big.s21", "Program big { int x = 5; int y = 0; if (x < 5) y = 1; y = 7 - y; }");
    let small = desk.run(&["shrink", "big.s21", "--ref", "mine.ml"]).exits(1).stdout;
    assert!(small.contains("LT") && !small.contains("Minus"), "{small}");
}

#[test]
#[ignore = "needs OCaml"]
fn the_printers_of_parts_are_called() {
    let silent = ("print_framed (toStringStm tab stm)", "print_framed (toStringStm tab ES)");
    let desk = desk_of(edited(INTERPRETER, &[silent]));
    let finding = only_finding(&desk, "", "ours");
    assert!(desk.read(finding["file"].as_str().unwrap()).contains("printStm"));
}

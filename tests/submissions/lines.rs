//! Suspects, unreached arms and guidance.

use crate::support::{Desk, INTERPRETER, edited, with_statement, with_unless};
use crate::{LESS_OR_EQUAL, assert_covers, assert_has, desk_of, judged, only_finding, test};

#[test]
#[ignore = "needs OCaml"]
fn lines_are_those_of_the_file_as_it_is_saved() {
    let text = format!("(* perché\n   così *)\n{}", edited(INTERPRETER, &[LESS_OR_EQUAL]));
    let latin1 = text.replace('\n', "\r\n").chars().map(|it| it as u8).collect::<Vec<u8>>();
    let desk = desk_of(latin1);
    assert_covers(&only_finding(&desk, "", "ours")["suspects"][0], &text, "( <= )");
    test(&desk, "mine.ml").prints("|   | LT (left, right) -> ordering exp ( <= )");
}

#[test]
#[ignore = "needs OCaml"]
fn a_suspect_can_be_in_a_part_that_the_file_uses() {
    let text = edited(INTERPRETER, &[("Truth (left || right)", "Truth (left && right)")]);
    let (start, rest) = text.split_at(text.find("let left_operand_fault").unwrap());
    let (part, end) = rest.split_at(rest.find("let declaration_fault").unwrap());
    let desk = desk_of(format!("{start};;\n#use \"parts/operators.ml\";;\n{end}"));
    desk.write("parts/operators.ml", part);
    let suspects = only_finding(&desk, "", "ours")["suspects"].take();
    let suspect = suspects.as_array().unwrap().iter().find(|it| it["file"] != "mine.ml").unwrap();
    assert_has(&suspect["file"], "parts/operators.ml");
    assert_covers(suspect, part, "left && right");
}

#[test]
#[ignore = "needs OCaml"]
fn fuzz_and_diff_name_suspects_too() {
    let desk = desk_of(edited(INTERPRETER, &[LESS_OR_EQUAL]));
    desk.run(&["fuzz", "--ref", "mine.ml", "--count", "400"]).exits(1).prints("exp ( <= )");
    desk.run(&["diff", "--ref", "mine.ml", "--suspects"]).exits(1).prints("exp ( <= )");
}

#[test]
#[ignore = "needs OCaml"]
fn an_arm_that_no_program_can_reach_is_listed() {
    let dead = "| Unless (_, _) when record.height < 0 -> failwith \"dead\"\n  | Unless (guard, body) ->\n";
    let text = edited(&with_unless(), &[("| Unless (guard, body) ->\n", dead)]);
    let desk = desk_of(&text);
    let report = judged(&desk, "", "pass");
    let [only] = &report["unreached"].as_array().unwrap()[..] else { panic!("{report:#}") };
    assert_covers(only, &text, "\"dead\"");
    test(&desk, "mine.ml").prints("never reached: mine.ml:");
}

#[test]
#[ignore = "needs OCaml"]
fn guidance_finds_a_slip_behind_three_rare_conditions() {
    let text = with_statement(
        "Clamp of num * num * num",
        r#"Clamp (a, b, c) -> sprintf "%sclamp %d %d %d;" margin a b c"#,
        "Clamp (a, b, c) -> (
          match a with
          | 17 -> (
              match b with
              | 40 -> (
                  match c with
                  | 23 -> raise Not_found
                  | _ -> ())
              | _ -> ())
          | _ -> ())",
    );
    let desk = desk_of(&text);
    let finding = only_finding(&desk, "--count 1500", "crash");
    assert_has(&finding["term"], "Clamp (17, 40, 23)");
    assert_covers(&finding["suspects"][0], &text, "raise Not_found");
    assert_covers(&judged(&desk, "--count 1500 --unguided", "pass")["unreached"][0], &text, "| 17");
}

#[test]
#[ignore = "needs OCaml"]
fn github_annotations_land_on_the_suspect_and_hold_no_second_command() {
    let slip = r#"| Truth _ -> invalid_arg "x\n::error::y""#;
    let (desk, text) = (Desk::new(), edited(INTERPRETER, &[("| Truth truth -> truth", slip)]));
    desk.write("a,b.ml", &text);
    let output = test(&desk, "a,b.ml --format github").exits(1).stdout;
    let line = text.lines().position(|line| line.contains("::error::y")).unwrap() + 1;
    let range = output.strip_prefix("::error file=a%2Cb.ml,line=").unwrap().replace("endLine=", "");
    let range: Vec<usize> = range.split(',').take(2).map(|it| it.parse().unwrap()).collect();
    assert!((range[0]..=range[1]).contains(&line), "{output}");
    assert!(output.lines().all(|line| line.contains(" file=a%2Cb.ml")), "{output}");
}

//! Valid text: its values, types, actions and phrases.

use super::*;

#[test]
fn each_form_has_the_toplevels_value_and_type() {
    for (text, reply) in [
        ("N (- 0x10)", "exp = N (-16)"),
        ("let città = 3 in N città", "exp = N 3"),
        ("N (+3)", "exp = N 3"),
        ("let k = 3 in N (-k)", "exp = N (-3)"),
        ("N min_int", "exp = N (-4611686018427387904)"),
        ("N (-4611686018427387904)", "exp = N (-4611686018427387904)"),
        ("Val {|a\\b|}", r#"exp = Val "a\\b""#),
        ("Val (\"a\" ^ \"b\" ^ \"c\")", r#"exp = Val "abc""#),
        ("Small21.Plus ((EE, EE))", "exp = Plus (EE, EE)"),
        ("UnL begin ES end", "cmd = UnL ES"),
        ("Int :: [Bool;] @ Void :: []", "tye list = [Int; Bool; Void]"),
        ("Abs (Int, (::) (Int, [Bool]))", "tye = Abs (Int, [Int; Bool])"),
        ("[N 1, ES; EE, Break]", "(exp * stm) list = [(N 1, ES); (EE, Break)]"),
        ("(1, 2), [[]], None", "(int * int) * 'a list list * 'b option = ((1, 2), [[]], None)"),
        ("Some (1, 'c'), -2.50", "(int * char) option * float = (Some (1, 'c'), -2.5)"),
        ("true, True", "bool/2 * bool/1 = (true, True)"),
        ("()", "unit/2 = ()"),
        ("(\"x\" : ide)", "ide = \"x\""),
        ("([Int] : tyeSeq)", "tyeSeq = [Int]"),
        ("((EE, []) : _ * stm list)", "exp * stm list = (EE, [])"),
        ("let a, (b, _) = 1, (2, 3) in [b; a]", "int list = [2; 1]"),
        ("let x = 1 in let x = 2 and y = x in x, y", "int * int = (2, 1)"),
        ("let id x = x in id 1, id ES", "int * stm = (1, ES)"),
        ("let add a b : exp = Plus (a, b) in let f = add EE in f @@ N 1", "exp = Plus (EE, N 1)"),
        ("let twice f x = f (f x) in Int |> twice (fun t -> Mut t)", "tye = Mut (Mut Int)"),
        ("let k x = fun _ -> x in let x = 2 in k 1 x", "int = 1"),
        ("fun (a : exp) (b, c) -> [b; c]", "exp -> 'a * 'a -> 'a list = <fun>"),
        ("fun f -> f 1", "(int -> 'a) -> 'a = <fun>"),
        ("\"[\" ^ toStringExp EE ^ \"]\"", "string = [<EE>]"),
    ] {
        assert_eq!(replies(text), [format!("- : {reply}")], "{text}");
    }
}

#[test]
fn definitions_without_terminators_are_one_phrase_that_shows_its_visible_names() {
    let text = "let a = 1 let b = 2 open Printf let _ = 0 let a = 3;; let _ = 4;; let () = ();;";
    assert_eq!(replies(text), ["b : int = 2", "a : int = 3", "- : int = 4"]);
    let actions_per_phrase = |text| {
        accepted(text, &strict()).0.iter().map(|phrase| phrase.actions.len()).collect::<Vec<_>>()
    };
    assert_eq!(actions_per_phrase("let () = printExp EE let () = printExp EE"), [2]);
    assert_eq!(actions_per_phrase("printExp EE; printExp EE;; printExp EE"), [2, 1]);
}

#[test]
fn actions_come_in_the_order_in_which_ocaml_evaluates() {
    let written =
        |text: &str| actions(&text.replace('!', "print_string ")).concat().replace("write ", "");
    assert_eq!(written(r#"let _ = !"a" and _ = !"b" in !"c"; !"d""#), "abcd");
    assert_eq!(written(r#"!"a" :: [!"b"] @ [!"c"], !"d""#), "dcba");
    assert_eq!(written(r#"(!"a"; ignore) (!"b")"#), "ba");
    assert_eq!(written(r#"let f x = !x; !x in f "a"; f "b""#), "aabb");
}

#[test]
fn writing_functions_join_literals_and_rendered_terms() {
    assert_eq!(
        actions(
            r#"let s = toStringStm 2 ES in Printf.printf "%d%% %s|%s%!" 5 s "x"; printf "."; print_endline s"#
        ),
        ["render ES", "write 5% <ES>|x", "write .", "write <ES>\n"]
    );
    assert_eq!(actions("let show = printStm (-1);; show Break;;"), ["print Small21 -1 Break"]);
    assert_eq!(actions(r#"let later = printf "a%s";; print_newline ();;"#), ["write \n"]);
}

#[test]
fn a_text_with_no_action_prints_and_runs_each_program_once() {
    let [a, b, c] = ["a", "b", "c"].map(program);
    let text = format!("let a = {a};; let again = a;; a;; let go p = progSem p;; [{b}; a; {c}];;");
    assert_eq!(actions(&text), printed_and_run(&[&a, &b, &c]));
    assert_eq!(actions("let s = Break;; Goto \"l\";; Int;; 3"), ["print Small21 0 Goto \"l\""]);
    assert_eq!(actions(&format!("let a = {a};; printExp EE")), ["print Small21 0 EE"]);
}

#[test]
fn under_echo_a_text_with_no_action_gets_only_its_replies() {
    let mut options = strict();
    options.echo = true;
    let (phrases, _) = accepted(&format!("let p = {};; ES", program("p")), &options);
    assert_eq!((describe_actions(&phrases).len(), describe_replies(&phrases).len()), (0, 2));
    let (phrases, _) = accepted("Program p { ; }", &options);
    assert_eq!(describe_actions(&phrases), printed_and_run(&[program("p")]));
}

#[test]
fn programs_are_those_defined_stated_or_acted_on() {
    let [a, b, c] = ["a", "b", "c"].map(program);
    let text =
        format!("let p = {a};; printProg p;; progSem p;; let p = {b} in run p;; {c};; {c};;");
    let (source, options) = (Source::new("a.ml", text), strict());
    let programs =
        read(&source, &options).unwrap().programs().map(|it| one_line(&it)).collect::<Vec<_>>();
    assert_eq!(programs, [a, b, c.clone(), c]);
}

#[test]
fn directives_are_ignored_with_or_without_a_terminator() {
    for start in [
        "#use \"small21.ml\";;",
        "#use \"a\"\n",
        "# use \"a\";;",
        "#print_depth 9;;",
        "#quit\n",
        "open List.M\n",
        ";;;;",
    ] {
        assert_eq!(actions(&format!("{start} printExp EE")), ["print Small21 0 EE"], "{start}");
    }
}

#[test]
fn a_definition_hides_an_action_outside_an_interpreter_file() {
    assert_eq!(actions("let run e = printExp e;; run EE"), ["print Small21 0 EE"]);
}

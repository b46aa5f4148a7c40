use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::generate::{self, Setbacks};

/// Checks that of these lines, one item each, exactly those that start with `+` are kept.
#[track_caller]
fn assert_selection(marked: &str) {
    let lines: Vec<&str> = marked.trim().lines().map(str::trim).collect();
    let text: String = lines.iter().map(|line| format!("{};;\n", &line[1..])).collect();
    let outline = Outline::of_text("test.ml", &text);
    let dependencies = Dependencies::of(&outline.items);
    let roots = vec![dependencies.last("progSem").unwrap()];
    let Selection { needed, effects } = Selection::of(&dependencies, roots, "progSem");
    let kept: Vec<_> = needed.union(&effects).map(|&at| lines[at]).collect();
    assert_eq!(
        kept,
        lines.iter().copied().filter(|line| line.starts_with('+')).collect::<Vec<_>>()
    );
}

#[test]
fn tests_are_left_out_wherever_they_stand() {
    assert_selection(
        r#"
        + open List
        + let rec spin n = spin n
        - spin 0
        - let result = spin 0
        - let () = print_string "loaded"
        - module Trial = struct let _ = spin 0 end
        + let table = map spin []
        + let ( ++ ) a b = a
        + let progSem p = table ++ p
        - type unit = Null
        - let _ = progSem 1
        "#,
    );
}

#[test]
fn the_last_definition_wins_and_may_use_the_one_before() {
    assert_selection(
        "
        - let step x = 0
        + let step x = 1
        + let progSem p = step p
        - progSem 1
        - let rec helper x = x
        + let rec first x = helper x and helper x = x
        + let progSem p = first p; progSem p
        ",
    );
}

#[test]
fn a_local_name_does_not_bring_in_a_test_of_the_same_name() {
    assert_selection(
        "
        - let p = exit 1
        - let x = exit 1
        - let (y, z) = exit 1
        - let field = exit 1
        + let free = exit 1
        + let progSem p = (fun free -> p) (match p with A (x, y) -> let z = x.field in y z) free
        ",
    );
}

#[test]
fn phrases_that_prepare_state_are_kept() {
    assert_selection(
        r#"
        + let tracer = ref true
        + let table = Hashtbl.create 9
        + let verbose = ref false
        + let forward = ref ignore
        + let define name = Hashtbl.add table name 0
        + define "x"
        + verbose := true
        - tracer := false
        - print_int (Hashtbl.length table)
        + let progSem p = !forward (table, !verbose, !tracer)
        + let () = forward := progSem
        - verbose := false
        - define "y"; progSem 1
        "#,
    );
}

#[test]
fn only_a_value_that_can_be_replaced_is_a_tracer() {
    let ends = |text| tracer_ends(&Outline::of_text("", text).items[0]);
    assert_eq!(ends("let tracer = true;;"), [17]);
    assert_eq!(ends("module M = struct let size, tracer = f () let x = 1 end"), [41]);
    assert_eq!(ends("let tracer state = true"), [0; 0]);
    assert_eq!(ends("let rec tracer = true and f x = tracer"), [0; 0]);
}

const WORDS: &str = "let rec and in = type exception module struct end open of | * -> ( ) [ ] { } \
    ; ;; : :> <- begin include := , . # @ 'a \" ' (* *) {| x t Prog progSem tracer true fun list \u{e8} \n";

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(21), cases: 2000, ..Default::default() })]

    #[test]
    fn nothing_after_a_whole_interpreter_stops_a_unit_being_made(
        words in prop::collection::vec(prop::sample::select(WORDS.split(' ').collect::<Vec<_>>()), 0..30)
    ) {
        let junk = words.join(" ");
        let text = format!("type prog = Prog;; let progSem p = ();; {junk};; let progSem q = ()");
        let outline = Outline::of_text("test.ml", &text);
        let unit = generate::worker(&outline, &Plan::of(&outline).unwrap(), &Setbacks::default());
        prop_assert!(String::from_utf8_lossy(&unit).contains("type prog = Prog;;"));
    }
}

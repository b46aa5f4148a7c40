use crate::counting;
use crate::support::Desk;

#[test]
fn a_sound_program_passes() {
    Desk::new()
        .run(&["check", "-e", &counting("p", 1)])
        .exits(0)
        .prints("1 program: 0 errors, 0 warnings");
}

#[test]
fn reports_every_fault_at_its_place_also_on_paths_that_never_run() {
    let desk = Desk::new();
    desk.write("a.s21", "Program p {\n  int x = 0;\n  if (false) x = true;\n  y = 1;\n}\n");
    desk.run(&["check", "a.s21"])
        .exits(1)
        .prints("a.s21:3:")
        .prints("E39")
        .prints("a.s21:4:3")
        .prints("2 errors");
}

#[test]
fn a_text_with_no_program_is_not_a_pass() {
    Desk::new().run(&["check", "-e", "N 1"]).exits(2).warns("no program");
}

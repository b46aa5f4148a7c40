use crate::support::Desk;
use crate::{ENDLESS, counting};

#[test]
fn records_what_run_prints_and_replaces_only_with_force() {
    let desk = Desk::new();
    desk.write("a.ml", counting("p", 1)).run(&["record", "a.ml"]).exits(0).prints("1 new");
    let first = desk.read("a.out");
    assert_eq!(first, desk.run(&["run", "a.ml"]).stdout);
    desk.run(&["record", "."]).exits(0).prints("1 unchanged");

    desk.write("a.ml", counting("p", 7)).run(&["record", "a.ml"]).exits(2).warns("--force");
    assert_eq!(desk.read("a.out"), first);
    desk.run(&["record", "a.ml", "--force"]).exits(0).prints("1 replaced");
    assert!(desk.read("a.out").contains("L0<-8"));
}

#[test]
fn a_program_cut_short_is_not_recorded() {
    let desk = Desk::new();
    desk.write("a.ml", ENDLESS).write("b.ml", counting("p", 1));
    desk.run(&["record", ".", "--max-steps", "99"])
        .exits(2)
        .warns("a.out was not written")
        .prints("1 new");
    assert!(!desk.path("a.out").exists());
}

#[test]
fn a_case_is_never_overwritten_by_its_own_output() {
    let desk = Desk::new();
    desk.write("a.out", counting("p", 1)).run(&["record", "a.out", "--force"]).exits(2);
    assert_eq!(desk.read("a.out"), counting("p", 1));
}

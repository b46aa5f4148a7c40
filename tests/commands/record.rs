use crate::support::Desk;
use crate::{ENDLESS, bundled, counting};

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

#[test]
fn other_line_ends_are_no_change() {
    let desk = Desk::new();
    desk.write("a.ml", counting("p", 1) + &counting("q", 2)).run(&["record", "a.ml"]).exits(0);
    let crlf = desk.read("a.out").replace('\n', "\r\n");
    for saved in [&crlf, &format!("\u{feff}{crlf}"), crlf.trim_end(), &crlf.replace('\n', "")] {
        for command in [&["record", "a.ml"][..], &["record", "a.ml", "--force"]] {
            desk.write("a.out", saved).run(command).exits(0).prints("1 unchanged");
            assert_eq!(desk.read("a.out"), saved);
        }
    }
    for changed in [crlf.replace("L0<-3", "L0<-4"), crlf.clone() + "more\r\n"] {
        desk.write("a.out", changed).run(&["record", "a.ml"]).exits(2).warns("--force");
    }
}

#[test]
#[ignore = "needs OCaml"]
fn saving_an_exception_of_ocaml_s_own_gives_a_warning() {
    let slips = r#"
        let printProg (Prog (name, _) as p) = if name = "unprintable" then List.hd [] else printProg p
        let progSem (Prog (name, _) as p) = match name with
          | "lost" -> raise Not_found
          | "meant" -> failwith "not written yet"
          | "unprintable" -> progSem p"#;
    let desk = Desk::new();
    desk.write("mine.ml", bundled() + slips);
    desk.write(
        "a.ml",
        ["lost", "meant", "unprintable", "other"].map(|it| counting(it, 1)).concat(),
    );
    let outcome = desk.run(&["record", "a.ml", "--ref", "mine.ml"]).exits(0).prints("1 new");
    let outcome = outcome.warns("warning: program lost raised Not_found");
    let outcome = outcome.warns("program unprintable raised Failure \"hd\"");
    assert!(!outcome.warns("program other raised Match_failure").stderr.contains("meant"));
}

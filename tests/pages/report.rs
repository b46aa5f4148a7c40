//! `diff --html` and `fuzz --html`, in a browser.

use crate::support::{Desk, project};
use crate::{TRIANGLE, assert_adapts, opened};

/// A folder of programs whose recordings all hold a wrong value.
pub fn many_differences(count: usize) -> Desk {
    let desk = Desk::new();
    let program = |number| format!("Program p{number} {{ int x = 0; x = 1; x = 77; }}\n");
    desk.write("many.s21", (0..count).map(program).collect::<String>());
    desk.run(&["record", "many.s21", "--ref", "rust"]).exits(0);
    desk.write("many.out", desk.read("many.out").replace("<-77", "<-78"));
    desk
}

#[test]
#[ignore = "needs chromium"]
fn a_report_opens_at_the_first_step_that_differs() {
    let desk = Desk::new();
    for name in ["cell.s21", "printer.s21", "same.s21"] {
        desk.write(name, TRIANGLE);
    }
    desk.run(&["record", ".", "--ref", "rust"]).exits(0);
    desk.edit("cell.out", "L2<-2", "L2<-9").edit("printer.out", "const int", "const  int");
    desk.write("new.s21", TRIANGLE).write("broken.ml", "Prog (");
    desk.run(&["diff", ".", "--html", "page.html"]).exits(2);

    let mut page = opened(&desk);
    let summary = ["1 agree", "2 differ", "1 skipped", "0 inconclusive", "1 file refused"];
    assert_eq!(page.texts("#summary li"), summary);
    page.shows("#remarks", "broken.ml:1:7: error");
    page.shows("#remarks", "1 needs an .out file");
    page.shows("#position", "The printed program");
    assert_eq!(page.texts(".side mark"), ["··", "·"]);

    page.click("details:last-of-type summary");
    page.shows("#headline", "L2 is 9 in recorded and 2 in Rust");
    assert_eq!(page.texts("#position"), ["Step 5"]);
    assert_eq!(page.texts(".side h3"), ["recorded", "Rust"]);
    assert_eq!(page.texts(".side mark"), ["9", "2"]);
    assert_eq!(page.texts("#listing mark"), ["seen[n - 1] = n;"]);

    page.press("ArrowLeft");
    assert_eq!(page.texts(".side mark"), [""; 0]);
    assert_eq!(page.texts("#listing mark"), ["calls = calls + 1;"]);
    page.click("#last");
    page.shows(".side", "SUCCESSFUL_TERMINATION");
    page.click_at("#slider", 0.01);
    page.shows(".side", "Program triangle{");
    page.click("#focus");
    assert_eq!(page.texts(".side mark"), ["9", "2"]);
    assert_adapts(&mut page);
    page.is_quiet();
}

#[test]
#[ignore = "needs chromium"]
fn a_side_that_has_ended_shows_how() {
    let desk = Desk::new();
    desk.write("p.s21", TRIANGLE).run(&["record", "p.s21", "--ref", "rust"]).exits(0);
    let recorded = desk.read("p.out");
    let (third_dump, _) = recorded.match_indices("\nStack:").nth(2).unwrap();
    desk.write("p.out", format!("{}Exception: Not_found.\n", &recorded[..third_dump]));
    desk.run(&["diff", "p.s21", "--html", "page.html"]).exits(1);
    let mut page = opened(&desk);
    assert_eq!(page.texts("#position"), ["Step 2"]);
    assert_eq!(page.texts(".side mark"), ["Exception: Not_found."]);
    page.is_quiet();
}

#[test]
#[ignore = "needs chromium"]
fn a_large_report_says_what_it_left_out() {
    let desk = many_differences(1000);
    desk.run(&["diff", ".", "--html", "page.html"]).exits(1);
    let mut page = opened(&desk);
    page.shows("#summary", "1,000 differ");
    page.shows("#causes", "Left out: 900 more programs");
    page.click("#causes button:last-of-type");
    assert_eq!(page.texts(".side mark"), ["78", "77"]);
    page.is_quiet();
}

#[test]
#[ignore = "needs chromium and OCaml"]
fn a_campaign_shows_its_shrunk_findings() {
    let desk = Desk::new();
    let name = format!("{}.ml", crate::text::FILE_NAME);
    let interpreter = std::fs::read_to_string(project("ocaml-ref/ocaml/small21.ml")).unwrap();
    desk.write(&name, interpreter).edit(&name, "SUCCESSFUL_TERMINATION", "<img src=x><!--");
    let fuzz = ["fuzz", "--ref", &name, "--seed", "1", "--count", "20", "--timeout", "60"];
    let plain = desk.run(&fuzz).exits(1);
    let paged = desk.run(&[&fuzz[..], &["--html", "page.html"]].concat()).exits(1);
    assert_eq!(paged.stdout, plain.stdout);

    let mut page = opened(&desk);
    page.shows("h1", &name);
    page.shows("#notes", "20 generated programs of Small21, from seed 1");
    page.shows("#place", "findings/finding-1.ml");
    page.shows("#term", "let p =");
    page.shows(".side", "<img src=x><!--");
    page.shows(".side mark", "SUCCESSFUL_TERMINATION");
    assert_eq!(page.evaluate("document.images.length"), 0);
    page.is_quiet();
}

//! Which files a page may replace, and what `--html` leaves as it was.

use crate::TRIANGLE;
use crate::support::Desk;

const COMMANDS: [&[&str]; 3] = [
    &["view", "p.s21"],
    &["diff", "p.s21", "--ref", "rust"],
    &["fuzz", "--ref", "rust", "--count", "5"],
];

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("p.s21", TRIANGLE);
    desk
}

#[test]
fn another_file_is_replaced_only_with_force() {
    for command in COMMANDS {
        let desk = desk();
        desk.write("notes.html", "<!doctype html>\n<p>mine");
        let refused = desk.run(&[command, &["--html", "notes.html"]].concat());
        // Nothing is printed, since nothing was run.
        assert_eq!(refused.exits(2).warns("--force").stdout, "");
        assert_eq!(desk.read("notes.html"), "<!doctype html>\n<p>mine");
        desk.run(&[command, &["--html", "notes.html", "--force"]].concat()).exits(0);
        assert!(desk.read("notes.html").ends_with("</html>\n"));
    }
}

#[test]
fn a_page_of_ours_is_replaced() {
    let desk = desk();
    let mut previous = String::new();
    for command in COMMANDS {
        desk.run(&[command, &["--html", "new/page.html"]].concat()).exits(0);
        let page = desk.read("new/page.html");
        assert!(page != previous && !page.contains('\r'));
        previous = page;
        desk.write("new/page.html", previous.replace('\n', "\r\n"));
    }
}

#[test]
fn a_place_that_cannot_take_a_page_is_refused_before_the_run() {
    let desk = desk();
    for command in COMMANDS {
        for place in [".", "p.s21/page.html", "-"] {
            let refused = desk.run(&[command, &["--html", place, "--force"]].concat());
            assert_eq!(refused.exits(2).warns("error").stdout, "");
        }
    }
}

#[test]
fn refused_input_leaves_the_old_page() {
    let desk = desk();
    desk.pipe(&["view", "-", "--html", "page.html"], TRIANGLE).exits(0).warns("1 program");
    let page = desk.read("page.html");
    desk.run(&["view", "-e", "Prog (", "--html", "page.html"]).exits(2).warns("<text>:1");
    desk.run(&["view", "-e", "N 1", "--html", "page.html"]).exits(2).warns("holds no program");
    desk.run(&["view", "p.s21", "--filter", "q", "--html", "page.html"]).exits(2).warns("\"q\"");
    assert_eq!(desk.read("page.html"), page);
}

#[test]
fn a_page_changes_neither_output_nor_status_and_is_the_same_for_any_jobs() {
    let desk = crate::report::many_differences(300);
    let plain = desk.run(&["diff", "."]).exits(1);
    for jobs in ["1", "4"] {
        let paged = desk.run(&["diff", ".", "--jobs", jobs, "--html", &format!("{jobs}.html")]);
        assert_eq!((paged.status, &paged.stdout), (plain.status, &plain.stdout));
    }
    assert!(desk.read("1.html") == desk.read("4.html"));
}

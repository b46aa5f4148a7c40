//! `view`, in a browser.

use crate::support::{Desk, cases_under};
use crate::{TRIANGLE, assert_adapts, assert_shows_dumps, opened, viewing};

#[test]
#[ignore = "needs chromium"]
fn keys_buttons_and_the_slider_step_through_a_run() {
    let (desk, mut page) = viewing(TRIANGLE, &[]);
    assert_eq!(page.texts("#position"), ["Step 0 of 12"]);
    assert_eq!(page.texts("#listing mark"), [""; 0]);

    page.press("ArrowRight");
    assert_eq!(page.texts("#listing mark"), ["calls = calls + 1;"]);
    assert_eq!(page.texts(".record .head"), ["sum", "triangle"]);
    assert_eq!(page.texts(".cell.changed"), ["L0 calls 0 1", "L5 n 3"]);

    page.click("#next");
    assert_eq!(page.texts("#listing mark"), ["seen[n - 1] = n;"]);
    assert_eq!(page.texts(".cell.changed"), ["L3 seen[2] 3"]);
    page.click("#previous");
    page.shows("#position", "Step 1 ");

    page.click_at("#slider", 8.0 / 12.0);
    page.shows("#position", "Step 8 ");
    assert_eq!(page.texts(".record .link"), ["link 3", "link 2", "link 1", "link 0"]);
    assert_eq!(page.texts(".record.in-scope .head"), ["sum", "triangle"]);
    assert_eq!((page.texts("#stack path").len(), page.texts("path.in-scope").len()), (3, 1));
    // With the focus on the slider, a key still makes one step.
    page.press("ArrowRight");
    assert_eq!(page.texts(".record .result"), ["returns 1"]);

    page.press("End");
    page.shows("#event", "ended normally");
    assert_eq!(page.texts(".cell.orphan"), ["L5 3", "L6 2", "L7 1"]);
    page.click("#first");
    assert_eq!(page.texts(".cell").len(), 5);

    page.open(&desk.path("page.html"), "#step=8");
    page.shows("#position", "Step 8 ");
    assert_adapts(&mut page);
    page.is_quiet();
}

#[test]
#[ignore = "needs chromium"]
fn every_step_shows_what_its_dump_does() {
    let (desk, mut page) = viewing(TRIANGLE, &[]);
    for case in cases_under("corpus/control") {
        let case = case.to_str().unwrap();
        desk.run(&["view", case, "--html", "page.html"]).exits(0);
        page.open(&desk.path("page.html"), "");
        assert_shows_dumps(&mut page, &desk.run(&["run", case, "--trace", "full"]).stdout);
    }
    page.is_quiet();
}

#[test]
#[ignore = "needs chromium"]
fn an_exception_shows_its_place_and_its_cause() {
    let programs = "Program late {\n\n  int[2] a;\n  a[0] = 1;\n  a[1] = a[0] + a[2];\n}\n\
                    Program early { int x = true; ; }";
    let (desk, mut page) = viewing(programs, &[]);
    page.click("#outcome");
    assert_eq!(page.texts("#position"), ["Exception"]);
    page.shows("#event", "Exception at line 4 (p.s21:5)");
    page.shows("#event pre", r#"Exception: TypeErrorE ("E31: expSem - ", N 2)."#);
    page.shows("#event p", "index");
    page.shows(".faulty mark", "2");
    assert_eq!(page.texts(".cell .value"), ["1", "Undef"]);

    page.open(&desk.path("page.html"), "#program=2");
    page.shows("#event pre", "E4: dclSem");
    page.shows("#stack", "No step");
    page.is_quiet();
}

#[test]
#[ignore = "needs chromium"]
fn the_reader_picks_among_programs_of_both_languages() {
    let desk = Desk::new();
    let small20 = &cases_under("corpus/small20/basics")[0];
    desk.write("p.s21", TRIANGLE);
    desk.run(&["view", "p.s21", small20.to_str().unwrap(), "--html", "page.html"]).exits(0);
    let mut page = opened(&desk);
    page.shows("#about", "Small21");
    page.evaluate("programs.selectedIndex = 1; programs.dispatchEvent(new Event('change'))");
    page.shows("#about", "Small20");
    page.shows("#position", "Step 1 of");
    assert_eq!((page.texts(".record").len(), page.texts("#listing mark").len()), (1, 1));
    page.is_quiet();
}

#[test]
#[ignore = "needs chromium"]
fn a_long_run_keeps_its_start_and_its_end() {
    let counting = "Program long { int i = 0; l: i = i + 1; if (i < 300000) goto l; i = j; }";
    let (desk, mut page) = viewing(counting, &[]);
    page.shows("#notes", "Left out: steps 250,000 to 300,000");
    page.press("End");
    page.shows("#event pre", "UnboundIde");
    assert_eq!(page.texts(".cell .value"), ["300000"]);
    page.open(&desk.path("page.html"), "#step=100000");
    assert_eq!(page.texts(".cell.changed"), ["L0 i 99999 100000"]);
    page.is_quiet();
}

#[test]
#[ignore = "needs chromium"]
fn a_run_too_deep_to_keep_still_shows_its_end() {
    let program = "Program abyss { int x;
        int f(constant int n) { if (0 < n) return f(n - 1) + 1; return 0; } x = f(6000); }";
    let (_desk, mut page) = viewing(program, &[]);
    page.shows("#notes", "Left out: steps 1 to 6,002, because a page holds stacks of 5,000");
    page.press("ArrowRight");
    assert_eq!(page.texts("#position"), ["Step 6,003 of 6,003"]);
    assert_eq!(page.texts(".cell .value"), ["6000"]);
    page.is_quiet();
}

#[test]
#[ignore = "needs chromium"]
fn a_limit_says_so() {
    let (_desk, mut page) = viewing("Program spin { l: goto l; }", &["--max-steps", "1000"]);
    page.press("End");
    page.shows("#event", "the limit of 1000 executed statements (--max-steps)");
    page.is_quiet();
}

#[test]
#[ignore = "needs chromium"]
fn a_deep_stack_and_a_long_program_say_what_is_left_out() {
    let program = format!(
        "Program deep {{ int x; int f(constant int n) {{ if (n == 0) return 0; return f(n - 1); }}\n\
         x = f(99); {} }}",
        "x = 1;".repeat(6000)
    );
    let (desk, mut page) = viewing(&program, &[]);
    page.open(&desk.path("page.html"), "#step=100");
    assert_eq!(page.texts(".elision"), ["76 records left out"]);
    page.shows("#listing .note", "the last 1,008 lines");
    page.press("End");
    page.shows("#event", "past the text shown");
    page.is_quiet();
}

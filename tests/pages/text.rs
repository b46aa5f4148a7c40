//! Names that look like markup stay text.

use crate::browser::Browser;
use crate::opened;
use crate::support::Desk;

const NAMES: [&str; 4] = ["</script><img src=x>", "<!--<script>", "]]>&amp;'", "𝑥é{data}"];
pub const FILE_NAME: &str = "<img src=x><!--";

/// A case with the name on a program, a variable and a procedure, and in an exception.
/// Its recording differs.
fn case_with(name: &str) -> Desk {
    let (desk, file) = (Desk::new(), format!("{FILE_NAME}.ml"));
    desk.write(
        &file,
        format!(
            r#"Prog ("{name}", Block (SeqD (Var (Int, "{name}", N 1),
                 Pcd (Void, "f{name}", EFP, BlockP (ED, Upd (Val "{name}", N 2)))),
               SeqC (UnL (Call ("f{name}", EAP)), UnL (Upd (Val "no{name}", N 3)))))"#
        ),
    );
    desk.run(&["record", &file, "--ref", "rust"]).exits(0);
    desk.edit(&format!("{FILE_NAME}.out"), "L0<-2", "L0<-5");
    desk
}

#[track_caller]
fn assert_inert(page: &mut Browser) {
    assert_eq!(page.evaluate("[document.images.length, document.scripts.length].join()"), "0,2");
    page.is_quiet();
}

#[test]
#[ignore = "needs chromium"]
fn names_stay_text_in_the_pages_and_the_xml() {
    let mut page = Browser::start();
    for name in NAMES {
        let desk = case_with(name);
        desk.run(&["view", ".", "--html", "view.html"]).exits(0);
        page.open(&desk.path("view.html"), "#step=1");
        for part in ["h1", "#listing mark", ".record .head", ".record th", ".cell .owner"] {
            page.shows(part, name);
        }
        page.shows("#about", FILE_NAME);
        page.press("End");
        page.shows("#event pre", name);
        assert_inert(&mut page);

        desk.write("refused.ml", format!("Prog (\"{name}\", "));
        let xml = desk.run(&["diff", ".", "--html", "diff.html", "--format", "junit"]).stdout;
        page.open(&desk.path("diff.html"), "");
        for part in ["#place", "#headline", "#causes button", ".side", "#listing", "#remarks"] {
            page.shows(part, name);
        }
        page.shows("#place", FILE_NAME);
        assert_inert(&mut page);

        let parsed = page.evaluate(&format!(
            "{{ const xml = new DOMParser().parseFromString({}, 'text/xml');
                const failure = xml.querySelector('failure');
                [xml.querySelectorAll('parsererror, img, script').length,
                 failure.parentNode.getAttribute('name'), failure.getAttribute('message'),
                 xml.querySelector('error').textContent] }}",
            serde_json::Value::from(xml)
        ));
        assert_eq!(parsed[0], 0);
        assert!((1..4).all(|at| parsed[at].as_str().unwrap().contains(name)), "{parsed}");
    }
}

#[test]
#[ignore = "needs chromium"]
fn a_mark_is_in_place_after_wide_characters() {
    let desk = Desk::new();
    let program = r#"Prog ("𝑥é", Block (Var (Int, "x", EE), UnL (Upd (Val "x", N 1))))"#;
    desk.run(&["view", "-e", program, "--html", "page.html"]).exits(0);
    let mut page = opened(&desk);
    page.press("End");
    assert_eq!(page.texts("#listing mark"), ["x = 1;"]);
}

#[test]
#[ignore = "needs chromium"]
fn the_tests_would_notice_an_error_or_a_request() {
    for markup in ["<script>missing()</script>", "<img src=x>"] {
        let desk = Desk::new();
        desk.write("page.html", markup);
        assert!(!opened(&desk).complaints().is_empty(), "{markup}");
    }
}

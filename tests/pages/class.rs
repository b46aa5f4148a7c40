//! `test --html`, in a browser.

use crate::support::{Desk, UNLESS_INVERTED, UNLESS_LAW, edited, with_unless};
use crate::text::FILE_NAME;
use crate::{assert_adapts, opened};

#[test]
#[ignore = "needs chromium and OCaml"]
fn a_class_page_has_the_table_the_findings_and_the_marked_source() {
    let dead = "| Unless _ when record.height < 0 -> failwith \"</script><img src=x>\"
  | Unless (guard, body) ->\n";
    let slipped = edited(&with_unless(), &[UNLESS_INVERTED, ("| Unless (guard, body) ->\n", dead)]);
    let (desk, name) = (Desk::new(), format!("{FILE_NAME}.ml"));
    desk.write("right.ml", with_unless()).write(&name, slipped).write("broken.ml", "let <img");
    desk.write(&format!("{FILE_NAME}.laws"), UNLESS_LAW);
    let files = ["test", "right.ml", &name, "broken.ml"];
    desk.run(&[&files[..], &["--count", "200", "--html", "page.html"]].concat()).exits(2);

    let mut page = opened(&desk);
    assert_eq!(page.texts("#summary li"), ["1 pass", "1 fail", "0 untested", "1 refused"]);
    assert_eq!(page.texts("#rows .verdict"), ["pass", "fail", "refused"]);
    page.shows("#report h2", &name);
    page.shows(".finding", "Finding 1 (law, Unless)");
    assert_eq!(page.texts(".side h3"), ["the program", "its rewriting"]);
    assert!(!page.texts(".side mark").is_empty());
    page.shows("#source .first", "if (holds machine record guard");
    page.shows("#source .unreached", "</script><img src=x>");
    assert_adapts(&mut page);

    page.click("#rows tr:first-child button");
    page.shows("#report", "what it computes was not checked");
    assert_eq!(page.texts("#source"), [""; 0]);
    page.click("#rows tr:last-child button");
    page.shows("#report pre", "broken.ml");
    assert_eq!(page.evaluate("document.images.length"), 0);
    page.is_quiet();
}

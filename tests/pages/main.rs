//! The HTML pages: as files, and in a real browser.

#![cfg(unix)]

mod browser;
mod destination;
mod report;
#[path = "../support/mod.rs"]
mod support;
mod text;
mod view;

use browser::Browser;
use support::Desk;

const TRIANGLE: &str = include_str!("triangle.s21");

/// Makes the page of a text in source notation, and opens it.
fn viewing(program: &str, options: &[&str]) -> (Desk, Browser) {
    let desk = Desk::new();
    desk.write("p.s21", program);
    desk.run(&[&["view", "p.s21", "--html", "page.html"], options].concat()).exits(0);
    let browser = opened(&desk);
    (desk, browser)
}

fn opened(desk: &Desk) -> Browser {
    let mut browser = Browser::start();
    browser.open(&desk.path("page.html"), "");
    browser
}

/// Asserts that the open page needs no sideways scrolling on a phone, and has two colour schemes.
fn assert_adapts(browser: &mut Browser) {
    browser.resize(360, 740);
    assert_eq!(browser.evaluate("document.documentElement.scrollWidth <= innerWidth"), true);
    let [light, dark] = ["light", "dark"].map(|scheme| {
        let feature = serde_json::json!({"name": "prefers-color-scheme", "value": scheme});
        browser.call("Emulation.setEmulatedMedia", serde_json::json!({"features": [feature]}));
        browser.evaluate("getComputedStyle(document.body).backgroundColor")
    });
    assert_ne!(light, dark);
}

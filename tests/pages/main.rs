//! The HTML pages: as files, and in a real browser.

#![cfg(unix)]

mod browser;
mod class;
mod destination;
mod interpreter;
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

/// Steps through the open page, and asserts that it shows the dumps of `transcript`.
#[track_caller]
fn assert_shows_dumps(page: &mut Browser, transcript: &str) {
    // Writes each step of the open page as a dump, from what is on the screen.
    const DUMPS: &str = r"(() => {
        const all = (node, selector) => [...node.querySelectorAll(selector)];
        const text = (node, selector) => node.querySelector(selector)?.textContent;
        const record = (it) => `{${text(it, '.head')},${text(it, '.link').slice(5)},[` +
            all(it, 'tr').map(row => row.title).reverse().join(';\n ') +
            `],:cmdNext:,${text(it, '.result')?.slice(8) ?? '[N]'}}\n`;
        const dump = () => `\nStack:\n>${all(document, '.record').map(record).join('')}]\nStore:\n[` +
            all(document, '.cell').map(it => `${text(it, '.where')}<-${text(it, '.value')}`) + ']\n\n';
        let dumps = '', shown;
        while (shown !== (shown = text(document, '#position')) && shown.startsWith('Step')) {
            dumps += dump();
            document.getElementById('next').click();
        }
        return dumps;
    })()";
    let dumps = transcript.split("\nStack:").skip(1);
    let dumps = dumps.map(|dump| format!("\nStack:{}]\n\n", dump.split("]\n\n").next().unwrap()));
    assert_eq!(page.evaluate(DUMPS), dumps.collect::<String>());
}

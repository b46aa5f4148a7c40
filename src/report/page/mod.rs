//! Self-contained HTML pages: one steps through a run, one reports differences.
//!
//! A page is fixed markup, styles and scripts, plus one JSON value. Users' text
//! is only ever in that value, and the scripts show it only as text nodes.

mod destination;
mod follow;
mod history;
mod listing;
mod meaning;
pub(crate) mod report;
mod side_by_side;
mod table;
pub(crate) mod view;

use std::io;

use serde::Serialize;

pub(crate) use destination::Destination;

/// How every page starts, and so how we know a file for ours.
const MARKER: &str = "<!doctype html>\n<!-- Written by small21, which may replace this file. -->\n";

/// A finished page.
pub(crate) struct Page(String);

/// What one kind of page adds to the parts that all have.
struct Template {
    body: &'static str,
    style: &'static str,
    scripts: &'static [&'static str],
}

impl Template {
    fn filled_with(&self, data: &impl Serialize) -> io::Result<Page> {
        let Template { body, style, scripts } = self;
        let body = body.replace("<!-- stepper -->", include_str!("assets/stepper.html"));
        // With no `<` in it, nothing in the data can end its element or open a comment.
        let data = serde_json::to_string(data)?.replace('<', "\\u003c");
        Ok(Page(format!(
            include_str!("assets/page.html"),
            marker = MARKER,
            style = [include_str!("assets/common.css"), style].concat(),
            body = body,
            data = data,
            script = [
                include_str!("assets/common.js"),
                include_str!("assets/listing.js"),
                include_str!("assets/stepper.js"),
                &scripts.concat(),
            ]
            .concat(),
        )))
    }
}

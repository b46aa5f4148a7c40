//! Line breaking that agrees with OCaml's `Format` boxes.
//!
//! The text is first written on one line, with marks where boxes open and
//! close and where a space may become a line break. Most texts fit and stop there.

const MARGIN: isize = 78;
const MAX_INDENT: isize = 68;
const UNBOUNDED: isize = isize::MAX;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Open { indent: isize, always_breaks: bool },
    Close,
    Space,
    Text,
}

/// A stretch of the one-line text; empty for the edge of a box.
#[derive(Clone, Copy)]
struct Mark {
    kind: Kind,
    start: usize,
    end: usize,
}

/// A text under construction.
pub(super) struct Boxes {
    flat: Vec<u8>,
    marks: Vec<Mark>,
    open_boxes: usize,
    has_lines: bool,
}

impl Boxes {
    pub(super) fn new() -> Boxes {
        Boxes {
            flat: Vec::with_capacity(128),
            marks: Vec::with_capacity(32),
            open_boxes: 0,
            has_lines: false,
        }
    }

    /// Starts a box whose later lines begin `indent` columns to the right of its first.
    pub(super) fn open(&mut self, indent: isize) {
        self.open_boxes += 1;
        self.push(Kind::Open { indent, always_breaks: false }, b"");
    }

    /// Starts a box in which every space is a line break.
    pub(super) fn open_lines(&mut self) {
        self.open_boxes += 1;
        self.has_lines = true;
        self.push(Kind::Open { indent: 0, always_breaks: true }, b"");
    }

    pub(super) fn close(&mut self) {
        self.open_boxes = self.open_boxes.saturating_sub(1);
        self.push(Kind::Close, b"");
    }

    /// A space at which the line may break.
    pub(super) fn space(&mut self) {
        self.push(Kind::Space, b" ");
    }

    pub(super) fn text(&mut self, text: impl AsRef<[u8]>) {
        match self.marks.last_mut() {
            Some(Mark { kind: Kind::Text, end, .. }) => {
                self.flat.extend_from_slice(text.as_ref());
                *end = self.flat.len();
            }
            _ => self.push(Kind::Text, text.as_ref()),
        }
    }

    /// Closes the boxes still open, breaks the lines and ends the last one.
    pub(super) fn finish(mut self) -> Vec<u8> {
        if self.has_lines || self.flat.len() >= MARGIN as usize {
            while self.open_boxes > 0 {
                self.close();
            }
            self.flat = self.break_lines();
        }
        self.flat.push(b'\n');
        self.flat
    }

    fn push(&mut self, kind: Kind, text: &[u8]) {
        let start = self.flat.len();
        self.flat.extend_from_slice(text);
        self.marks.push(Mark { kind, start, end: self.flat.len() });
    }

    /// `Format` decides while it reads, and takes whatever is still open when it has
    /// filled the line for too wide. An exact fit thus depends on when it is looked
    /// at, so the marks are read here in the same order.
    fn break_lines(&self) -> Vec<u8> {
        let mut page = Page::new(self.flat.len());
        let mut widths = vec![None; self.marks.len()];
        let mut unmeasured: Vec<usize> = Vec::new();
        let mut next = 0;
        for (index, mark) in self.marks.iter().enumerate() {
            let width_from = |earlier: usize| (mark.end - self.marks[earlier].start) as isize;
            // A space reaches through the next space of its box, or to the box's end.
            if matches!(mark.kind, Kind::Space | Kind::Close)
                && let Some(space) = unmeasured.pop_if(|at| self.marks[*at].kind == Kind::Space)
            {
                widths[space] = Some(width_from(space));
            }
            match mark.kind {
                Kind::Open { .. } | Kind::Space => unmeasured.push(index),
                Kind::Close => {
                    widths[index] = Some(0);
                    if let Some(open) = unmeasured.pop() {
                        widths[open] = Some(width_from(open));
                    }
                }
                Kind::Text => widths[index] = Some(0),
            }
            if mark.kind == Kind::Text || index + 1 == self.marks.len() {
                while next <= index && (widths[next].is_some() || width_from(next) >= page.room) {
                    let Mark { kind, start, end } = self.marks[next];
                    page.place(kind, &self.flat[start..end], widths[next].unwrap_or(UNBOUNDED));
                    next += 1;
                }
            }
        }
        page.bytes
    }
}

/// A box that the page is inside of.
#[derive(Clone, Copy)]
struct Frame {
    /// Where its later lines start.
    column: isize,
    fits: bool,
    always_breaks: bool,
}

struct Page {
    bytes: Vec<u8>,
    frames: Vec<Frame>,
    /// Columns left on this line.
    room: isize,
    line_indent: isize,
    line_is_empty: bool,
}

impl Page {
    fn new(flat_length: usize) -> Page {
        let bytes = Vec::with_capacity(2 * flat_length);
        Page { bytes, frames: Vec::new(), room: MARGIN, line_indent: 0, line_is_empty: true }
    }

    fn place(&mut self, kind: Kind, text: &[u8], width: isize) {
        let breakable = self.frames.last().filter(|frame| !frame.fits).map(|frame| frame.column);
        match (kind, breakable) {
            (Kind::Open { indent, always_breaks }, _) => {
                if let Some(column) = breakable
                    && self.column() > MAX_INDENT.max(column)
                {
                    self.new_line(column);
                }
                let fits = !always_breaks && width <= self.room;
                self.frames.push(Frame { column: self.column() + indent, fits, always_breaks });
            }
            (Kind::Close, _) => drop(self.frames.pop()),
            (Kind::Space, Some(column))
                if self.frames.last().is_some_and(|frame| frame.always_breaks) =>
            {
                self.new_line(column);
            }
            // A break is also taken when it moves the text back to the left.
            (Kind::Space, Some(column))
                if !self.line_is_empty && (width > self.room || self.line_indent > column) =>
            {
                self.new_line(column);
            }
            (Kind::Space | Kind::Text, _) => {
                self.bytes.extend_from_slice(text);
                self.room -= text.len() as isize;
                self.line_is_empty &= kind == Kind::Space;
            }
        }
    }

    fn column(&self) -> isize {
        MARGIN - self.room
    }

    fn new_line(&mut self, column: isize) {
        self.line_indent = column.min(MAX_INDENT);
        self.room = MARGIN - self.line_indent;
        self.line_is_empty = true;
        self.bytes.push(b'\n');
        self.bytes.resize(self.bytes.len() + self.line_indent as usize, b' ');
    }
}

//! The boxes of a type, recovered from its text on one line.

use super::boxes::Boxes;

/// Parentheses deeper than this stay on one line, which bounds the time and the recursion.
const MAX_NESTING: usize = 100;

/// Whether the strings of this type are the course's names.
pub(super) fn mentions_names(type_text: &str) -> bool {
    type_text.split([' ', '(', ')']).any(|word| matches!(word, "ide" | "lab"))
}

pub(super) fn print(boxes: &mut Boxes, type_text: &str) {
    product(boxes, type_text, 0);
}

fn product(boxes: &mut Boxes, text: &str, nesting: usize) {
    let words = outer_words(text);
    boxes.open(0);
    for (index, factor) in words.split(|&word| word == "*").enumerate() {
        if index > 0 {
            boxes.text(" *");
            boxes.space();
        }
        application(boxes, factor, nesting);
    }
    boxes.close();
}

/// `t list option` is a box for `t`, inside one for `t list`, inside one for the whole.
fn application(boxes: &mut Boxes, words: &[&str], nesting: usize) {
    words.iter().for_each(|_| boxes.open(0));
    for (index, word) in words.iter().enumerate() {
        if index > 0 {
            boxes.space();
        }
        match word.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
            Some(inside) if nesting < MAX_NESTING => {
                boxes.text("(");
                product(boxes, inside, nesting + 1);
                boxes.text(")");
            }
            _ => boxes.text(word),
        }
        boxes.close();
    }
}

/// Splits at the spaces that are outside all parentheses.
fn outer_words(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let is_outer_space = |character| {
        depth += isize::from(character == '(') - isize::from(character == ')');
        character == ' ' && depth == 0
    };
    text.split(is_outer_space).collect()
}

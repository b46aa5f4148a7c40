//! What modules define and hold, judged from their tokens.

use crate::file::token::{Kind, Token, outermost};
use crate::file::{Form, Item, MAX_MODULE_DEPTH, split_items};

/// The modules and module types that a `module` item defines.
pub(super) fn module_names(item: &Item) -> Vec<&str> {
    let words: Vec<&Token> = outermost(&item.tokens).map(|(_, token)| token).collect();
    let named = words.windows(2).filter(|pair| {
        pair[0].is_any(&["module", "rec", "type", "and"]) && pair[1].kind == Kind::Upper
    });
    named.map(|pair| pair[1].text.as_str()).collect()
}

/// What an item is made of, through any number of `struct`s.
#[derive(Default)]
pub(super) struct Contents<'a> {
    /// The tokens of each `let`, in order.
    pub definitions: Vec<&'a [Token]>,
    /// The modules that it opens, includes, applies or renames.
    pub modules: Vec<&'a str>,
}

impl<'a> Contents<'a> {
    pub fn of(item: &'a Item) -> Contents<'a> {
        let mut contents = Contents::default();
        contents.add(item.form, &item.tokens, 0);
        contents
    }

    fn add(&mut self, form: Form, tokens: &'a [Token], depth: usize) {
        if form == Form::Let {
            self.definitions.push(tokens);
        }
        if !matches!(form, Form::Module | Form::Open | Form::Other) || depth > MAX_MODULE_DEPTH {
            return;
        }
        let mut words = outermost(tokens);
        while let Some((start, word)) = words.next() {
            if word.kind == Kind::Upper {
                self.modules.push(&word.text);
            } else if word.is("struct")
                && let Some((end, _)) = words.next()
            {
                for (form, tokens) in split_items(&tokens[start + 1..end]) {
                    self.add(form, tokens, depth + 1);
                }
            }
        }
    }
}

//! Forgets the names that the rest of a large text never mentions, and so frees their terms.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::lex::{Kind, Lexer};
use crate::paste::plain;
use crate::typing::Scope;

/// Up to this many names are not worth another pass over the text.
const FEW_NAMES: usize = 2048;

pub(super) struct Liveness<'t> {
    text: &'t str,
    last_mentions: Option<FxHashMap<Cow<'t, str>, usize>>,
    next_sweep: usize,
}

impl<'t> Liveness<'t> {
    pub fn new(text: &'t str) -> Liveness<'t> {
        let next_sweep = if text.len() > super::LARGE_TEXT { FEW_NAMES } else { usize::MAX };
        Liveness { text, last_mentions: None, next_sweep }
    }

    /// For a text after which more will be read.
    pub fn keep_all(&mut self) {
        self.next_sweep = usize::MAX;
    }

    /// Now and then, drops the names with no mention from `offset` on.
    pub fn sweep(&mut self, scope: &mut Scope, offset: usize) {
        if scope.len() < self.next_sweep {
            return;
        }
        let text = self.text;
        let last_mentions = self.last_mentions.get_or_insert_with(|| {
            let names = Lexer::new(text).filter(|token| token.kind == Kind::Name);
            names.map(|name| (plain(name.span.of(text)), name.span.start())).collect()
        });
        scope.retain(|name, _| last_mentions.get(&**name).is_some_and(|&last| last >= offset));
        self.next_sweep = FEW_NAMES.max(2 * scope.len());
    }
}

//! Forgets the names that the rest of a large text never mentions, and so frees their terms.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::ocaml::lexer::Lexer;
use crate::ocaml::token::Kind;
use crate::ocaml::typing::Scope;
use crate::term::typography::plain;

/// Up to this many names are not worth another pass over the text.
const FEW_NAMES: usize = 2048;

/// With more names than this, the table of their mentions would cost more than it frees.
const MOST_NAMES: usize = 3_000_000;

type Mentions<'t> = FxHashMap<Cow<'t, str>, usize>;

pub(super) struct Liveness<'t> {
    text: &'t str,
    last_mentions: Option<Mentions<'t>>,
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
        self.last_mentions = self.last_mentions.take().or_else(|| last_mentions(self.text));
        let Some(last_mentions) = &self.last_mentions else { return self.keep_all() };
        scope.retain(|name, _| last_mentions.get(&**name).is_some_and(|&last| last >= offset));
        self.next_sweep = FEW_NAMES.max(2 * scope.len());
    }
}

fn last_mentions(text: &str) -> Option<Mentions<'_>> {
    let mut mentions = Mentions::default();
    for name in Lexer::new(text).filter(|token| token.kind == Kind::Name) {
        mentions.insert(plain(name.span.of(text)), name.span.start());
        if mentions.len() > MOST_NAMES {
            return None;
        }
    }
    Some(mentions)
}

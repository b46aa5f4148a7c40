//! Rewrites programs by the user's laws.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use small21_ingest::{LawCase, Laws, ReadLimits, Shape, Signature, Source, Term, Type, name};

use crate::case::Input;
use crate::engine::is_extension;
use crate::error::{Error, Result};
use crate::search::generate::{Grammar, Node, replace};
use crate::settings::RunFlags;

/// How many places of one program are rewritten alone, besides all of them at once.
const SINGLE_PLACES: usize = 2;

pub(super) struct Rewriter {
    pub path: PathBuf,
    source: Source,
    laws: Laws,
    signature: Signature,
    /// The first rewriting that failed, such as by a limit.
    pub trouble: OnceLock<String>,
}

/// A program with some of its parts rewritten.
pub(super) struct Rewriting {
    pub program: Term,
    /// The cases that were applied, each with the user's constructors that it spoke of.
    pub cases: Vec<(usize, Vec<&'static str>)>,
    /// Whether something that is no place has become one, which an assignment would notice.
    pub makes_a_place: bool,
    /// The position of the part, if only one was rewritten.
    pub only_site: Option<usize>,
}

struct Site<'g> {
    node: Node<'g>,
    case: usize,
    result: Term,
}

impl Rewriter {
    pub fn read(path: &Path, signature: &Signature) -> Result<Rewriter> {
        let source = Input::File(path.to_owned()).open(&RunFlags::default(), &[])?.source;
        let laws = Laws::read(&source, signature, ReadLimits::default())
            .map_err(|fault| Error::Refused(source.render(&fault)))?;
        Ok(Rewriter {
            path: path.to_owned(),
            source,
            laws,
            signature: signature.clone(),
            trouble: OnceLock::new(),
        })
    }

    pub fn cases(&self) -> &[LawCase] {
        self.laws.cases()
    }

    pub fn rewritings(&self, grammar: &Grammar, program: &Term) -> Vec<Rewriting> {
        if !self.speaks_of(grammar, program) {
            return Vec::new();
        }
        let sites = grammar.nodes(program).into_iter().filter_map(|node| {
            let (case, result) = self.rewrite(&node.term)?;
            Some(Site { node, case, result }).filter(|site| !captures(program, site))
        });
        let sites: Vec<Site> = sites.filter(|site| site.result != site.node.term).collect();
        let mut outermost: Vec<&Site> = Vec::new();
        for site in &sites {
            if outermost
                .last()
                .is_none_or(|last| last.node.index + last.node.term.size() <= site.node.index)
            {
                outermost.push(site);
            }
        }
        // The first and the last, so that one inside another gets its turn.
        let alone = sites.first().into_iter().chain(sites.iter().skip(1).rev()).take(SINGLE_PLACES);
        let choices =
            alone.map(|site| vec![site]).chain(Some(outermost).filter(|all| all.len() > 1));
        let rewritings = choices.map(|sites| Rewriting {
            program: sites
                .iter()
                .rev()
                .fold(program.clone(), |it, site| replace(&it, site.node.index, &site.result)),
            cases: sites.iter().map(|site| (site.case, self.subjects(grammar, site))).collect(),
            only_site: if let [only] = sites[..] { Some(only.node.index) } else { None },
            makes_a_place: sites
                .iter()
                .any(|site| is_place(&site.result) && !is_place(&site.node.term)),
        });
        rewritings.collect()
    }

    fn rewrite(&self, term: &Term) -> Option<(usize, Term)> {
        let owners = self.signature.named(term.constructor()?.0).map(|it| Type::Named(it.owner));
        let mut types = owners.filter(|ty| self.cases().iter().any(|case| case.ty == *ty));
        types.find_map(|ty| match self.laws.rewrite(term, &ty) {
            Ok(rewritten) => rewritten,
            Err(fault) => {
                self.trouble.get_or_init(|| self.source.render(&fault));
                None
            }
        })
    }

    /// A law is written with the base language in mind. Next to an extension that it does not
    /// mention, such as `Break`, or with a value of another type than it claims, few are true.
    fn speaks_of(&self, grammar: &Grammar, program: &Term) -> bool {
        let templates = || self.cases().iter().flat_map(|case| &case.templates);
        let is_mentioned = |name| templates().any(|it| constructors(it).any(|other| other == name));
        let is_strange = |name| {
            grammar.has(name) && is_extension(grammar.language(), name) && !is_mentioned(name)
        };
        let declared = |term: &Term| match term.constructor() {
            Some((name::Pcd, [_, name, ..])) => Some(name.clone()),
            _ => None,
        };
        let hides_itself = |term: &Term| {
            declared(term).is_some_and(|name| {
                term.descendants().skip(1).any(|it| declared(it).as_ref() == Some(&name))
            })
        };
        !constructors(program).any(is_strange) && !program.descendants().any(hides_itself)
    }

    /// The user's constructors that a case names or, if it names none, that it matched.
    fn subjects(&self, grammar: &Grammar, site: &Site) -> Vec<&'static str> {
        let present = grammar.own_in(&site.node.term);
        let templates = self.cases().get(site.case).into_iter().flat_map(|case| &case.templates);
        let mut named: Vec<&str> =
            templates.flat_map(constructors).filter(|it| present.contains(it)).collect();
        if named.is_empty() {
            named.extend(present.first());
        }
        named
    }
}

fn constructors(term: &Term) -> impl Iterator<Item = &'static str> {
    term.descendants().filter_map(|it| Some(it.constructor()?.0))
}

fn is_place(term: &Term) -> bool {
    matches!(term.constructor(), Some((name::Val | name::Arrow1, _)))
}

/// Whether the right side brings in a name of its own that the program uses for something else.
fn captures(program: &Term, site: &Site) -> bool {
    let mentions = |term: &Term, name: &Term| term.descendants().filter(|it| *it == name).count();
    let mut names = site.result.descendants().filter(|it| matches!(it.shape(), Shape::Str(_)));
    names.any(|name| mentions(&site.node.term, name) == 0 && mentions(program, name) > 0)
}

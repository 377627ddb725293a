//! The parts and ports that a row of a table or a flow rule names.

use std::collections::BTreeSet;
use std::rc::Rc;

use depm_lang::{Dialect, Expr, ExprKind};
use depm_source::{Diagnostic, Excerpt, Result, Source, Span};
use rustc_hash::FxHashMap;

use crate::hierarchy::{Hierarchy, Kind, Scope};
use crate::limits::PATTERN_TRIALS;
use crate::names::folded;

/// How a row names a part, the weakest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Naming {
    Pattern,
    /// The block of an assembly.
    Assembly,
    Block,
    /// A path without its indices.
    Copies,
    Path,
}

#[derive(Clone)]
pub(crate) struct Match {
    pub naming: Naming,
    /// In ascending order.
    pub scopes: Rc<[Scope]>,
}

/// A name as the model spells it.
struct Named {
    text: String,
    found: Match,
}

pub(crate) struct Targets<'a> {
    hierarchy: &'a Hierarchy,
    /// The folded path of each entry of the hierarchy.
    paths: Vec<String>,
    /// By folded text, the strongest naming first.
    names: FxHashMap<String, Vec<Named>>,
    trials: usize,
}

impl<'a> Targets<'a> {
    pub(crate) fn new(hierarchy: &'a Hierarchy) -> Self {
        let mut spelt: indexmap::IndexMap<(String, Naming), Vec<Scope>, rustc_hash::FxBuildHasher> =
            Default::default();
        let mut paths = Vec::new();
        for (entry, scope) in hierarchy.0.iter().zip((0..).map(Scope)) {
            let path = hierarchy.path(scope);
            paths.push(folded(&path));
            let naming = if entry.kind == Kind::Atomic { Naming::Block } else { Naming::Assembly };
            let block =
                entry.block.as_ref().filter(|_| scope != Scope::ROOT).map(|it| (it.to_string(), naming));
            let copies = path.contains('[').then(|| (without_indices(&path), Naming::Copies));
            let path = (scope != Scope::ROOT).then_some((path, Naming::Path));
            [path, copies, block]
                .into_iter()
                .flatten()
                .for_each(|key| spelt.entry(key).or_default().push(scope));
        }
        let mut names: FxHashMap<String, Vec<Named>> = FxHashMap::default();
        for ((text, naming), scopes) in spelt {
            let namesakes = names.entry(folded(&text)).or_default();
            let position = namesakes.partition_point(|other| other.found.naming >= naming);
            namesakes.insert(position, Named { text, found: Match { naming, scopes: scopes.into() } });
        }
        Self { hierarchy, paths, names, trials: 0 }
    }

    /// The ways in which `key` names something, the strongest first. Only that one counts.
    pub(crate) fn find(&mut self, key: &str, span: &Span) -> Result<Vec<Match>> {
        let in_root =
            key.strip_prefix(&*self.hierarchy[Scope::ROOT].name).and_then(|rest| rest.strip_prefix('.'));
        for text in [key].into_iter().chain(in_root) {
            let mut found = self.by_name(text, span)?;
            if found.is_empty() {
                found.extend(self.by_quoted_path(text));
            }
            if found.is_empty() && text.contains(['*', '?']) {
                self.trials += self.paths.len();
                PATTERN_TRIALS.check(self.trials, || span.clone())?;
                found.extend(self.by_pattern(&folded(text)));
            }
            if !found.is_empty() {
                return Ok(found);
            }
        }
        Ok(Vec::new())
    }

    fn alike(&self, key: &str) -> Option<&[Named]> {
        let in_root = || key.strip_prefix(&*self.hierarchy[Scope::ROOT].name)?.strip_prefix('.');
        self.names.get(&folded(key)).or_else(|| self.names.get(&folded(in_root()?))).map(Vec::as_slice)
    }

    /// Whether `key` is a path or a block's name, in any letter case.
    pub(crate) fn knows(&self, key: &str) -> bool {
        self.named(key).is_some()
    }

    /// The same for all the spellings of `key` that are sure to name the same.
    pub(crate) fn identity(&self, key: &str) -> String {
        let differ = |alike: &[Named]| alike[1..].iter().any(|it| it.found.scopes != alike[0].found.scopes);
        if self.alike(key).is_some_and(differ) { key.to_owned() } else { folded(key) }
    }

    /// What `key` most likely names, if it is no pattern.
    pub(crate) fn named(&self, key: &str) -> Option<Match> {
        self.alike(key).map(|alike| alike[0].found.clone()).or_else(|| self.by_quoted_path(key))
    }

    /// Whether both name something, and the first that either names lies in nothing that the other names.
    pub(crate) fn are_apart(&self, a: &str, b: &str) -> bool {
        let lies_in = |inner: &Match, outer: &Match| {
            let up = |&scope: &Scope| (scope != Scope::ROOT).then(|| self.hierarchy[scope].parent);
            std::iter::successors(Some(inner.scopes[0]), up).any(|it| outer.scopes.binary_search(&it).is_ok())
        };
        self.named(a).zip(self.named(b)).is_some_and(|(a, b)| !lies_in(&a, &b) && !lies_in(&b, &a))
    }

    pub(crate) fn hierarchy(&self) -> &'a Hierarchy {
        self.hierarchy
    }

    fn by_name(&self, text: &str, span: &Span) -> Result<Vec<Match>> {
        let mut alike: Vec<&Named> = self.names.get(&folded(text)).into_iter().flatten().collect();
        // A name that fits a part or port is not for an assembly whose block has it too.
        let is_leaf = |it: &&Named| self.hierarchy[it.found.scopes[0]].kind != Kind::Composite;
        if alike.iter().any(is_leaf) {
            alike.retain(|it| it.found.naming != Naming::Assembly);
        }
        let exact: Vec<Match> =
            alike.iter().filter(|it| it.text == text).map(|it| it.found.clone()).collect();
        match &alike[..] {
            _ if !exact.is_empty() => Ok(exact),
            [first, others @ ..] => {
                match others.iter().find(|other| other.found.scopes != first.found.scopes) {
                    None => Ok(vec![first.found.clone()]),
                    Some(other) => Err(Diagnostic::error(format!(
                        "`{text}` could mean `{}` or `{}`",
                        first.text, other.text
                    ))
                    .at(span)
                    .with_hint("write it in the model's letter case")
                    .into()),
                }
            }
            [] => Ok(Vec::new()),
        }
    }

    /// A path as a failure spells it.
    fn by_quoted_path(&self, text: &str) -> Option<Match> {
        let source = Source::new("", Some(text).filter(|text| text.contains('"'))?);
        let ExprKind::Path(names) = &Expr::parse(&Excerpt::whole(&source), Dialect::Failure).ok()?.kind
        else {
            return None;
        };
        Some(Match { naming: Naming::Path, scopes: [self.hierarchy.find(Scope::ROOT, names)?].into() })
    }

    /// Matches paths, and the names of blocks if no part's path fits.
    fn by_pattern(&self, pattern: &str) -> Option<Match> {
        let kind = |scope: Scope| self.hierarchy[self.hierarchy.body(scope)].kind;
        let paths = self.paths.iter().zip((0..).map(Scope));
        let fitting = paths.filter(|&(path, scope)| kind(scope) != Kind::Composite && fits(pattern, path));
        let mut scopes: Vec<Scope> = fitting.map(|(_, scope)| scope).collect();
        scopes.iter_mut().for_each(|scope| *scope = self.hierarchy.body(*scope));
        if !scopes.iter().any(|&scope| kind(scope) == Kind::Atomic) {
            let block_fits = |scope: &Scope| {
                self.hierarchy[*scope].block.as_ref().is_some_and(|it| fits(pattern, &folded(it)))
            };
            let parts = self.hierarchy.scopes().filter(|&scope| self.hierarchy[scope].kind == Kind::Atomic);
            scopes.extend(parts.filter(block_fits));
        }
        scopes.sort_unstable();
        scopes.dedup();
        (!scopes.is_empty()).then(|| Match { naming: Naming::Pattern, scopes: scopes.into() })
    }

    pub(crate) fn suggest(&self, diagnostic: Diagnostic, text: &str) -> Diagnostic {
        let ending = format!(".{}", folded(text));
        if self.paths.iter().any(|path| path.ends_with(&ending)) {
            return diagnostic.with_hint(format!("a path starts at the root; did you mean `*.{text}`?"));
        }
        let known: BTreeSet<&str> = self.names.values().flatten().map(|named| named.text.as_str()).collect();
        diagnostic.suggesting(text, known)
    }
}

pub(crate) fn without_indices(path: &str) -> String {
    let mut pieces = path.split('[');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| match piece.split_once(']') {
        Some((index, rest)) if index.bytes().all(|byte| byte.is_ascii_digit()) => text + rest,
        _ => text + "[" + piece,
    })
}

/// `*` stands for any run of characters, dots too, and `?` for any one.
pub(crate) fn fits(pattern: &str, text: &str) -> bool {
    let (mut wanted, mut rest) = (pattern.chars(), text.chars());
    let mut after_star = None;
    loop {
        let before = rest.clone();
        match (wanted.next(), rest.next()) {
            (Some('*'), _) if wanted.as_str().is_empty() => return true,
            (Some('*'), _) => {
                rest = before;
                after_star = Some((wanted.clone(), rest.clone()));
            }
            (None, None) => return true,
            (Some(expected), Some(found)) if expected == '?' || expected == found => {}
            _ => {
                let Some((resumed, skipped)) = &mut after_star else { return false };
                if skipped.next().is_none() {
                    return false;
                }
                (wanted, rest) = (resumed.clone(), skipped.clone());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn fits_by_definition(pattern: &[char], text: &[char]) -> bool {
        match (pattern, text) {
            ([], _) => text.is_empty(),
            (['*', pattern @ ..], _) => (0..=text.len()).any(|at| fits_by_definition(pattern, &text[at..])),
            ([wanted, pattern @ ..], [found, text @ ..]) => {
                (*wanted == '?' || wanted == found) && fits_by_definition(pattern, text)
            }
            _ => false,
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), cases: 2000, failure_persistence: None, ..Default::default() })]
        #[test]
        fn patterns_fit_as_defined(pattern in "[aé*?]{0,5}", text in "[aé]{0,6}") {
            let [a, b] = [&pattern, &text].map(|it| it.chars().collect::<Vec<_>>());
            prop_assert_eq!(fits(&pattern, &text), fits_by_definition(&a, &b));
        }
    }
}

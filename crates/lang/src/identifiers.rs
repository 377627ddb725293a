//! Turning any name into an identifier that PRISM and Storm accept, without collisions.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Name;

/// Reserved by PRISM or by Storm.
#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "A", "C", "E", "F", "G", "I", "P", "Pmax", "Pmin", "R", "Rmax", "Rmin", "S", "U", "W", "X", "bool", "ceil",
    "clock", "const", "csg", "ctmc", "ctmdp", "double", "dtmc", "endinit", "endinvariant", "endmodule",
    "endobservables", "endplayer", "endrewards", "endsystem", "false", "filter", "floor", "formula", "func",
    "global", "init", "int", "invariant", "label", "log", "ma", "max", "mdp", "min", "mod", "module",
    "nondeterministic", "observable", "observables", "of", "player", "pomdp", "popta", "pow", "prob",
    "probabilistic", "pta", "rate", "rewards", "round", "smg", "stochastic", "system", "true",
];

/// Reserved as well, but a user who has typed one of these goes on using it in properties here.
#[rustfmt::skip]
const RARE_KEYWORDS: &[&str] = &[
    "Pmaxmax", "Pmaxmin", "Pminmax", "Pminmin", "Rmaxmax", "Rmaxmin", "Rminmax", "Rminmin", "atLeastOneOf",
    "atMostOneOf", "exactlyOneOf", "idtmc", "imdp", "ipomdp", "lts", "maxmax", "maxmin", "minmax", "minmin", "tptg",
];

/// Whether PRISM or Storm refuses `name` as an identifier, though it has the form of one.
pub fn is_keyword(name: &str) -> bool {
    // Most generated names have a digit or an underscore, and need no search.
    let is_word = name.bytes().all(|byte| byte.is_ascii_alphabetic());
    is_word && [KEYWORDS, RARE_KEYWORDS].iter().any(|list| list.binary_search(&name).is_ok())
        || ends_a_block(name)
}

/// Storm stops reading a module or rewards at these letters, even inside a name.
fn ends_a_block(name: &str) -> bool {
    let bytes = name.as_bytes();
    (0..bytes.len())
        .any(|start| bytes[start..].starts_with(b"endmodule") || bytes[start..].starts_with(b"endrewards"))
}

/// Whether `name` is ASCII letters, digits and underscores, and starts with no digit.
pub fn is_identifier(name: &str) -> bool {
    name.bytes().next().is_some_and(|first| !first.is_ascii_digit())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// Hands out distinct identifiers. Ask in a fixed order, and the answers are fixed too.
#[derive(Default)]
pub struct Identifiers {
    taken: FxHashSet<Name>,
    last_suffix: FxHashMap<String, usize>,
}

impl Identifiers {
    pub fn reserving<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        Self { taken: names.into_iter().map(Name::from).collect(), ..Self::default() }
    }

    /// `wanted` itself if it is a free identifier, else the nearest that is.
    pub fn fresh(&mut self, wanted: &str) -> Name {
        let base = if is_identifier(wanted) { wanted.to_owned() } else { to_identifier(wanted) };
        let base = if ends_a_block(&base) {
            base.replace("endmodule", "end_module").replace("endrewards", "end_rewards")
        } else {
            base
        };
        let mut name: Name = if is_keyword(&base) { format!("{base}_").into() } else { base.as_str().into() };
        while !self.taken.insert(name.clone()) {
            let suffix = self.last_suffix.entry(base.clone()).or_insert(1);
            *suffix += 1;
            name = format!("{base}_{suffix}").into();
        }
        name
    }

    /// Like [`Self::fresh`], for a name that properties will use. An export renames what this lets through.
    pub fn fresh_for_properties(&mut self, wanted: &str) -> Name {
        let is_usable = is_identifier(wanted) && KEYWORDS.binary_search(&wanted).is_err();
        if is_usable && self.taken.insert(wanted.into()) { wanted.into() } else { self.fresh(wanted) }
    }
}

fn to_identifier(name: &str) -> String {
    let words: Vec<&str> =
        name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|it| !it.is_empty()).collect();
    let joined = words.join("_");
    if is_identifier(&joined) { joined } else { format!("n{joined}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_keyword_is_found() {
        assert!(KEYWORDS.iter().chain(RARE_KEYWORDS).all(|keyword| is_keyword(keyword)));
        let names = ["minmax", "Rmaxmin", "exactlyOneOf", "endmodule", "sendrewards2", "minimum"];
        let fresh = names.map(|name| Identifiers::default().fresh(name).to_string());
        assert_eq!(fresh, ["minmax_", "Rmaxmin_", "exactlyOneOf_", "end_module", "send_rewards2", "minimum"]);
    }

    #[test]
    fn names_never_collide() {
        let mut identifiers = Identifiers::reserving(["cf"]);
        let names = ["a.b", "a_b", "a b", "module", "cf", "3V3", "電源", "制御", "m[1].esc"];
        let fresh = names.map(|name| identifiers.fresh(name).to_string());
        assert_eq!(fresh, ["a_b", "a_b_2", "a_b_3", "module_", "cf_2", "n3V3", "n", "n_2", "m_1_esc"]);
    }
}

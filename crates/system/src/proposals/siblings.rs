//! The parts that look redundant: the instances of one part, and siblings of one block whose names form a series.

use indexmap::IndexMap;

use crate::attributes::REQUIRED;
use crate::hierarchy::{Fate, Hierarchy, Kind, Scope};
use crate::names::words;

/// Words that tell redundant units apart, as numbers and a letter or two do.
const MARKS: &str = "active aft alt alternate aux auxiliary back backup bak bkp center centre cold east emergency \
                     first fore forward front fwd hot inner left lower main master mid middle nom nominal north \
                     outer port pri prim primary prime rear red redundant reserve right sec second secondary \
                     side slave south spare standby starboard stbd third upper west";

/// Parts of one owner and one block.
pub(super) struct Siblings {
    pub members: Vec<Scope>,
    /// Whether they are the instances of one part.
    pub are_copies: bool,
}

pub(super) fn alike(hierarchy: &Hierarchy, owner: Scope) -> impl Iterator<Item = Siblings> {
    let mut sets: IndexMap<_, Vec<Scope>> = IndexMap::new();
    for child in hierarchy[owner].children.clone().map(Scope) {
        let entry = &hierarchy[child];
        if entry.kind != Kind::Port && entry.fate == Fate::Kept && !entry.values.has(&REQUIRED) {
            let part = entry.name.strip_suffix(']').and_then(|name| name.rsplit_once('['));
            let part = part.filter(|(_, index)| index.parse::<usize>().is_ok()).map(|(part, _)| part);
            let name = part.map_or_else(|| stem(&entry.name), str::to_owned);
            sets.entry((&entry.block, name, part.is_some())).or_default().push(child);
        }
    }
    let sets = sets.into_iter().filter(|(_, members)| members.len() > 1);
    sets.map(|((.., are_copies), members)| Siblings { members, are_copies })
}

/// A name without its marks. An axis is no mark: each of three gyros x, y and z is needed.
fn stem(name: &str) -> String {
    let is_mark = |word: &String| match word.as_str() {
        "x" | "y" | "z" => false,
        _ if word.chars().all(char::is_numeric) || (word.len() <= 2 && word.is_ascii()) => true,
        _ => MARKS.split(' ').any(|mark| mark == word),
    };
    words(name).into_iter().filter(|word| !is_mark(word)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_series_has_one_stem() {
        for [a, b] in [
            ["computerA", "computerB"],
            ["gps1", "gps12"],
            ["left wing", "Right wing"],
            ["OBCPrime", "OBC_redundant"],
            ["pump", "backupPump"],
            ["prime", "backup"],
            ["LS", "RS"],
            ["wheel_hl", "wheel_vr"],
        ] {
            assert_eq!(stem(a), stem(b));
        }
        for [a, b] in [["gyroX", "gyroY"], ["fuelValve", "oxidiserValve"], ["roll1", "pitch1"]] {
            assert_ne!(stem(a), stem(b));
        }
    }
}

//! Cells that hold a name, or yes or no.

use std::collections::{BTreeMap, BTreeSet};

use depm_source::{Diagnostics, Result};

use super::sheet::{Cell, Row};
use super::unit::is_among;
use crate::attributes::{CLASS, GROUP, IGNORE};
use crate::names::folded;
use crate::schema::Spec;
use crate::value::Value;

const YES: &str = "yes y x true 1 ja j oui si sí wahr vrai ✓ ✔ ☑ ignore ignored exclude excluded dnp";
const NO: &str = "no n false 0 nein non falsch faux ☐";
/// No group is called so, with or without words of [`AFTER_NO`].
const NO_NAME: &str = "no none not non nil na false nein falsch faux kein keine nicht aucun aucune without nocc noccf \
    nocommoncause notcommon nogroup notapplicable independent independant independently indep indept indp unabhängig \
    indépendant ungrouped unassigned ☐";
const AFTER_NO: &str = "identified known found assumed expected credible applicable applic appl relevant considered \
    modelled modeled assigned defined required cc ccf ccfs ccg common cause causes mode group grouped shared dependent \
    dependency dependencies failure failures fault faults part item unit a an any in of zutreffend";
/// A name that starts with one of these, or with one of [`NO_NAME`], may say that there is no group.
const PERHAPS_NO: &str = "ind single simplex standalone separate separated segregated isolated individual unique \
    diverse dissimilar random negligible unlikely excluded never entfällt";

/// The value of a group or of `same_as` that takes away what the model or a weaker row gave.
pub(super) static NONE: Value = Value::Name(String::new());

/// A column of names.
pub(super) struct Names {
    attribute: &'static Spec,
    /// All of its cells are yes or no, so that `N` is no name either.
    is_flags: bool,
    doubted: BTreeSet<String>,
    /// How each group was first spelt.
    groups: BTreeMap<String, String>,
}

fn word(cell: &Cell) -> String {
    folded(&cell.text).replace([' ', '.'], "")
}

fn words(cell: &Cell) -> Vec<String> {
    let text = folded(&cell.text).replace("n/a", "na").replace("n.a", "na");
    text.split([' ', '.', ',', ';', ':', '-', '–', '_', '(', ')'])
        .filter(|it| !it.is_empty())
        .map(String::from)
        .collect()
}

impl Names {
    pub(super) fn new(attribute: &'static Spec, column: usize, rows: &[Row]) -> Self {
        let mut words =
            rows.iter().filter_map(|row| row.cell(column)).filter(|cell| !cell.is_blank()).map(word);
        Self {
            attribute,
            is_flags: words.all(|it| is_among(&it, YES) || is_among(&it, NO)),
            doubted: BTreeSet::new(),
            groups: BTreeMap::new(),
        }
    }

    pub(super) fn value(&mut self, cell: &Cell, doubts: &mut Diagnostics) -> Result<Option<Value>> {
        let (attribute, word) = (self.attribute, word(cell));
        let mut name = cell.text.as_str();
        if cell.is_blank() {
            return Ok(None);
        } else if *attribute == *IGNORE {
            name = [("yes", YES), ("no", NO)]
                .iter()
                .find(|(_, words)| is_among(&word, words))
                .map_or(name, |it| it.0);
        } else if *attribute != *CLASS {
            let words = words(cell);
            let starts_with = |list| words.first().is_some_and(|first| is_among(first, list));
            // `No. A` and `Independent A` are names.
            let says_no = starts_with(NO_NAME)
                && words[1..].iter().all(|it| is_among(it, AFTER_NO) || is_among(it, NO_NAME))
                && words.last().is_some_and(|last| last != "a");
            if says_no || is_among(&word, NO_NAME) || (self.is_flags && word == "n") {
                return Ok(Some(NONE.clone()));
            }
            let is_doubtful = is_among(&word, "yes true ja oui wahr vrai 0 n unknown")
                || (self.is_flags && word != "1")
                || ((starts_with(NO_NAME) || starts_with(PERHAPS_NO))
                    && !word.contains(|c: char| c.is_ascii_digit()));
            if is_doubtful && self.doubted.insert(word) {
                let cause = format!(
                    "`{name}` is read as a name, so all the parts that have it under {} belong together",
                    attribute.column
                );
                doubts.push(
                    cell.warning(cause)
                        .with_hint("give each group a name, and leave the other cells blank")
                        .of_kind("flag for a name"),
                );
            }
        }
        if *attribute == *GROUP {
            let first =
                self.groups.entry(folded(name.trim_end_matches('.'))).or_insert_with(|| name.to_owned());
            let warning = || {
                cell.warning(format!("`{name}` is taken for the group `{first}`"))
                    .with_hint("spell them alike, or apart")
            };
            doubts.extend((first != name).then(|| warning().of_kind("groups with like names")));
            name = first;
        }
        let refused = |cause| cell.error(cause).with_hint(attribute.fix).of_kind("value out of range");
        Ok(Some(attribute.name(name).map_err(refused)?))
    }
}

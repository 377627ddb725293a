//! The headings of the column of parts.

use super::unit::squashed;

/// Of several of these columns, the earliest in this list names the part.
const PART: [&str; 20] = [
    "part",
    "path",
    "partpath",
    "instancepath",
    "instance",
    "parts",
    "partname",
    "component",
    "componentname",
    "name",
    "block",
    "blockname",
    "item",
    "itemname",
    "element",
    "equipment",
    "bauteil",
    "komponente",
    "composant",
    "componente",
];
/// These may head something else, so the cells below them have to bear them out.
const MAYBE_PART: &str = "designator designators refdes refdesignator referencedesignator referencedesignators \
    reference references ref lru sru unit unitname device module equipmentname itemdescription partdescription \
    componentdescription description designation bezeichnung benennung components items subassembly assembly \
    subsystem baugruppe parttype componenttype type function";

/// For a heading that means the parts whatever stands below it. The lowest goes first.
pub(super) fn part_rank(heading: &str) -> Option<usize> {
    let text = squashed(heading.trim_start_matches('#'));
    PART.iter().position(|known| *known == text)
}

/// As [`part_rank`], and after those the headings that may mean the parts.
pub(super) fn possible_part_rank(heading: &str) -> Option<usize> {
    let text = squashed(heading);
    part_rank(heading)
        .or_else(|| Some(PART.len() + MAYBE_PART.split_ascii_whitespace().position(|it| it == text)?))
}

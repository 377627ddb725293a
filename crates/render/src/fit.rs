//! Fitting tables and long words to the width of a phone or of paper.

use crate::figure::NARROW;
use crate::text::{pixels_wide, printable};
use crate::{Column, Table};

const LONGEST_UNBROKEN: usize = 22;
/// The printed width, in the pixels of a figure's text, which is larger than a printed table's.
const PAPER: f64 = 720.0;

/// The table as several, if its columns have no room side by side even with their lines broken.
pub(crate) fn slices_for_paper(table: &Table) -> Vec<Table> {
    let least_width = |index: usize| {
        let cells = table.rows.iter().map(|row| &row[index]).chain([&table.columns[index].heading]);
        let word_width = |word: &str| if word.len() > LONGEST_UNBROKEN { 90.0 } else { pixels_wide(word) };
        // The number of a quantity is never parted from its unit.
        let width = |cell: &String| match table.columns[index].numeric && cell.len() <= LONGEST_UNBROKEN {
            true => pixels_wide(cell),
            false => cell.split(' ').map(word_width).fold(0.0, f64::max),
        };
        cells.map(width).fold(0.0, f64::max) + 12.0
    };
    let widths: Vec<f64> = (0..table.columns.len()).map(least_width).collect();
    let mut slices: Vec<Vec<usize>> = vec![Vec::new()];
    for (index, width) in widths.iter().enumerate() {
        match slices.last_mut() {
            Some(slice)
                if slice.len() < 2 || slice.iter().map(|&i| widths[i]).sum::<f64>() + width <= PAPER =>
            {
                slice.push(index);
            }
            _ => slices.push(vec![0, index]),
        }
    }
    let slice = |indices: &Vec<usize>| Table {
        columns: indices.iter().map(|&index| table.columns[index].clone()).collect(),
        rows: table
            .rows
            .iter()
            .map(|row| indices.iter().map(|&index| row[index].clone()).collect())
            .collect(),
    };
    slices.iter().map(slice).collect()
}

/// Whether a phone has no room for the columns side by side, and shows each row as a small card.
pub(crate) fn is_too_wide_for_a_phone(table: &Table) -> bool {
    let widths = table.columns.iter().enumerate().map(|(index, column)| {
        let cells = table.rows.iter().map(|row| row[index].as_str()).chain(column.heading.split(' '));
        cells.map(pixels_wide).fold(0.0, f64::max).min(130.0) * 1.15 + 18.0
    });
    widths.sum::<f64>() > NARROW
}

/// The classes of a cell. One with a very long word may break it anywhere, or it would widen the page.
pub(crate) fn cell_class(column: &Column, text: &str) -> &'static str {
    match (column.numeric, text.split(' ').any(|word| word.len() > LONGEST_UNBROKEN) || text.starts_with('['))
    {
        (true, true) => "number long",
        (true, false) => "number",
        (false, true) => "long",
        (false, false) => "",
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Piece {
    Text(String),
    /// A line may break here although there is no space: between the steps of a long path.
    Break,
    /// A browser would break `1e-18` after the minus, and it would read as two numbers.
    Unbroken(String),
}

/// A text, with the places where its lines break otherwise than a browser's would.
pub(crate) fn pieces(text: &str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for word in printable(text).split_inclusive(' ') {
        let bare = word.trim_end_matches(' ');
        if word.len() > LONGEST_UNBROKEN {
            for (index, step) in word.split_inclusive(['.', '/', '_']).enumerate() {
                if index > 0 && step.starts_with(char::is_alphabetic) {
                    pieces.push(Piece::Break);
                }
                append(&mut pieces, step);
            }
        } else if bare.len() < text.len() && has_negative_exponent(bare) {
            pieces.push(Piece::Unbroken(bare.to_owned()));
            append(&mut pieces, &word[bare.len()..]);
        } else {
            append(&mut pieces, word);
        }
    }
    pieces
}

fn append(pieces: &mut Vec<Piece>, text: &str) {
    match pieces.last_mut() {
        Some(Piece::Text(last)) => *last += text,
        _ => pieces.push(Piece::Text(text.to_owned())),
    }
}

fn has_negative_exponent(word: &str) -> bool {
    word.as_bytes().windows(4).any(|bytes| matches!(bytes, [b'0'..=b'9', b'e', b'-', b'0'..=b'9']))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wide_table_keeps_every_column_and_repeats_the_first() {
        let mut table = Table::new((0..20).map(|n| Column::number(n.to_string())));
        table.push(["1.23456e-10"; 20]);
        let slices = slices_for_paper(&table);
        assert!(slices.len() > 2 && slices.iter().all(|slice| slice.columns[0] == table.columns[0]));
        assert!(slices.iter().flat_map(|slice| &slice.columns[1..]).eq(&table.columns[1..]));
    }

    fn text(text: &str) -> Piece {
        Piece::Text(text.to_owned())
    }

    #[test]
    fn only_long_paths_may_break() {
        assert_eq!(pieces("at a.b and 1.5"), [text("at a.b and 1.5")]);
        let steps = [text("platform."), Piece::Break, text("avionics."), Piece::Break, text("computer[2]")];
        assert_eq!(pieces("platform.avionics.computer[2]"), steps);
    }

    #[test]
    fn a_number_among_words_keeps_its_exponent() {
        let expected = [text("take-2 at "), Piece::Unbroken("1.5e-18,".to_owned()), text(" or less")];
        assert_eq!(pieces("take-2 at 1.5e-18, or less"), expected);
    }
}

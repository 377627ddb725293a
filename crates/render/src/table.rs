//! A table of results, as aligned text and as CSV.

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::text::{columns_wide, printable};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    pub(crate) heading: String,
    pub(crate) numeric: bool,
}

impl Column {
    pub fn text(heading: impl Into<String>) -> Self {
        Self { heading: heading.into(), numeric: false }
    }

    /// A column that is aligned to the right. Its cells are numbers that are already printed.
    pub fn number(heading: impl Into<String>) -> Self {
        Self { heading: heading.into(), numeric: true }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    pub(crate) columns: Vec<Column>,
    pub(crate) rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(columns: impl IntoIterator<Item = Column>) -> Self {
        Self { columns: columns.into_iter().collect(), rows: Vec::new() }
    }

    /// Adds a row. Cells missing at its end are empty.
    pub fn push(&mut self, cells: impl IntoIterator<Item = impl Into<String>>) {
        let mut row: Vec<String> = cells.into_iter().map(Into::into).collect();
        assert!(row.len() <= self.columns.len(), "a row has no more cells than its table has columns");
        row.resize(self.columns.len(), String::new());
        self.rows.push(row);
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Drops the columns in which every cell is empty.
    pub fn without_empty_columns(mut self) -> Self {
        for index in (0..self.columns.len()).rev() {
            if !self.is_empty() && self.rows.iter().all(|row| row[index].is_empty()) {
                self.columns.remove(index);
                self.rows.iter_mut().for_each(|row| drop(row.remove(index)));
            }
        }
        self
    }

    /// Rows that differ only in their first cell become one, in the place of the first of them.
    pub(crate) fn with_like_rows_joined(&self) -> Self {
        let mut place_of = BTreeMap::new();
        let mut groups: Vec<(&Vec<String>, usize)> = Vec::new();
        for row in &self.rows {
            let place = *place_of.entry(&row[1..]).or_insert_with(|| groups.len());
            match groups.get_mut(place) {
                Some((_, others)) => *others += 1,
                None => groups.push((row, 0)),
            }
        }
        let joined = |(row, others): (&Vec<String>, usize)| {
            let mut row = row.clone();
            if others > 0 {
                row[0] += &format!(" and {others} more");
            }
            row
        };
        Self { columns: self.columns.clone(), rows: groups.into_iter().map(joined).collect() }
    }

    /// A Markdown table, aligned so that it also reads well in a terminal. If a cell holds a `|`, as an
    /// expression may, spaces part the columns instead: an escaped expression could not be copied.
    pub fn to_text(&self) -> String {
        let headings = self.columns.iter().map(|column| printable(&column.heading)).collect();
        let rows = self.rows.iter().map(|row| row.iter().map(|cell| printable(cell)).collect());
        let mut lines: Vec<Vec<Cow<str>>> = std::iter::once(headings).chain(rows).collect();
        let widths: Vec<usize> = (0..self.columns.len())
            .map(|index| lines.iter().map(|line| columns_wide(&line[index])).fold(3, usize::max))
            .collect();
        let markdown = !lines.iter().flatten().any(|cell| cell.contains('|'));
        let rule = self.columns.iter().zip(&widths).map(|(column, width)| {
            Cow::Owned("-".repeat(width - 1) + if column.numeric && markdown { ":" } else { "-" })
        });
        lines.insert(1, rule.collect());

        let (open, between, close) = if markdown { ("| ", " | ", " |") } else { ("", "  ", "") };
        let mut text = String::new();
        for line in &lines {
            let cells = line.iter().zip(&self.columns).zip(&widths).map(|((cell, column), width)| {
                let padding = " ".repeat(width - columns_wide(cell));
                if column.numeric { padding + cell } else { format!("{cell}{padding}") }
            });
            text += format!("{open}{}{close}", cells.collect::<Vec<_>>().join(between)).trim_end();
            text.push('\n');
        }
        text
    }

    /// CSV with a heading row. Text that a spreadsheet would run as a formula gets a leading apostrophe.
    pub fn to_csv(&self) -> String {
        const IN_MEMORY: &str = "rows of equal length can be written to memory";
        let mut writer = csv::Writer::from_writer(Vec::new());
        let headings = self.columns.iter().map(|column| guarded(&column.heading));
        writer.write_record(headings).expect(IN_MEMORY);
        for row in &self.rows {
            let cells = row.iter().zip(&self.columns).map(|(cell, column)| {
                if column.numeric && is_number(cell) { cell.clone() } else { guarded(cell) }
            });
            writer.write_record(cells).expect(IN_MEMORY);
        }
        String::from_utf8(writer.into_inner().expect(IN_MEMORY)).expect("CSV made of text is text")
    }
}

fn is_number(cell: &str) -> bool {
    cell.parse::<f64>().is_ok()
}

/// Apostrophes are skipped so that `'=a` is guarded too, and a reader can always undo the guard.
fn guarded(cell: &str) -> String {
    let start = cell.trim_start_matches(|c: char| c == '\'' || c.is_whitespace());
    if start.starts_with(['=', '+', '-', '@']) { format!("'{cell}") } else { cell.to_owned() }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn table(rows: &[[&str; 2]]) -> Table {
        let mut table = Table::new([Column::text("Part"), Column::number("Value")]);
        rows.iter().for_each(|row| table.push(*row));
        table
    }

    #[test]
    fn text_is_aligned_by_display_width() {
        let expected = "\
| Part   |  Value |
| ------ | -----: |
| 陀螺仪 | 1.5e-9 |
| a\\nb   |      2 |
";
        assert_eq!(table(&[["陀螺仪", "1.5e-9"], ["a\nb", "2"]]).to_text(), expected);
    }

    #[test]
    fn an_expression_with_a_bar_stays_as_typed() {
        assert_eq!(table(&[["a | b", "1"]]).to_text(), "Part   Value\n-----  -----\na | b      1\n");
    }

    #[test]
    fn csv_guards_formulas_but_not_numbers() {
        let rows = [["=1+2", "-1e-400"], [" @a", "-inf"], ["'=b", "-1+2"], ["it's, \"c\"", ""]];
        let expected = "Part,Value\n'=1+2,-1e-400\n' @a,-inf\n''=b,'-1+2\n\"it's, \"\"c\"\"\",\n";
        assert_eq!(table(&rows).to_csv(), expected);
    }

    #[test]
    fn like_rows_are_joined_wherever_they_stand() {
        let joined = table(&[["a", "1"], ["b", "2"], ["c", "1"], ["d", "1"]]).with_like_rows_joined();
        assert_eq!(joined, table(&[["a and 2 more", "1"], ["b", "2"]]));
    }

    #[test]
    fn empty_columns_can_be_dropped() {
        assert_eq!(table(&[["a", ""]]).without_empty_columns().to_csv(), "Part\na\n");
    }
}

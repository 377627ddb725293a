//! Excel's workbooks.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{DataRef, Reader, Style, Xlsx};
use depm_source::xml::{Document, Element};
use depm_source::{Result, Source};

use super::grid::{Grid, LAST_ROW, Sheets, Size, Stored, damaged, fill_merged, format_with, sheet_names};
use super::raised;
use crate::table::sheet::{Content, Format, cleaned};

pub(super) fn read(bytes: &[u8], entries: &[(String, Vec<u8>)]) -> Result<Sheets> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut sheets, mut size, raised) = (Vec::new(), Size::default(), with_raised_digits(entries));
    let mut formats: Option<Vec<Format>> = None;
    let [visible, hidden] = sheet_names(&workbook);
    for name in visible {
        let mut cells = Grid::new();
        let mut reader = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell_with_formula().map_err(damaged)? {
            let value = match (cell.value, cell.formula) {
                (DataRef::Empty, Some(formula)) => Stored::uncalculated(&formula),
                (value, _) => Stored::of(&value.into()),
            };
            let value = value.map(|it| {
                raised.get(&it.text).filter(|_| it.content == Content::Text).cloned().unwrap_or(it)
            });
            size.add(1, value.as_ref().map_or(0, |it| it.text.len()))?;
            cells.extend(value.filter(|_| cell.pos.0 < LAST_ROW).map(|value| (cell.pos, value)));
        }
        let of_style =
            |style: &Style| style.number_format.as_ref().map_or(Format::Plain, |it| format(&it.format_code));
        let formats = formats.get_or_insert_with(|| reader.styles().iter().map(of_style).collect());
        drop(reader);
        if formats.iter().any(|format| *format != Format::Plain) {
            let mut reader = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
            while let Some((row, column, style)) = reader.next_style_id().map_err(damaged)? {
                if let Some((cell, format)) = cells.get_mut(&(row, column)).zip(formats.get(style)) {
                    cell.show_as(format);
                }
            }
        }
        fill_merged(&mut cells, &workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?, &mut size)?;
        sheets.push((name, cells));
    }
    Ok(Sheets { visible: sheets, hidden })
}

/// What a format code such as `0.0%` or `#,##0\ "h"` does to a positive number.
fn format(code: &str) -> Format {
    let code = code.replace("General", "0").replace("GENERAL", "0");
    let (mut text, mut digits, mut letters) = (String::new(), String::new(), code.chars());
    while let Some(letter) = letters.next() {
        match letter {
            ';' => break,
            '"' => text.extend(letters.by_ref().take_while(|&it| it != '"')),
            '\\' => text.extend(letters.next()),
            '_' | '*' => drop(letters.next()),
            // A colour, a condition, or a currency with its locale: `[$FIT-409]`.
            '[' => {
                let inner: String = letters.by_ref().take_while(|&it| it != ']').collect();
                text.extend(inner.strip_prefix('$').and_then(|it| it.split('-').next()));
            }
            _ if letter.is_alphabetic() && !"eE".contains(letter) => text.push(letter),
            ' ' => text.push(' '),
            '/' if !digits.ends_with(['?', '#']) => text.push('/'),
            _ => digits.push(letter),
        }
    }
    let thousands = digits.len() - digits.trim_end_matches(',').len();
    match (digits.contains('%'), digits.contains('/')) {
        (true, _) => Format::Percent,
        (_, true) => Format::Fraction,
        _ => format_with(&text, (thousands > 0).then(|| format!("1e{}", 3 * thousands)).as_deref()),
    }
}

/// By their plain text, which is all that calamine gives of them.
fn with_raised_digits(entries: &[(String, Vec<u8>)]) -> BTreeMap<String, Stored> {
    let run = |run: Element<'_>| {
        let text = run.children().find(|it| it.local_name() == "t").map(|it| it.text().text().to_owned());
        let mut properties = run.children().flat_map(|it| it.children());
        (
            text.unwrap_or_default(),
            properties.any(|it| it.attribute("val").is_some_and(|it| it.value() == "superscript")),
        )
    };
    let mut cells = BTreeMap::new();
    for (name, bytes) in entries {
        let Some(text) = std::str::from_utf8(bytes).ok().filter(|text| text.contains("superscript")) else {
            continue;
        };
        let Ok(document) = Document::parse(&Source::new(name, text)) else { continue };
        for string in document.elements_except(|_| false).filter(|it| ["si", "is"].contains(&it.local_name()))
        {
            let runs: Vec<(String, bool)> =
                string.children().filter(|it| it.local_name() == "r").map(run).collect();
            let plain = || cleaned(&runs.iter().map(|(text, _)| text.as_str()).collect::<String>());
            cells.extend(raised::cell(&runs).map(|cell| (plain(), cell)));
        }
    }
    cells
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn format_codes() {
        let text = |it: &str| Format::Text(it.into());
        for (code, expected) in [
            ("General", Format::Plain),
            ("0.00E+00", Format::Plain),
            ("_(* #,##0_);_(* \\(#,##0\\);_(* \"-\"_)", Format::Plain),
            ("[Red]0.0%", Format::Percent),
            ("0\\ [$FIT-409]", text("FIT")),
            ("# ?/?", Format::Fraction),
            ("0\"%\"", text("%")),
            ("0\\ \\y", text("y")),
            ("General\" years\";\"minus\"0", text("years")),
            ("0.0E+00\\ /\\h", text("/h")),
            ("0.0,\" kh\"", text("/ 1e3 kh")),
        ] {
            assert_eq!(format(code), expected, "{code}");
        }
    }
}

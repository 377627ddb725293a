//! OpenDocument spreadsheets. calamine reads the values, and a survey of the XML finds what it leaves out.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Cursor;
use std::ops::Range;

use calamine::{Dimensions, Ods, Reader};
use depm_source::xml::{Document, Element};
use depm_source::{Result, Source};

use super::grid::{Grid, LAST_ROW, Sheets, Size, Stored, damaged, fill_merged, format_with, sheet_names};
use super::raised;
use crate::table::sheet::{Content, Format};

/// No chain of styles is followed further.
const MOST_PARENTS: usize = 20;

#[derive(Default)]
struct Styles<'a> {
    /// The formats of numbers.
    formats: BTreeMap<&'a str, Format>,
    cells: BTreeMap<&'a str, Element<'a>>,
    raised: BTreeSet<&'a str>,
}

#[derive(Default)]
struct Survey {
    merged: Vec<Dimensions>,
    /// By rows and columns.
    amendments: Vec<(Range<u32>, Range<u32>, Amendment)>,
}

enum Amendment {
    Cell(Stored),
    Format(Format),
}

fn text<'a>(element: Element<'a>, name: &str) -> Option<&'a str> {
    element.attribute(name).map(|it| it.value())
}

pub(super) fn read(bytes: &[u8], content: &[u8], styles: Option<&[u8]>) -> Result<Sheets> {
    let parse = |name, xml| Document::parse(&Source::new(name, String::from_utf8_lossy(xml)));
    let (document, shared) =
        (parse("content.xml", content)?, styles.and_then(|xml| parse("styles.xml", xml).ok()));
    let mut size = Size::default();
    let mut surveys = survey(&document, &Styles::of(shared.iter().chain([&document])), &mut size)?;
    let mut workbook = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut sheets = Vec::new();
    let [visible, hidden] = sheet_names(&workbook);
    for name in visible {
        let range = workbook.worksheet_range(&name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        let mut cells: Grid = range
            .used_cells()
            .filter_map(|(row, column, value)| {
                Some(((top + row as u32, left + column as u32), Stored::of(value)?))
            })
            .collect();
        let Survey { merged, amendments } = surveys.remove(name.as_str()).unwrap_or_default();
        for (rows, columns, amendment) in amendments {
            for position in rows
                .take_while(|&row| row < LAST_ROW)
                .flat_map(|row| columns.clone().map(move |column| (row, column)))
            {
                match &amendment {
                    Amendment::Cell(cell) => drop(cells.insert(position, cell.clone())),
                    Amendment::Format(format) => {
                        cells.get_mut(&position).into_iter().for_each(|it| it.show_as(format))
                    }
                }
            }
        }
        fill_merged(&mut cells, &merged, &mut size)?;
        sheets.push((name, cells));
    }
    Ok(Sheets { visible: sheets, hidden })
}

impl<'a> Styles<'a> {
    fn of(documents: impl Iterator<Item = &'a Document>) -> Self {
        let mut styles = Self::default();
        for element in documents.flat_map(|it| it.elements_except(|it| it.name() == "office:body")) {
            let Some(name) = text(element, "style:name") else { continue };
            let has = |child| element.children().any(|it| it.name() == child);
            match element.name() {
                "number:percentage-style" => drop(styles.formats.insert(name, Format::Percent)),
                "number:number-style" if has("number:fraction") => {
                    drop(styles.formats.insert(name, Format::Fraction))
                }
                "number:number-style" | "number:currency-style" => {
                    let texts = element
                        .children()
                        .filter(|it| ["number:text", "number:currency-symbol"].contains(&it.name()));
                    let shown: String = texts.map(|it| it.text().text().to_owned()).collect();
                    let divisor = element.children().find_map(|it| text(it, "number:display-factor"));
                    // A style with conditions names another for positive numbers, which stands before it.
                    let positive = element
                        .children()
                        .find_map(|it| styles.formats.get(text(it, "style:apply-style-name")?));
                    let format = positive
                        .cloned()
                        .unwrap_or_else(|| format_with(&shown, divisor.filter(|it| *it != "1")));
                    styles.formats.insert(name, format);
                }
                "style:style" if text(element, "style:family") == Some("text") => {
                    let position =
                        element.children().find_map(|it| text(it, "style:text-position")).unwrap_or_default();
                    let is_raised = position.starts_with("super")
                        || position.starts_with(|c: char| ('1'..='9').contains(&c));
                    styles.raised.extend(is_raised.then_some(name));
                }
                "style:style" => drop(styles.cells.insert(name, element)),
                _ => {}
            }
        }
        styles
    }

    fn format(&self, style: &str) -> Option<&Format> {
        let parent = |style: &Element<'a>| self.cells.get(text(*style, "style:parent-style-name")?).copied();
        let mut chain = std::iter::successors(self.cells.get(style).copied(), parent).take(MOST_PARENTS);
        self.formats.get(chain.find_map(|it| text(it, "style:data-style-name"))?)
    }

    /// A cell's text in runs, each raised or not. The tree does not say what text follows a child, so this reads the source.
    fn runs(&self, cell: Element<'_>, source: &str) -> Vec<(String, bool)> {
        let mut runs = Vec::new();
        for paragraph in cell.children().filter(|it| it.name() == "text:p") {
            let mut open = vec![false];
            for piece in source[paragraph.span().range().start..].split('<').skip(1) {
                let (tag, run) = piece.split_once('>').unwrap_or((piece, ""));
                if tag.starts_with('/') {
                    open.pop();
                } else if !tag.ends_with('/') {
                    let is_raised =
                        tag.split(['"', '\'']).skip(1).step_by(2).any(|it| self.raised.contains(it));
                    open.push(is_raised || open.last() == Some(&true));
                } else {
                    runs.push((" ".to_owned(), false));
                }
                let [_, .., is_raised] = open[..] else { break };
                let entities =
                    [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'"), ("&amp;", "&")];
                runs.push((
                    entities.iter().fold(run.to_owned(), |run, (from, to)| run.replace(from, to)),
                    is_raised,
                ));
            }
            runs.push((" ".to_owned(), false));
        }
        runs
    }

    /// What calamine does not tell of a cell.
    fn amendment(&self, cell: Element<'_>, style: Option<&str>, source: &str) -> Option<Amendment> {
        let kind = text(cell, "office:value-type");
        if cell.attribute("office:value").is_some() {
            let format = style.and_then(|style| self.format(style)).cloned();
            let format = format.or((kind == Some("percentage")).then_some(Format::Percent));
            return format.filter(|it| *it != Format::Plain).map(Amendment::Format);
        }
        let has_value = |it: &str| it.starts_with("office:") && it.ends_with("-value");
        if (kind == Some("string") && cell.children().next().is_some())
            || cell.attributes().any(|it| has_value(it.name()))
        {
            let has_spans =
                !self.raised.is_empty() && cell.children().any(|it| it.children().next().is_some());
            return raised::cell(&self.runs(Some(cell).filter(|_| has_spans)?, source)).map(Amendment::Cell);
        }
        // Some programs write a text with no type, which calamine takes for a blank cell.
        let runs = self.runs(cell, source);
        let shown = raised::cell(&runs)
            .or_else(|| Stored::new(&runs.into_iter().map(|it| it.0).collect::<String>(), Content::Text));
        match text(cell, "table:formula") {
            _ if kind == Some("error") => None,
            // LibreOffice saves a result of "" with an empty paragraph and no type.
            Some(formula) if shown.is_some() || cell.children().next().is_none() || kind.is_some() => {
                Stored::uncalculated(formula.split_once('=').map_or(formula, |it| it.1))
            }
            _ => shown,
        }
        .map(Amendment::Cell)
    }
}

/// Finds the merged and the amended cells of each sheet, and measures what calamine would allocate before it does.
fn survey<'a>(
    document: &'a Document,
    styles: &Styles<'_>,
    size: &mut Size,
) -> Result<BTreeMap<&'a str, Survey>> {
    let count =
        |element, name| text(element, name).map_or(1, |count| count.parse().unwrap_or(u32::MAX).max(1));
    let source = document.source().text();
    let mut surveys: BTreeMap<&str, Survey> = BTreeMap::new();
    let (mut sheet, mut rows, mut column, mut area) = ("", 0u32..0u32, 0u32, (0usize, 0usize));
    // Each run of columns with its end, and the style of their cells.
    let (mut column_styles, mut row_style) = (Vec::<(u32, Option<&str>)>::new(), None);
    let mut copies = 0;
    let mut elements = document.elements_except(|_| false).peekable();
    while let Some(element) = elements.next() {
        match element.name() {
            "table:table" => {
                sheet = text(element, "table:name").unwrap_or_default();
                (rows, area, copies) = (0..0, (0, 0), 0);
                column_styles.clear();
            }
            "table:table-column" => {
                let end = column_styles
                    .last()
                    .map_or(0, |it| it.0)
                    .saturating_add(count(element, "table:number-columns-repeated"));
                column_styles.push((end, text(element, "table:default-cell-style-name")));
            }
            "table:table-row" => {
                rows = rows.end..rows.end.saturating_add(count(element, "table:number-rows-repeated"));
                (column, copies, row_style) = (0, 0, text(element, "table:default-cell-style-name"));
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let (start, width) = ((rows.start, column), count(element, "table:number-columns-repeated"));
                column = column.saturating_add(width);
                copies = 0;
                if element
                    .attributes()
                    .any(|it| it.name().starts_with("office:") || it.name() == "table:formula")
                    || element.children().any(|it| {
                        it.name() == "text:p"
                            && (!it.text().text().is_empty() || it.children().next().is_some())
                    })
                {
                    copies = rows.len().saturating_mul(width as usize);
                    let larger = (rows.end as usize, area.1.max(column as usize));
                    size.add(larger.0.saturating_mul(larger.1) - area.0 * area.1, 0)?;
                    area = larger;
                    let survey = surveys.entry(sheet).or_default();
                    let last = start.0.saturating_add(count(element, "table:number-rows-spanned") - 1);
                    survey
                        .merged
                        .extend((last > start.0).then_some(Dimensions { start, end: (last, start.1) }));
                    // One cell that is repeated may cross columns of several styles.
                    let mut from = start.1;
                    while from < column {
                        let of_column = column_styles.get(column_styles.partition_point(|it| it.0 <= from));
                        let own = text(element, "table:style-name").or(row_style);
                        let is_number = element.attribute("office:value").is_some();
                        let to = of_column
                            .filter(|_| own.is_none() && is_number)
                            .map_or(column, |it| it.0.min(column));
                        let amendment =
                            styles.amendment(element, own.or(of_column.and_then(|it| it.1)), source);
                        survey.amendments.extend(amendment.map(|it| (rows.clone(), from..to, it)));
                        from = to;
                    }
                }
            }
            "text:s" => size.add(1, copies.max(1).saturating_mul(count(element, "text:c") as usize))?,
            _ => {}
        }
        let length = elements.peek().map_or(source.len(), |next| next.span().range().start)
            - element.span().range().start;
        size.add_bytes(copies.saturating_mul(length))?;
    }
    Ok(surveys)
}

//! The same traps in an xlsx and in an ods workbook.

use std::io::{Cursor, Write};

use depm_num::exact_text;
use depm_source::Severity::{Error, Note, Warning};
use depm_system::attributes::BETA;
use zip::write::SimpleFileOptions;

use super::reading::Given::{AfterParts, Alone};
use super::reading::{Outcome, read};
use Cell::{Blank, Formula, Merged, Number, Raised, Text};

#[derive(Clone, Copy)]
enum Cell {
    Blank,
    Text(&'static str),
    /// With an index into [`FORMATS`].
    Number(f64, usize),
    /// Saved without its result.
    Formula,
    /// The middle one of three runs of text.
    Raised([&'static str; 3]),
    /// With the cell below.
    Merged(&'static str),
}

const PLAIN: usize = 0;
const PERCENT: usize = 1;
const YEARS: usize = 2;
const FRACTION: usize = 3;

/// As a code of xlsx, and as a style of ods.
const FORMATS: [(&str, &str, &str); 4] = [
    ("General", "number", "<number:number/>"),
    ("0%", "percentage", "<number:number/><number:text>%</number:text>"),
    ("0\\ \\y", "number", "<number:number/><number:text> y</number:text>"),
    ("# ?/?", "number", "<number:fraction/>"),
];

fn archive(entries: &[(&str, &str)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        writer.start_file(*name, SimpleFileOptions::default()).unwrap();
        writer.write_all(content.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn xlsx(rows: &[&[Cell]]) -> Vec<u8> {
    let (mut data, mut merged) = (String::new(), String::new());
    for (cells, row) in rows.iter().zip(1..) {
        data += "<row>";
        for (cell, column) in cells.iter().zip('A'..) {
            let string = |runs: &str| format!("t='inlineStr'><is>{runs}</is>");
            let rest = match *cell {
                Blank => continue,
                Text(text) | Merged(text) => string(&format!("<t>{text}</t>")),
                Number(number, format) => format!("s='{format}'><v>{number}</v>"),
                Formula => "><f>1+2</f>".to_owned(),
                Raised([a, b, c]) => string(&format!(
                    "<r><t>{a}</t></r><r><rPr><vertAlign val='superscript'/></rPr><t>{b}</t></r><r><t>{c}</t></r>"
                )),
            };
            data += &format!("<c r='{column}{row}' {rest}</c>");
            if let Merged(_) = cell {
                merged += &format!("<mergeCell ref='{column}{row}:{column}{}'/>", row + 1);
            }
        }
        data += "</row>";
    }
    let formats = || FORMATS.iter().zip(164..);
    let codes: String =
        formats().map(|((code, ..), id)| format!("<numFmt numFmtId='{id}' formatCode='{code}'/>")).collect();
    let styles: String = formats().map(|(_, id)| format!("<xf numFmtId='{id}'/>")).collect();
    let relation = |kind: &str, target: &str| {
        let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!("<Relationships><Relationship Id='r1' Type='{kind}' Target='{target}'/></Relationships>")
    };
    archive(&[
        ("_rels/.rels", &relation("officeDocument", "xl/workbook.xml")),
        (
            "xl/workbook.xml",
            "<workbook><sheets><sheet name='Rates' r:id='r1'/><sheet name='Old' state='hidden' r:id='r1'/></sheets></workbook>",
        ),
        ("xl/_rels/workbook.xml.rels", &relation("worksheet", "worksheets/sheet1.xml")),
        (
            "xl/styles.xml",
            &format!("<styleSheet><numFmts>{codes}</numFmts><cellXfs>{styles}</cellXfs></styleSheet>"),
        ),
        (
            "xl/worksheets/sheet1.xml",
            &format!("<worksheet><sheetData>{data}</sheetData><mergeCells>{merged}</mergeCells></worksheet>"),
        ),
    ])
}

fn ods(rows: &[&[Cell]]) -> Vec<u8> {
    let cell = |cell: &Cell| {
        let string = |text: &str| format!("office:value-type='string'><text:p>{text}</text:p>");
        let rest = match *cell {
            Blank => ">".to_owned(),
            Text(text) => string(text),
            Merged(text) => format!("table:number-rows-spanned='2' {}", string(text)),
            Number(number, format) => {
                format!("table:style-name='ce{format}' office:value-type='float' office:value='{number}'>")
            }
            Formula => "table:formula='of:=1+2'>".to_owned(),
            Raised([a, b, c]) => string(&format!("{a}<text:span text:style-name='T1'>{b}</text:span>{c}")),
        };
        format!("<table:table-cell {rest}</table:table-cell>")
    };
    let row = |cells: &&[Cell]| {
        format!("<table:table-row>{}</table:table-row>", cells.iter().map(cell).collect::<String>())
    };
    let style = |(index, (_, kind, parts)): (usize, &(&str, &str, &str))| {
        format!(
            "<number:{kind}-style style:name='N{index}'>{parts}</number:{kind}-style>\
             <style:style style:name='ce{index}' style:family='table-cell' style:data-style-name='N{index}'/>"
        )
    };
    let content = format!(
        "<office:document-content><office:automatic-styles>{}\
         <style:style style:name='T1' style:family='text'><style:text-properties style:text-position='33% 58%'/></style:style>\
         </office:automatic-styles><office:body><table:table table:name='Rates'>{}</table:table></office:body></office:document-content>",
        FORMATS.iter().enumerate().map(style).collect::<String>(),
        rows.iter().map(row).collect::<String>()
    );
    let kind = "application/vnd.oasis.opendocument.spreadsheet";
    archive(&[
        ("mimetype", kind),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &content),
    ])
}

fn in_both(rows: &[&[Cell]]) -> [Outcome; 2] {
    [xlsx(rows), ods(rows)].map(|bytes| read(AfterParts, bytes))
}

fn battery(heading: Cell, cell: Cell) -> [Outcome; 2] {
    in_both(&[&[Text("part"), heading], &[Text("battery"), cell]])
}

#[test]
fn what_a_cell_only_seems_to_hold_is_refused() {
    for (heading, cell, words) in [
        ("FIT", Formula, "saved without its result"),
        ("MTBF (h)", Raised(["10", "5", ""]), "raised digits"),
        ("FIT", Raised(["210", "1", ""]), "raised digits"),
        ("required", Number(1.0, FRACTION), "into a date or a fraction"),
    ] {
        for outcome in battery(Text(heading), cell) {
            outcome.says(Error, words);
        }
    }
}

#[test]
fn a_cell_is_read_as_it_is_shown() {
    for (heading, cell, rate) in [
        (Raised(["failures per 10", "6", "h"]), Number(2.0, PLAIN), 2000),
        (Text("failure rate (1/h)"), Raised(["2×10", "-6", ""]), 2000),
        (Text("failure rate (%/1000h)"), Number(0.002, PERCENT), 2000),
    ] {
        for outcome in battery(heading, cell) {
            assert_eq!(outcome.quiet_rates(), format!("battery={rate}"));
        }
    }
    let years = battery(Text("MTBF (years)"), Number(20.0, YEARS)).map(|outcome| outcome.quiet_rates());
    assert_eq!(years, ["battery=1250000/219"; 2]);
    for outcome in battery(Text("MTBF"), Number(20.0, YEARS)) {
        assert_eq!(outcome.says(Warning, "is read in the unit `y`").rates(), years[0]);
    }
    for outcome in battery(Text("MTBF (h)"), Number(20.0, YEARS)) {
        assert_eq!(outcome.says(Warning, "is read without the text `y`").rates(), "battery=50000000");
    }
}

#[test]
fn a_percentage_goes_by_the_format_of_its_cell() {
    for (heading, cell, expected) in [
        ("beta (%)", Number(1.0, PERCENT), "1"),
        ("beta (%)", Number(0.05, PERCENT), "0.05"),
        ("beta (%)", Number(1.0, PLAIN), "0.01"),
        ("beta (%)", Number(0.5, PLAIN), "0.005"),
        ("beta", Number(0.05, PERCENT), "0.05"),
    ] {
        for outcome in
            in_both(&[&[Text("part"), Text("ccf"), Text(heading)], &[Text("gyro"), Text("gyros"), cell]])
        {
            let system = outcome.system.unwrap();
            assert_eq!(
                system.parts().find_map(|(_, part)| part.values.get(&BETA)).map(exact_text).unwrap(),
                expected
            );
        }
    }
}

#[test]
fn a_rate_that_is_merged_across_modes_counts_once() {
    let rows: [&[Cell]; 5] = [
        &[Text("part"), Text("failure_mode"), Text("mode_ratio"), Text("FIT")],
        &[Merged("battery"), Text("open"), Blank, Merged("100")],
        &[Blank, Text("short")],
        &[Merged("radio"), Text("dead"), Number(0.6, PERCENT), Merged("50")],
        &[Blank, Text("weak"), Number(0.4, PERCENT)],
    ];
    for outcome in in_both(&rows).into_iter().chain([xlsx(&rows), ods(&rows)].map(|bytes| read(Alone, bytes)))
    {
        assert_eq!(outcome.quiet_rates(), "battery=100 radio=50");
    }
}

#[test]
fn a_total_that_is_merged_across_parts_is_refused() {
    let rows: [&[Cell]; 3] =
        [&[Text("Part"), Text("Total FIT")], &[Text("battery"), Merged("300")], &[Text("radio")]];
    for outcome in in_both(&rows) {
        outcome.says(Error, "merged across several parts");
    }
}

#[test]
fn a_hidden_sheet_is_named() {
    let outcome = read(Alone, xlsx(&[&[Text("Part"), Text("FIT")], &[Text("battery"), Text("3")]]));
    assert_eq!(outcome.says(Note, "`Old` is hidden").quiet_rates(), "battery=3");
}

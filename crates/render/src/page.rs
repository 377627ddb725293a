//! A document of sections and blocks, as one HTML file that needs nothing else.

use askama::Template;

use crate::figure::{Figure, Pixels};
use crate::text::printable;
use crate::{Table, fit};

/// A longer table shows its first rows, and the rest on request.
const MOST_UNFOLDED_ROWS: usize = 40;
const ROWS_ABOVE_THE_FOLD: usize = 25;
/// More rows than this would make a page slow to open, and are not given a second time.
const MOST_REPEATED_ROWS: usize = 3000;

/// What made a page, so that a reader can make it again.
#[derive(Clone, Debug, Default)]
pub struct Provenance {
    /// The tool's name and version.
    pub version: String,
    pub command: String,
    /// Each file that was read: its name, and its SHA-256 in hexadecimal.
    pub inputs: Vec<(String, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Good,
    Caution,
    Bad,
}

impl Tone {
    fn class(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Good => "good",
            Self::Caution => "caution",
            Self::Bad => "bad",
        }
    }
}

/// One headline result.
#[derive(Clone, Debug)]
pub struct Card {
    pub title: String,
    pub value: String,
    /// What the value is, as in `probability within 5 h`.
    pub meaning: String,
    pub badge: Option<(Tone, String)>,
    pub facts: Vec<(String, String)>,
}

#[derive(Clone, Debug)]
enum Block {
    Subheading(String),
    Paragraph(String),
    Note(Tone, String),
    List(Vec<String>),
    Code(String),
    Facts(Vec<(String, String)>),
    Card(Card),
    /// With the number of rows above the fold.
    Table(String, Table, usize),
    Figure(String, Figure),
}

/// All text is shown as it is given; none is markup. Tables and figures are numbered.
#[derive(Clone, Debug)]
pub struct Section {
    heading: String,
    blocks: Vec<Block>,
}

impl Section {
    fn add(&mut self, block: Block) -> &mut Self {
        self.blocks.push(block);
        self
    }

    pub fn subheading(&mut self, text: impl Into<String>) -> &mut Self {
        self.add(Block::Subheading(text.into()))
    }

    pub fn paragraph(&mut self, text: impl Into<String>) -> &mut Self {
        self.add(Block::Paragraph(text.into()))
    }

    /// A paragraph that stands out.
    pub fn note(&mut self, tone: Tone, text: impl Into<String>) -> &mut Self {
        self.add(Block::Note(tone, text.into()))
    }

    pub fn list(&mut self, items: impl IntoIterator<Item = impl Into<String>>) -> &mut Self {
        self.add(Block::List(items.into_iter().map(Into::into).collect()))
    }

    /// Text in a fixed-width font, with its line breaks kept.
    pub fn code(&mut self, text: impl Into<String>) -> &mut Self {
        self.add(Block::Code(text.into()))
    }

    /// Names, each with its value.
    pub fn facts(
        &mut self,
        facts: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> &mut Self {
        self.add(Block::Facts(facts.into_iter().map(|(name, value)| (name.into(), value.into())).collect()))
    }

    pub fn card(&mut self, card: Card) -> &mut Self {
        self.add(Block::Card(card))
    }

    /// A table too wide for paper becomes several, each with the first column.
    pub fn table(&mut self, caption: impl Into<String>, table: Table) -> &mut Self {
        let shown =
            if table.rows.len() > MOST_UNFOLDED_ROWS { ROWS_ABOVE_THE_FOLD } else { table.rows.len() };
        self.table_showing(caption.into(), &table, shown)
    }

    fn table_showing(&mut self, mut caption: String, table: &Table, shown: usize) -> &mut Self {
        for slice in fit::slices_for_paper(table) {
            self.add(Block::Table(
                std::mem::replace(&mut caption, "Further columns.".to_owned()),
                slice,
                shown,
            ));
        }
        self
    }

    /// A table whose first column holds names. If it is long and most rows differ in nothing else,
    /// those are shown as one, and the whole table follows, folded, unless it is huge.
    pub fn table_of_names(&mut self, caption: &str, table: Table) -> &mut Self {
        let joined = table.with_like_rows_joined();
        if table.rows.len() <= MOST_UNFOLDED_ROWS || 2 * joined.rows.len() > table.rows.len() {
            return self.table(caption, table);
        }
        self.table(format!("{caption} Rows with the same figures are shown as one."), joined);
        if table.rows.len() > MOST_REPEATED_ROWS {
            return self;
        }
        self.table_showing("The same, row by row.".to_owned(), &table, 0)
    }

    pub fn figure(&mut self, caption: impl Into<String>, figure: Figure) -> &mut Self {
        self.add(Block::Figure(caption.into(), figure))
    }
}

#[derive(Clone, Debug, Template)]
#[template(path = "page.html")]
pub struct Page {
    title: String,
    subtitle: String,
    provenance: Provenance,
    sections: Vec<Section>,
}

impl Page {
    pub fn new(title: impl Into<String>, provenance: Provenance) -> Self {
        Self { title: title.into(), subtitle: String::new(), provenance, sections: Vec::new() }
    }

    pub fn with_subtitle(self, subtitle: impl Into<String>) -> Self {
        Self { subtitle: subtitle.into(), ..self }
    }

    /// Starts a section. The provenance follows the last one.
    pub fn section(&mut self, heading: impl Into<String>) -> &mut Section {
        self.sections.push_mut(Section { heading: heading.into(), blocks: Vec::new() })
    }

    pub fn to_html(&self) -> String {
        format!("{self}\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Axis, BarChart, Column, Diagram, EdgeKind, LineChart, NodeKind, RadarChart, Value, svg_sheet,
    };

    const HOSTILE: &str = "<script>\"'&\u{1}";

    fn figures() -> Vec<(String, Figure)> {
        let (axis, one) = (|| Axis::auto(HOSTILE), || Value::from(1.0));
        let mut diagram = Diagram::new();
        let node = diagram.node(NodeKind::Part, HOSTILE, HOSTILE);
        diagram.edge(node, node, EdgeKind::Plain, HOSTILE);
        let figures = [
            LineChart::new(axis(), axis())
                .series(HOSTILE, [(one(), one())])
                .limit(HOSTILE, None, one())
                .draw(),
            BarChart::new(axis()).bar(HOSTILE, one(), HOSTILE).baseline(HOSTILE, one()).draw(),
            RadarChart::new(axis(), [HOSTILE; 3]).series(HOSTILE, [one(), one(), one()]).draw(),
            diagram.draw().with_remark(HOSTILE),
        ];
        figures.map(|figure| (HOSTILE.to_owned(), figure)).into()
    }

    fn assert_only_text(markup: &str) {
        assert!(markup.contains("&#60;script&#62;&#34;&#39;&#38;"));
        assert!(!markup.contains("<script") && !markup.contains("\"'&") && !markup.contains('\u{1}'));
    }

    #[test]
    fn text_stays_text_in_every_block() {
        let text = || HOSTILE.to_owned();
        let provenance = Provenance { version: text(), command: text(), inputs: vec![(text(), text())] };
        let mut page = Page::new(HOSTILE, provenance).with_subtitle(HOSTILE);
        let mut table = Table::new(vec![
            Column::text(HOSTILE),
            Column::number(HOSTILE),
            Column::text(""),
            Column::text(""),
        ]);
        table.push([HOSTILE; 4]);
        let section = page.section(HOSTILE).subheading(HOSTILE).paragraph(HOSTILE).note(Tone::Bad, HOSTILE);
        section.list([HOSTILE]).code(HOSTILE).facts([(HOSTILE, HOSTILE)]).table(HOSTILE, table);
        let (badge, facts) = (Some((Tone::Good, text())), vec![(text(), text())]);
        section.card(Card { title: text(), value: text(), meaning: text(), badge, facts });
        for (caption, figure) in figures() {
            section.figure(caption, figure);
        }
        assert_only_text(&page.to_html());
        assert_only_text(&svg_sheet(HOSTILE, &figures()));
    }

    #[test]
    fn a_long_table_is_folded_but_whole() {
        let mut table = Table::new([Column::number("n")]);
        (0..100).for_each(|n| table.push([format!("row{n}")]));
        let mut page = Page::new("", Provenance::default());
        page.section("").table("", table);
        let html = page.to_html();
        assert_eq!(html.matches("<tr class=\"folded\">").count(), 75);
        assert!(html.contains("row99") && html.contains("75 more rows"));
    }
}

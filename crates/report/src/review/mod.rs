//! One HTML file for a design review. Each module writes one or a few of its sections.

mod assumptions;
mod causes;
mod inventory;
mod over_time;
mod sensitivity;
mod verdict;
mod writer;

use depm_analysis::Review;
use depm_render::{Page, Provenance};
use depm_source::Diagnostics;

use self::writer::Writer;
use crate::diagrams;
use crate::format::Output;
use crate::printer::Printer;

/// `warnings` are what reading the model gave. The page repeats them, and the output's notes do not.
pub fn review(review: &Review<'_>, warnings: Diagnostics, provenance: Provenance) -> Output {
    let model = review.model;
    let file = model.inputs[0].file_name().unwrap_or_default().to_string_lossy();
    let name = model.design().map_or(&*file, |design| &design.system.root);
    let page = Page::new(format!("{name}: dependability report"), provenance)
        .with_subtitle(inventory::summary(model, &file));
    let mut writer =
        Writer { review, page, printer: Printer::new(review.digits), notes: review.notes.clone() };
    writer.verdict(&warnings);
    writer.over_time();
    writer.sensitivity();
    writer.importance();
    writer.cut_sets();
    writer.effects();
    writer.inventory();
    diagrams::write(writer.page.section("Diagrams"), model);
    writer.notes.extend(writer.printer.shortfall());
    writer.assumptions(warnings);
    Output { text: writer.page.to_html(), notes: writer.notes }
}

/// A sentence or two on the requirements.
pub fn conclusion(review: &Review<'_>) -> String {
    verdict::conclusion(&review.findings).1
}

//! What the results take for granted, and all that the run had to say.

use depm_render::{Column, Table};
use depm_source::{Diagnostics, Severity};

use super::writer::Writer;

const OF_A_SYSTEM: [&str; 7] = [
    "Every part works at the start, and fails at a constant rate. A fault is permanent: nothing is repaired.",
    "Parts fail independently of each other, except in the common-cause groups that the model names.",
    "A part is in error once it has had a fault, or any of its inputs has been in error. Inputs from outside the system are always ok.",
    "A redundant port is ok while the required number of its channels are, and a group while that of its members are. A vote never fails.",
    "A part with no failure rate never fails.",
    "Parts run in a fixed order, each at its frequency, and analog parts at the highest. A mission is a whole number of cycles of the lowest.",
    "Only the flows in the model, as any flow rules leave them, carry errors. Faults of design, of software and from the environment count only as far as the rates include them.",
];

const OF_A_DEPM: [&str; 5] = [
    "One step runs one element of the top level, with all its repetitions and its whole sub-model. Failures are tested between steps.",
    "An element with no control-flow command goes on to each of its successors with equal probability. Where guards overlap, each enabled command is equally likely.",
    "An element with no propagation command writes initial values if all its inputs have theirs; otherwise each output gets its first other value.",
    "A sub-model starts afresh on every run, with its host's inputs copied in.",
    "A time stands for the first number of steps whose expected duration reaches it.",
];

const OF_NUMBERS: &str = "A result is right to one unit in its last digit, for the model as it is written. Where its bounds \
    support no digit, they are given in brackets. How well the model's figures describe the real system is not assessed.";

impl Writer<'_> {
    pub(super) fn assumptions(&mut self, mut warnings: Diagnostics) {
        let section = self.page.section("Assumptions and warnings");
        let assumed: &[&str] = if self.review.model.design().is_some() { &OF_A_SYSTEM } else { &OF_A_DEPM };
        section.list(assumed.iter().copied().chain([OF_NUMBERS]));

        warnings.extend(self.notes.clone());
        let mut table = Table::new(["Kind", "Message", "Place"].map(Column::text));
        let mut groups = warnings.grouped();
        // A long table is folded, so the rare messages go above the many of one kind.
        groups.sort_by_key(|group| (group.len() > 3, group[0].severity == Severity::Note));
        for said in groups.into_iter().flatten() {
            let kind = if said.severity == Severity::Note { "Note" } else { "Warning" };
            let message =
                said.hints.iter().fold(said.message.clone(), |text, hint| format!("{text} ({hint})"));
            table.push([kind.to_owned(), message, said.span.place().unwrap_or_default()]);
        }
        if table.is_empty() {
            section.paragraph("The run gave no warning.");
        } else {
            section.table("Every warning and note of the run.", table.without_empty_columns());
        }
    }
}

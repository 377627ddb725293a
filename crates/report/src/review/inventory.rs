//! What the model holds: a system's parts with their rates, or a DEPM's elements and data.

use depm_analysis::{Design, Model};
use depm_model::{DatumId, Depm};
use depm_num::{exact_text, rounded_text};
use depm_render::{Column, Section, Table};
use depm_system::attributes::{BETA, CLASS, FAILURE_RATE, FREQUENCY};
use depm_system::{Owner, Shown, System, cell_text};
use depm_transform::{Cause, FaultSource};

use super::writer::Writer;
use crate::diagrams::level_titles;
use crate::inspect::flows::Rule;
use crate::inspect::redundancy::Redundancy;
use crate::values::column;
use crate::words::{counted, listed};

/// Enough to show a rate as it was typed; one made from an MTBF has no last digit.
const DIGITS_OF_A_RATE: u32 = 9;

pub(super) fn summary(model: &Model, file: &str) -> String {
    let levels = &model.depm().levels;
    match model.design() {
        Some(design) => {
            let parts = counted(design.system.parts().count(), "part");
            format!("The model {file}: {parts}, solved as a DEPM of {}", counted(levels.len(), "level"))
        }
        None => {
            let elements = levels.iter().map(|level| level.elements.len()).sum();
            format!("A DEPM of {} on {}", counted(elements, "element"), counted(levels.len(), "level"))
        }
    }
}

impl Writer<'_> {
    pub(super) fn inventory(&mut self) {
        let (model, digits) = (self.review.model, self.review.digits);
        match model.design() {
            Some(design) => {
                let section = self.page.section("Parts");
                section.paragraph(
                    "A FIT is one failure in 1e9 hours. A part with the rate λ in FIT that runs at f Hz has a fault \
                     with the probability λ/(f·3600·1e9) in each execution.",
                );
                section.table("Frequency classes. Analog parts run with the fastest.", classes(design));
                let caption = "The parts, each with the probability of a fault of its own in one execution.";
                section.table_of_names(caption, parts(design, digits));
                common_causes(section, design, digits);
                overlay(section, &design.system);
            }
            None => elements_and_data(self.page.section("Elements and data"), model.depm()),
        }
    }
}

fn classes(Design { mapping, system }: &Design) -> Table {
    let numbers = ["Frequency (Hz)", "Solved at (Hz)", "Repetitions", "Parts"].map(Column::number);
    let mut table = Table::new([Column::text("Level")].into_iter().chain(numbers));
    let is_rounded = mapping.classes.iter().any(|class| class.frequency != class.effective_frequency);
    for (index, class) in mapping.classes.iter().enumerate() {
        let parts =
            mapping.sources.iter().filter(|source| source.class == index && source.part(system).is_some());
        table.push([
            class.name.clone(),
            exact_text(&class.frequency),
            if is_rounded { exact_text(&class.effective_frequency) } else { String::new() },
            class.repetitions.to_string(),
            parts.count().to_string(),
        ]);
    }
    table.without_empty_columns()
}

fn parts(Design { mapping, system }: &Design, digits: u32) -> Table {
    // The other usual attributes are those of the common causes, which have a table of their own.
    let mut further = system.shown(Owner::Part);
    further.retain(|attribute| attribute.shown == Shown::WhereGiven);
    let attributes = [&CLASS.spec, &FAILURE_RATE, &FREQUENCY].into_iter().chain(further.iter().copied());
    let values = attributes.map(|attribute| column(attribute, attribute.label));
    let last = [Column::number("Per execution"), Column::text("Rate from")];
    let mut table = Table::new([Column::text("Part")].into_iter().chain(values).chain(last));
    for (source, part) in mapping.sources.iter().filter_map(|source| Some((source, source.part(system)?))) {
        let values = &part.values;
        let first = [
            part.path.clone(),
            part.class_name().to_owned(),
            values
                .get(&FAILURE_RATE)
                .map_or("none".to_owned(), |rate| rounded_text(rate, digits.max(DIGITS_OF_A_RATE))),
            values.get(&FREQUENCY).map_or("analog".to_owned(), exact_text),
        ];
        let further =
            further.iter().map(|it| values.given(it).map(|given| cell_text(given)).unwrap_or_default());
        let last = [
            rounded_text(&source.probability, digits),
            values.given(&FAILURE_RATE).map(|given| given.origin.to_string()).unwrap_or_default(),
        ];
        table.push(first.into_iter().chain(further).chain(last));
    }
    table
}

fn common_causes(section: &mut Section, Design { mapping, .. }: &Design, digits: u32) {
    let numbers = [BETA.label, FAILURE_RATE.label, "Per execution"].map(Column::number);
    let mut table = Table::new(["Cause", "Fails"].map(Column::text).into_iter().chain(numbers));
    for FaultSource { name, cause, rate, probability, .. } in &mapping.sources {
        if let Cause::Common { members, beta } = cause {
            let members: Vec<&str> =
                members.iter().map(|&member| mapping.sources[member].name.as_str()).collect();
            let numbers = [beta, rate, probability].map(|number| rounded_text(number, digits));
            table.push([name.clone(), listed(&members, 12)].into_iter().chain(numbers));
        }
    }
    if !table.is_empty() {
        section.table(
            "Common causes. A cause's rate is taken off the own rate of each part that it fails.",
            table,
        );
    }
}

/// What was said beside the model.
fn overlay(section: &mut Section, system: &System) {
    let redundancy = Redundancy::of(system);
    let tables = [
        ("Groups. Each is ok while the required number of its members are.", redundancy.groups_table()),
        ("Parts of the model that are not counted.", redundancy.set_aside_table()),
        ("Flow rules, in the order in which they apply.", Rule::table(&Rule::all(system))),
    ];
    for (caption, table) in tables.into_iter().filter(|(_, table)| !table.is_empty()) {
        section.table(caption, table.without_empty_columns());
    }
}

fn elements_and_data(section: &mut Section, depm: &Depm) {
    for (level, title) in depm.levels.iter().zip(level_titles(depm)) {
        let numbers = ["Time (s)", "Repetitions"].map(Column::number);
        let texts = ["Reads", "Writes", "Followed by"].map(Column::text);
        let mut elements = Table::new([Column::text("Element")].into_iter().chain(numbers).chain(texts));
        let names =
            |data: &[DatumId]| listed(&data.iter().map(|&id| &level.datum(id).name).collect::<Vec<_>>(), 8);
        let mut commands = Vec::new();
        for element in &level.elements {
            let successors: Vec<_> = element.successors.iter().map(|&id| &level.element(id).name).collect();
            elements.push([
                element.name.to_string(),
                element.sub_model.map_or_else(|| exact_text(&element.time), |_| "its sub-model's".to_owned()),
                element.repetitions.to_string(),
                names(&element.inputs),
                names(&element.outputs),
                listed(&successors, 8),
            ]);
            commands.extend(
                element
                    .control
                    .iter()
                    .chain(&element.propagation)
                    .map(|it| [element.name.to_string(), it.to_string()]),
            );
        }
        let mut data = Table::new(["Datum", "Values", "Starts as"].map(Column::text));
        for datum in &level.data {
            let values: Vec<String> = datum.values.iter().map(ToString::to_string).collect();
            data.push([datum.name.to_string(), listed(&values, 12), datum.initial_value().to_string()]);
        }
        let mut written = Table::new(["Element", "Command"].map(Column::text));
        commands.into_iter().for_each(|row| written.push(row));

        section.subheading(title);
        let tables = [
            ("Elements.", elements),
            ("Data.", data),
            ("Commands, with their probabilities for each step.", written),
        ];
        for (caption, table) in tables.into_iter().filter(|(_, table)| !table.is_empty()) {
            section.table(caption, table.without_empty_columns());
        }
    }
}

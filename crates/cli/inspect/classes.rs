//! The frequency classes of a system, and the shape of the DEPM that they give.

use std::borrow::Cow;

use depm_num::{exact_text, rounded_text};
use depm_render::{Column, Table};
use depm_source::{Diagnostics, Result, Span};
use depm_system::attributes::FAILURE_RATE;
use depm_system::{Given, Node, Origin, System};
use rug::Rational;
use serde::Serialize;

const SECONDS_PER_HOUR: u32 = 3600;

#[derive(Serialize)]
pub(super) struct Shape {
    /// The slowest first.
    classes: Vec<Class>,
    top_level_elements: usize,
    steps_per_hour: String,
}

#[derive(Serialize)]
struct Class {
    name: String,
    frequency_hz: String,
    parts: usize,
    repetitions: u64,
    elements: usize,
}

impl Shape {
    pub(super) fn of(system: &System, warnings: &mut Diagnostics) -> Result<Self> {
        let system = with_every_rate(system);
        let (depm, mapping) = depm_transform::transform(&system, warnings)?;
        let parts = || mapping.sources.iter().filter(|source| source.part(&system).is_some());
        let classes =
            mapping.classes.iter().zip(&depm.levels).enumerate().map(|(index, (class, level))| Class {
                name: class.name.clone(),
                frequency_hz: exact_text(&class.frequency),
                parts: parts().filter(|part| part.class == index).count(),
                repetitions: class.repetitions,
                elements: level.elements.len(),
            });
        let top_level_elements = depm.levels[0].elements.len();
        let steps = mapping.classes[0].effective_frequency.clone() * SECONDS_PER_HOUR * top_level_elements;
        Ok(Self { classes: classes.collect(), top_level_elements, steps_per_hour: rounded_text(&steps, 30) })
    }

    pub(super) fn text(&self) -> String {
        let numbers = ["Frequency (Hz)", "Parts", "Repetitions", "Elements"].map(Column::number);
        let mut table = Table::new([Column::text("Level")].into_iter().chain(numbers));
        for class in &self.classes {
            let (parts, elements) = (class.parts.to_string(), class.elements.to_string());
            table.push([&class.name, &class.frequency_hz, &parts, &class.repetitions.to_string(), &elements]);
        }
        format!(
            "\nFrequency classes\n\n{}\nThe DEPM has {} top-level elements and takes {} steps an hour.\n",
            table.to_text(),
            self.top_level_elements,
            self.steps_per_hour
        )
    }
}

/// The shape does not depend on the rates, so a model that has none yet can show it.
fn with_every_rate(system: &System) -> Cow<'_, System> {
    if system.parts().all(|(_, part)| part.values.has(&FAILURE_RATE)) {
        return Cow::Borrowed(system);
    }
    let zero = Given::new(&FAILURE_RATE, Rational::new(), Origin::Part, Span::default());
    let mut rated = system.clone();
    for node in rated.graph.node_weights_mut() {
        if let Node::Part(part) = node {
            part.values.fill(&zero);
        }
    }
    Cow::Owned(rated)
}

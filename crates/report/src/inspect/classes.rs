//! The frequency classes of a system, and the shape of the DEPM that they give.

use depm_analysis::{LevelShape, Shape};
use depm_num::{exact_text, rounded_text};
use depm_render::{Column, Table};
use serde::Serialize;

#[derive(Serialize)]
pub(super) struct Classes {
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

impl Classes {
    pub(super) fn of(shape: &Shape) -> Self {
        let classes = shape.levels.iter().map(|LevelShape { class, parts, elements }| Class {
            name: class.name.clone(),
            frequency_hz: exact_text(&class.frequency),
            parts: *parts,
            repetitions: class.repetitions,
            elements: *elements,
        });
        Self {
            classes: classes.collect(),
            top_level_elements: shape.levels[0].elements,
            steps_per_hour: rounded_text(&shape.steps_per_hour(), 30),
        }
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

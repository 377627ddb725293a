//! The frequency classes of a system, and the shape of the DEPM that they give.

use std::borrow::Cow;

use depm_source::{Diagnostics, Result, Span};
use depm_system::attributes::FAILURE_RATE;
use depm_system::{Given, Node, Origin, System};
use depm_transform::FrequencyClass;
use rug::Rational;

const SECONDS_PER_HOUR: u32 = 3600;

pub struct Shape {
    /// The slowest first.
    pub levels: Vec<LevelShape>,
}

pub struct LevelShape {
    pub class: FrequencyClass,
    pub parts: usize,
    pub elements: usize,
}

impl Shape {
    pub fn of(system: &System, warnings: &mut Diagnostics) -> Result<Self> {
        let system = with_every_rate(system);
        let (depm, mapping) = depm_transform::transform(&system, warnings)?;
        warnings.extend(system.remarks(&system.failures));
        let parts = || mapping.sources.iter().filter(|source| source.part(&system).is_some());
        let levels =
            mapping.classes.iter().zip(&depm.levels).enumerate().map(|(index, (class, level))| LevelShape {
                class: class.clone(),
                parts: parts().filter(|part| part.class == index).count(),
                elements: level.elements.len(),
            });
        Ok(Self { levels: levels.collect() })
    }

    pub fn steps_per_hour(&self) -> Rational {
        let top = &self.levels[0];
        top.class.effective_frequency.clone() * SECONDS_PER_HOUR * top.elements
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

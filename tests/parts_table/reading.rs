//! A small model, and what a table makes of it.

use depm_analysis::{Input, Options};
use depm_num::exact_text;
use depm_source::{Diagnostics, Severity};
use depm_system::System;
use depm_system::attributes::FAILURE_RATE;

use crate::plain::Plain;
use crate::support::scratch;

/// It has no rates and no flows.
pub(super) fn model() -> String {
    let top = "battery:Battery radio:Radio gyro:Gyro*3 arm:Arm*2 C1:Capacitor C2:Capacitor C3:Capacitor";
    Plain::default().block("Arm", "motor:Motor*2 esc:Esc").block("Drone", top).xmi()
}

#[derive(Clone, Copy)]
pub(super) enum Given<'a> {
    AfterParts,
    /// With these lines under `[columns]`.
    InAnalysisFile(&'a str),
    Alone,
}

pub(super) struct Outcome {
    pub system: Option<Box<System>>,
    messages: Diagnostics,
}

pub(super) fn read(given: Given<'_>, table: impl AsRef<[u8]>) -> Outcome {
    let columns = if let Given::InAnalysisFile(columns) = given { columns } else { "" };
    let analysis = format!("format = 1\nmodel = 'model.uml'\nparts = 'table.csv'\n[columns]\n{columns}");
    let folder = scratch(&[("model.uml", &model()), ("analysis.toml", &analysis)]);
    let path = |name| folder.path().join(name);
    std::fs::write(path("table.csv"), table).unwrap();
    let (model, parts) = match given {
        Given::AfterParts => ("model.uml", Some(path("table.csv"))),
        Given::InAnalysisFile(_) => ("analysis.toml", None),
        Given::Alone => ("table.csv", None),
    };
    let mut messages = Diagnostics::new();
    let input = Input::open(&path(model), &Options { parts, ..Options::default() }, &mut messages);
    let system = if let Some(Input::System(system)) = messages.keep(input) { Some(system) } else { None };
    Outcome { system, messages }
}

impl Outcome {
    /// Of the parts that have one, as `battery=100 gyro[1]=5`.
    #[track_caller]
    pub(super) fn rates(&self) -> String {
        let system = self.system.as_ref().unwrap_or_else(|| panic!("{}", self.messages));
        let rate = |part: &depm_system::Part| {
            Some(format!("{}={}", part.path, exact_text(part.values.get(&FAILURE_RATE)?)))
        };
        system.parts().filter_map(|(_, part)| rate(part)).collect::<Vec<_>>().join(" ")
    }

    /// As [`Self::rates`], of a table that asks for nothing.
    #[track_caller]
    pub(super) fn quiet_rates(&self) -> String {
        assert!(self.messages.iter().all(|it| it.severity == Severity::Note), "{}", self.messages);
        self.rates()
    }

    /// Asserts a message of that severity with these words in it, or in its hints.
    #[track_caller]
    pub(super) fn says(&self, severity: Severity, words: &str) -> &Self {
        let mut such = self.messages.iter().filter(|it| it.severity == severity);
        let has_words = such.any(|it| it.hints.iter().chain([&it.message]).any(|text| text.contains(words)));
        assert!(has_words, "no {severity:?} says `{words}`:\n{}", self.messages);
        self
    }
}

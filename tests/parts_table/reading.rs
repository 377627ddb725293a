//! A small model, and what a table makes of it.

use depm_analysis::{Input, Options};
use depm_num::exact_text;
use depm_source::{Diagnostics, Severity};
use depm_system::System;
use depm_system::attributes::FAILURE_RATE;

use crate::support::scratch;

/// It has no rates and no flows.
pub(super) fn model() -> String {
    let part = |name: &str, block: &str, count: u32| {
        let bound = |tag| format!("<{tag} xmi:type='uml:LiteralInteger' value='{count}'/>");
        let bounds = bound("lowerValue") + &bound("upperValue");
        format!(
            "<ownedAttribute xmi:id='p{name}' name='{name}' type='{block}' aggregation='composite'>{bounds}</ownedAttribute>"
        )
    };
    let block = |name: &str, parts: &[(&str, &str, u32)]| {
        let parts: String = parts.iter().map(|&(name, block, count)| part(name, block, count)).collect();
        format!(
            "<packagedElement xmi:type='uml:Class' xmi:id='{name}' name='{name}'>{parts}</packagedElement>"
        )
    };
    let top = [
        ("battery", "Battery", 1),
        ("radio", "Radio", 1),
        ("gyro", "Gyro", 3),
        ("arm", "Arm", 2),
        ("C1", "Capacitor", 1),
        ("C2", "Capacitor", 1),
        ("C3", "Capacitor", 1),
    ];
    let atomic =
        ["Battery", "Radio", "Gyro", "Capacitor", "Motor", "Esc"].map(|name| block(name, &[])).concat();
    let arm = block("Arm", &[("motor", "Motor", 2), ("esc", "Esc", 1)]);
    format!("<xmi:XMI><uml:Model>{}{arm}{atomic}</uml:Model></xmi:XMI>", block("Drone", &top))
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

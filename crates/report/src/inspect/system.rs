//! What was read from a SysML model.

use depm_analysis::Shape;
use depm_render::{Column, Table};
use depm_source::Result;
use depm_system::attributes::FAILURE_RATE;
use depm_system::{Owner, System, Value};
use serde::Serialize;

use super::classes::Classes;
use super::flows::{Flow, Rule};
use super::redundancy::Redundancy;
use super::values::{Fields, Listing, field, origin, origins};
use crate::format::{Format, json};
use crate::words::counted;

#[derive(Serialize)]
struct Summary<'a> {
    root: &'a str,
    parts: Listing<'a>,
    flows: Vec<Flow<'a>>,
    flow_rules: Vec<Rule<'a>>,
    #[serde(flatten)]
    redundancy: Redundancy<'a>,
    #[serde(skip_serializing_if = "Listing::is_empty")]
    ports: Listing<'a>,
    #[serde(skip_serializing_if = "Listing::is_empty")]
    channels: Listing<'a>,
    failures: Vec<FailureRow<'a>>,
    parts_without_rate: Vec<&'a str>,
    #[serde(flatten)]
    classes: Option<Classes>,
}

#[derive(Serialize)]
struct FailureRow<'a> {
    name: &'a str,
    /// The path from which the names in the expression start.
    scope: String,
    expression: &'a str,
    #[serde(flatten)]
    values: Fields,
    default: bool,
    origins: Fields,
}

/// The `shape` is absent where the system cannot be transformed.
pub fn system(system: &System, shape: Option<&Shape>, format: Format) -> Result<String> {
    Ok(match format {
        Format::Csv => Listing::of_parts(system).to_csv(),
        Format::Json => json(&Summary::new(system, shape)?),
        Format::Text => Summary::new(system, shape)?.text(system),
    })
}

impl<'a> Summary<'a> {
    fn new(system: &'a System, shape: Option<&Shape>) -> Result<Self> {
        let of_failures = system.shown(Owner::Failure);
        let failures = system.failures.iter().map(|failure| FailureRow {
            name: &failure.name,
            scope: system.path(failure.scope),
            expression: &failure.text,
            values: Fields::new(&of_failures, |it| {
                Some(field(&failure.values.given(it)?.value, Value::to_string))
            }),
            default: failure.is_default,
            origins: Fields::new(&of_failures, |it| origin(&failure.values, it)),
        });
        let unrated = system.parts().filter(|(_, part)| !part.values.has(&FAILURE_RATE));
        Ok(Self {
            root: &system.root,
            classes: shape.map(Classes::of),
            parts: Listing::of_parts(system),
            flows: Flow::all(system)?,
            flow_rules: Rule::all(system),
            redundancy: Redundancy::of(system),
            ports: Listing::of_ports(system),
            channels: Listing::of_channels(system),
            failures: failures.collect(),
            parts_without_rate: unrated.map(|(_, part)| part.path.as_str()).collect(),
        })
    }

    fn text(&self, system: &System) -> String {
        let parts = counted(system.parts().count(), "part");
        let mut text = format!("{}: {parts}, {}\n", self.root, counted(self.flows.len(), "flow"));
        let assumed = self.failures.iter().any(|failure| failure.default);
        for (heading, table) in [
            ("Parts", self.parts.table()),
            ("Not counted", self.redundancy.set_aside_table()),
            ("Flows", Flow::table(&self.flows)),
            ("Flow rules", Rule::table(&self.flow_rules)),
            ("Redundancy", self.redundancy.votes_table()),
            ("Groups", self.redundancy.groups_table()),
            ("Ports", self.ports.table()),
            ("Channels", self.channels.table()),
            (
                if assumed { "Failures (assumed, as the model defines none)" } else { "Failures" },
                failures_table(system),
            ),
        ] {
            if !table.is_empty() {
                text += &format!("\n{heading}\n\n{}", table.without_empty_columns().to_text());
            }
        }
        text.extend(self.classes.as_ref().map(Classes::text));
        if !self.parts_without_rate.is_empty() {
            text += &format!(
                "\nMissing: the failure rate of {} of {parts}. `depm init DIR --from MODEL` writes a table to fill in.\n",
                self.parts_without_rate.len(),
            );
        }
        text
    }
}

fn failures_table(system: &System) -> Table {
    let attributes = system.shown(Owner::Failure);
    let headings = ["Failure", "Expression"].into_iter().chain(attributes.iter().map(|it| it.label));
    let mut table = Table::new(headings.chain(["Values from"]).map(Column::text));
    for failure in &system.failures {
        let values =
            attributes.iter().map(|it| failure.values.given(it).map(|given| given.value.to_string()));
        table.push(
            [failure.name.clone(), failure.text.clone()]
                .into_iter()
                .chain(values.map(Option::unwrap_or_default))
                .chain([origins(&failure.values, &attributes)]),
        );
    }
    table
}

//! What was read from a SysML model.

use depm_num::{exact_text, rounded_text};
use depm_report::{Column, Table};
use depm_source::Result;
use depm_sysml::{Part, Setting, System};
use petgraph::graph::NodeIndex;
use rug::Rational;
use serde::Serialize;

use super::classes::Shape;
use crate::options::Format;
use crate::output::json;

/// For a rate that has no finite decimal, as one from an MTBF may not.
const DIGITS: u32 = 30;

#[derive(Serialize)]
struct Summary<'a> {
    root: &'a str,
    parts: Vec<PartRow<'a>>,
    flows: Vec<Flow<'a>>,
    redundancy: Vec<Vote<'a>>,
    failures: Vec<FailureRow<'a>>,
    parts_without_rate: Vec<&'a str>,
    #[serde(flatten)]
    shape: Option<&'a Shape>,
}

#[derive(Serialize)]
struct PartRow<'a> {
    path: &'a str,
    block: &'a str,
    failure_rate_fit: Option<String>,
    frequency_hz: Option<String>,
    class: &'a str,
    common_cause_group: Option<&'a str>,
    beta: Option<String>,
    origins: Origins,
}

#[derive(Serialize)]
struct Origins {
    failure_rate_fit: Option<String>,
    frequency_hz: Option<String>,
    class: Option<String>,
    common_cause_group: Option<String>,
    beta: Option<String>,
}

#[derive(Serialize)]
struct Flow<'a> {
    from: &'a str,
    to: &'a str,
}

#[derive(Serialize)]
struct Vote<'a> {
    port: &'a str,
    required: usize,
    channels: usize,
    origin: String,
}

#[derive(Serialize)]
struct FailureRow<'a> {
    name: &'a str,
    /// The path from which the names in the expression start.
    scope: String,
    expression: String,
    max_probability: Option<String>,
    /// In seconds.
    mission_time: Option<String>,
    default: bool,
}

fn number(setting: &Setting<Rational>) -> Option<String> {
    setting.as_ref().map(|given| rounded_text(&given.value, DIGITS))
}

fn origin<T>(setting: &Setting<T>) -> Option<String> {
    setting.as_ref().map(|given| given.origin.to_string())
}

impl<'a> PartRow<'a> {
    fn new(part: &'a Part) -> Self {
        Self {
            path: &part.path,
            block: &part.block,
            failure_rate_fit: number(&part.failure_rate),
            frequency_hz: number(&part.frequency),
            class: part.class_name(),
            common_cause_group: part.common_cause_group.as_ref().map(|group| group.value.as_str()),
            beta: number(&part.beta),
            origins: Origins {
                failure_rate_fit: origin(&part.failure_rate),
                frequency_hz: origin(&part.frequency),
                class: origin(&part.class),
                common_cause_group: origin(&part.common_cause_group),
                beta: origin(&part.beta),
            },
        }
    }

    /// Each value with its short name and its origin.
    fn values(&self) -> [(&'static str, &str, Option<&str>); 5] {
        let origins = &self.origins;
        [
            ("rate", self.failure_rate_fit.as_deref(), &origins.failure_rate_fit),
            ("frequency", self.frequency_hz.as_deref(), &origins.frequency_hz),
            ("class", Some(self.class), &origins.class),
            ("group", self.common_cause_group, &origins.common_cause_group),
            ("beta", self.beta.as_deref(), &origins.beta),
        ]
        .map(|(name, value, origin)| (name, value.unwrap_or_default(), origin.as_deref()))
    }

    /// The one origin of all values, else that of each.
    fn origins(&self) -> String {
        let given: Vec<_> =
            self.values().into_iter().filter_map(|(name, _, origin)| Some((name, origin?))).collect();
        match given.first() {
            Some((_, first)) if given.iter().all(|(_, origin)| origin == first) => (*first).to_owned(),
            _ => {
                given.iter().map(|(name, origin)| format!("{name}: {origin}")).collect::<Vec<_>>().join("; ")
            }
        }
    }
}

pub(super) fn describe(system: &System, shape: Option<&Shape>, format: Format) -> Result<String> {
    Ok(match format {
        Format::Csv => parts_csv(system),
        Format::Json => json(&Summary::new(system, shape)?),
        Format::Text => Summary::new(system, shape)?.text(system),
    })
}

fn parts_csv(system: &System) -> String {
    let values = [
        Column::number("failure_rate_fit"),
        Column::number("frequency_hz"),
        Column::text("class"),
        Column::text("common_cause_group"),
        Column::number("beta"),
    ];
    let origins =
        ["rate", "frequency", "class", "group", "beta"].map(|it| Column::text(format!("origin_of_{it}")));
    let mut table = Table::new(["part", "block"].map(Column::text).into_iter().chain(values).chain(origins));
    for part in system.parts().map(|(_, part)| PartRow::new(part)) {
        let (values, origins) =
            (part.values().map(|it| it.1), part.values().map(|it| it.2.unwrap_or_default()));
        table.push([part.path, part.block].into_iter().chain(values).chain(origins));
    }
    table.to_csv()
}

impl<'a> Summary<'a> {
    fn new(system: &'a System, shape: Option<&'a Shape>) -> Result<Self> {
        let path = |node: NodeIndex| system.graph[node].path();
        let votes = system.votes().map(|(port, required, channels)| Vote {
            port: &port.path,
            required: required.value,
            channels,
            origin: required.origin.to_string(),
        });
        let failures = system.failures.iter().map(|failure| FailureRow {
            name: &failure.name,
            scope: system.path(failure.scope),
            expression: failure.text.clone(),
            max_probability: failure.max_probability.as_ref().map(exact_text),
            mission_time: failure.mission_time.as_ref().map(|time| exact_text(time.seconds())),
            default: failure.is_default,
        });
        let parts = || system.parts().map(|(_, part)| part);
        Ok(Self {
            root: &system.root,
            shape,
            parts: parts().map(PartRow::new).collect(),
            flows: system
                .flows()?
                .into_iter()
                .map(|(from, to)| Flow { from: path(from), to: path(to) })
                .collect(),
            redundancy: votes.collect(),
            failures: failures.collect(),
            parts_without_rate: parts()
                .filter(|it| it.failure_rate.is_none())
                .map(|it| it.path.as_str())
                .collect(),
        })
    }

    fn text(&self, system: &System) -> String {
        let mut text = format!(
            "{}: {}, {}\n",
            self.root,
            counted(self.parts.len(), "part"),
            counted(self.flows.len(), "flow")
        );
        let assumed = self.failures.iter().any(|failure| failure.default);
        for (heading, table) in [
            ("Parts", self.parts_table()),
            ("Flows", self.flows_table()),
            ("Redundancy", self.redundancy_table()),
            (
                if assumed { "Failures (assumed, as the model defines none)" } else { "Failures" },
                failures_table(system),
            ),
        ] {
            if !table.is_empty() {
                text += &format!("\n{heading}\n\n{}", table.without_empty_columns().to_text());
            }
        }
        text.extend(self.shape.map(Shape::text));
        if !self.parts_without_rate.is_empty() {
            text += &format!(
                "\nMissing: the failure rate of {} of {}. `depm convert --to parts` writes a table to fill in.\n",
                self.parts_without_rate.len(),
                counted(self.parts.len(), "part"),
            );
        }
        text
    }

    fn parts_table(&self) -> Table {
        let mut table = Table::new([
            Column::text("Part"),
            Column::text("Block"),
            Column::number("Rate (FIT)"),
            Column::number("Frequency (Hz)"),
            Column::text("Class"),
            Column::text("Common cause"),
            Column::number("Beta"),
            Column::text("Values from"),
        ]);
        for part in &self.parts {
            let [rate, frequency, class, group, beta] =
                part.values().map(|(_, value, origin)| origin.map(|_| value));
            let others = [frequency, class, group, beta].map(Option::unwrap_or_default);
            let cells = [part.path, part.block, rate.unwrap_or("missing")].into_iter().chain(others);
            table.push(cells.chain([part.origins().as_str()]));
        }
        table
    }

    fn flows_table(&self) -> Table {
        let mut table = Table::new(["From", "To"].map(Column::text));
        self.flows.iter().for_each(|flow| table.push([flow.from, flow.to]));
        table
    }

    fn redundancy_table(&self) -> Table {
        let mut table = Table::new(["Port", "Required", "Value from"].map(Column::text));
        for vote in &self.redundancy {
            table.push([vote.port, &format!("{} of {}", vote.required, vote.channels), &vote.origin]);
        }
        table
    }
}

fn failures_table(system: &System) -> Table {
    let mut table = Table::new(["Failure", "Expression", "At most", "Mission time"].map(Column::text));
    for failure in &system.failures {
        table.push([
            failure.name.clone(),
            failure.text.clone(),
            failure.max_probability.as_ref().map(exact_text).unwrap_or_default(),
            failure.mission_time.as_ref().map(ToString::to_string).unwrap_or_default(),
        ]);
    }
    table
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

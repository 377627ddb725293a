//! The values of parts, ports and channels with their origins, in the columns that the attribute table gives them.

use depm_num::{exact_text, rounded_text};
use depm_render::{Column, Table};
use depm_system::attributes::{CLASS, FAILURE_RATE, FREQUENCY, REQUIRED};
use depm_system::{Owner, Shown, Spec, System, Value, Values};
use serde::{Serialize, Serializer};

use crate::values::column;

/// For a rate that has no finite decimal, as one from an MTBF may not.
const DIGITS: u32 = 30;

/// Things of one sort, with their values.
pub(super) struct Listing<'a> {
    /// For each column that names a thing: its field in JSON, and its heading in text.
    keys: &'static [(&'static str, &'static str)],
    attributes: Vec<&'static Spec>,
    rows: Vec<Row<'a>>,
}

struct Row<'a> {
    names: Vec<&'a str>,
    values: &'a Values,
    /// A part has a class even where none is given.
    class: Option<&'a str>,
}

impl<'a> Listing<'a> {
    pub(super) fn of_parts(system: &'a System) -> Self {
        let rows = system.parts().map(|(_, part)| Row {
            names: vec![&part.path, &part.block],
            values: &part.values,
            class: Some(part.class_name()),
        });
        Self {
            keys: &[("path", "Part"), ("block", "Block")],
            attributes: system.shown(Owner::Part),
            rows: rows.collect(),
        }
    }

    /// The ports with a value besides `required`, which is shown with the redundancy.
    pub(super) fn of_ports(system: &'a System) -> Self {
        let ports = system.ports().map(|(_, port)| ([port.path.as_str()], &port.values));
        Self::besides(&REQUIRED, system.shown(Owner::Port), &[("path", "Port")], ports)
    }

    /// The channels with a value besides the frequency, which is shown on the part that they leave.
    pub(super) fn of_channels(system: &'a System) -> Self {
        let edges = system.graph.raw_edges().iter();
        let channels = edges.map(|edge| {
            ([edge.source(), edge.target()].map(|it| system.graph[it].path()), &edge.weight.values)
        });
        Self::besides(&FREQUENCY, system.shown(Owner::Flow), &[("from", "From"), ("to", "To")], channels)
    }

    fn besides<const N: usize>(
        shown_elsewhere: &Spec,
        mut attributes: Vec<&'static Spec>,
        keys: &'static [(&'static str, &'static str); N],
        all: impl Iterator<Item = ([&'a str; N], &'a Values)>,
    ) -> Self {
        attributes.retain(|&attribute| attribute != shown_elsewhere);
        let valued = all.filter(|(_, values)| attributes.iter().any(|attribute| values.has(attribute)));
        let rows = valued.map(|(names, values)| Row { names: names.into(), values, class: None }).collect();
        Self { keys, attributes, rows }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub(super) fn table(&self) -> Table {
        let names = self.keys.iter().map(|(_, heading)| Column::text(*heading));
        let values = self.attributes.iter().map(|attribute| column(attribute, attribute.label));
        let mut table = Table::new(names.chain(values).chain([Column::text("Values from")]));
        for row in &self.rows {
            let values = self.attributes.iter().map(|&attribute| match row.values.given(attribute) {
                Some(given) => cell(&given.value),
                None if *attribute == *FAILURE_RATE => "missing".to_owned(),
                None => String::new(),
            });
            table.push(row.names().chain(values).chain([origins(row.values, &self.attributes)]));
        }
        table
    }

    /// It can be read back as a parts table.
    pub(super) fn to_csv(&self) -> String {
        // The usual columns come first, so that none of them moves in a model that has others.
        let (usual, others): (Vec<&Spec>, Vec<&Spec>) =
            self.attributes.iter().partition(|it| it.shown == Shown::Always);
        let groups = [usual, others];
        let columns = groups.iter().flat_map(|group| {
            let origins =
                group.iter().map(|attribute| Column::text(format!("origin_of_{}", attribute.short)));
            group.iter().map(|attribute| column(attribute, attribute.column)).chain(origins)
        });
        let names = self.keys.iter().map(|(_, heading)| Column::text(heading.to_lowercase()));
        let mut table = Table::new(names.chain(columns));
        for row in &self.rows {
            let cells = groups.iter().flat_map(|group| {
                let values = group.iter().map(|attribute| row.value(attribute, cell));
                values.chain(group.iter().map(|attribute| origin(row.values, attribute)))
            });
            table.push(row.names().chain(cells.map(Option::unwrap_or_default)));
        }
        table.to_csv()
    }
}

impl Row<'_> {
    fn names(&self) -> impl Iterator<Item = String> {
        self.names.iter().map(|&name| name.to_owned())
    }

    fn value<T: for<'a> From<&'a str>>(&self, attribute: &Spec, write: impl Fn(&Value) -> T) -> Option<T> {
        let given = self.values.given(attribute).map(|given| write(&given.value));
        given.or_else(|| self.class.filter(|_| *attribute == *CLASS).map(T::from))
    }
}

impl Serialize for Listing<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Object {
            #[serde(flatten)]
            names: Fields,
            #[serde(flatten)]
            values: Fields,
            origins: Fields,
        }
        serializer.collect_seq(self.rows.iter().map(|row| Object {
            names: Fields(
                self.keys.iter().zip(&row.names).map(|(key, &name)| (key.0, name.into())).collect(),
            ),
            values: Fields::new(&self.attributes, |attribute| row.value(attribute, |it| field(it, cell))),
            origins: Fields::new(&self.attributes, |attribute| origin(row.values, attribute)),
        }))
    }
}

/// The fields of a JSON object, in order.
pub(super) struct Fields(Vec<(&'static str, serde_json::Value)>);

impl Fields {
    pub(super) fn new<T: Into<serde_json::Value>>(
        attributes: &[&Spec],
        field: impl Fn(&Spec) -> Option<T>,
    ) -> Self {
        Self(attributes.iter().map(|attribute| (attribute.column, field(attribute).into())).collect())
    }
}

impl Serialize for Fields {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

/// For text and CSV, where a duration has its unit.
fn cell(value: &Value) -> String {
    match value {
        Value::Number(number) => rounded_text(number, DIGITS),
        other => other.to_string(),
    }
}

/// For JSON, where a duration is in seconds.
pub(super) fn field(value: &Value, text: impl Fn(&Value) -> String) -> serde_json::Value {
    match value {
        Value::Count(count) => (*count).into(),
        Value::Duration(duration) => exact_text(duration.seconds()).into(),
        Value::Number(_) | Value::Name(_) => text(value).into(),
    }
}

pub(super) fn origin(values: &Values, attribute: &Spec) -> Option<String> {
    values.given(attribute).map(|given| given.origin.to_string())
}

/// The one origin of all values, else that of each.
pub(super) fn origins(values: &Values, attributes: &[&Spec]) -> String {
    let given: Vec<_> = attributes.iter().filter_map(|attribute| values.given(attribute)).collect();
    match given.first() {
        Some(first) if given.iter().all(|it| it.origin == first.origin) => first.origin.to_string(),
        _ => {
            let each = given.iter().map(|it| format!("{}: {}", it.attribute.short, it.origin));
            each.collect::<Vec<_>>().join("; ")
        }
    }
}

//! The flows of a system with their origins, and the rules that shaped them.

use std::collections::BTreeSet;

use depm_render::{Column, Table};
use depm_source::Result;
use depm_system::{Selector, System};
use serde::Serialize;

#[derive(Serialize)]
pub(super) struct Flow<'a> {
    from: &'a str,
    to: &'a str,
    origin: String,
    /// Names by which a rule's `via` finds it.
    via: BTreeSet<&'a str>,
}

#[derive(Serialize)]
pub(crate) struct Rule<'a> {
    number: usize,
    from: Vec<&'a str>,
    to: Vec<&'a str>,
    via: Vec<&'a str>,
    passes: bool,
}

impl<'a> Flow<'a> {
    pub(super) fn all(system: &'a System) -> Result<Vec<Self>> {
        let flows = system.flows()?.into_iter().map(|flow| {
            let mut origins: Vec<String> = flow.carriers.iter().map(|it| it.origin.to_string()).collect();
            origins.dedup();
            Self {
                from: system.graph[flow.from].path(),
                to: system.graph[flow.to].path(),
                origin: origins.join("; "),
                via: flow.carriers.iter().flat_map(|it| &it.names).map(|name| &**name).collect(),
            }
        });
        Ok(flows.collect())
    }

    pub(super) fn table(flows: &[Self]) -> Table {
        let mut table = Table::new(["From", "To", "Origin", "Via"].map(Column::text));
        for Self { from, to, origin, via } in flows {
            table.push([from, to, origin.as_str(), &Vec::from_iter(via.iter().copied()).join(", ")]);
        }
        table
    }
}

impl<'a> Rule<'a> {
    pub(crate) fn all(system: &'a System) -> Vec<Self> {
        let texts = |selectors: &'a [Selector]| selectors.iter().map(|it| it.text.as_str()).collect();
        let rules = system.rules.iter().zip(1..).map(|(rule, number)| Self {
            number,
            from: texts(&rule.from),
            to: texts(&rule.to),
            via: texts(&rule.via),
            passes: rule.passes,
        });
        rules.collect()
    }

    pub(crate) fn table(rules: &[Self]) -> Table {
        let texts = ["Flows are", "From", "To", "Via"].map(Column::text);
        let mut table = Table::new([Column::number("Rule")].into_iter().chain(texts));
        for Self { number, from, to, via, passes } in rules {
            let first = [number.to_string(), if *passes { "added" } else { "cut" }.to_owned()];
            table.push(first.into_iter().chain([from, to, via].map(|names| names.join(", "))));
        }
        table
    }
}

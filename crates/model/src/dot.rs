//! The model as a Graphviz graph, with one cluster for each level.

use depm_num::exact_text;

use crate::{Depm, Element, Level, Meaning, Scope};

impl Depm {
    /// Control flow is black, data and their flow are blue, and failures are red.
    pub fn to_dot(&self) -> String {
        let mut lines =
            vec!["digraph depm {".to_owned(), "  node [shape=box, fontname=\"Helvetica\"];".to_owned()];
        for (number, (host, level)) in self.depth_first().into_iter().enumerate() {
            lines.push(format!("  subgraph cluster_{number} {{"));
            lines.push(format!(
                "    label={};",
                label([host.map_or("top level", |host| &host.name).to_owned()])
            ));
            lines.extend(statements(number, level).into_iter().map(|statement| format!("    {statement};")));
            lines.push("  }".to_owned());
        }
        lines.join("\n") + "\n}\n"
    }
}

fn statements(number: usize, level: &Level) -> Vec<String> {
    let id = |kind: char, index: usize| format!("{kind}{number}_{index}");
    let mut all = Vec::new();
    for (index, element) in level.elements.iter().enumerate() {
        let (this, text) = (id('e', index), element_label(element));
        let style = if index == level.initial.index() { "rounded,bold" } else { "rounded" };
        let outlines = if element.sub_model.is_some() { ", peripheries=2" } else { "" };
        all.push(format!("{this} [label={text}, style=\"{style}\"{outlines}]"));
        all.extend(element.successors.iter().map(|next| format!("{this} -> {}", id('e', next.index()))));
        all.extend(element.inputs.iter().map(|it| format!("{} -> {this} [color=blue]", id('d', it.index()))));
        all.extend(
            element.outputs.iter().map(|it| format!("{this} -> {} [color=blue]", id('d', it.index()))),
        );
    }
    for (index, datum) in level.data.iter().enumerate() {
        let values = (!datum.has_default_values()).then(|| datum.listed_values());
        let text = label(std::iter::once(datum.name.to_string()).chain(values));
        all.push(format!("{} [label={text}, color=blue]", id('d', index)));
    }
    let scope = Scope::new(level);
    for (index, failure) in level.failures.iter().enumerate() {
        let (this, text) = (id('f', index), label([failure.name.clone(), failure.condition.to_string()]));
        all.push(format!("{this} [label={text}, shape=note, color=red]"));
        let mut named = std::collections::BTreeSet::new();
        failure.condition.for_each_name(&mut |name, _| match scope.meaning(name) {
            Some(Meaning::Datum(datum)) => _ = named.insert(id('d', datum.index())),
            Some(Meaning::Element(element)) => _ = named.insert(id('e', element.index())),
            _ => {}
        });
        all.extend(named.iter().map(|node| format!("{node} -> {this} [color=red, style=dashed]")));
    }
    all
}

fn element_label(element: &Element) -> String {
    let time = (element.sub_model.is_none() && element.time != 0)
        .then(|| format!("{} s", exact_text(&element.time)));
    let repetitions = (element.repetitions > 1).then(|| format!("{} times", element.repetitions));
    label([Some(element.name.to_string()), time, repetitions].into_iter().flatten())
}

fn label(lines: impl IntoIterator<Item = String>) -> String {
    // Graphviz reads entities even in a plain string.
    let escape = |line: String| {
        line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace(char::is_control, " ")
    };
    format!("\"{}\"", lines.into_iter().map(escape).collect::<Vec<_>>().join("\\n"))
}

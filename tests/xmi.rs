//! What real exports hold, each in a model of a few lines. Every id is its element's name.

mod audit;
mod files;
mod flows;
mod hardware;
mod parts;
mod votes;

use depm_source::{Diagnostics, Severity, Source};
use depm_system::{Options, System};

use crate::support::{assert_digits, depm_in, scratch};

fn class(name: &str, features: &[&str]) -> String {
    classifier("Class", name, features)
}

fn classifier(metaclass: &str, name: &str, features: &[&str]) -> String {
    let features = features.concat();
    format!(
        "<packagedElement xmi:type='uml:{metaclass}' xmi:id='{name}' name='{name}'>{features}</packagedElement>\n"
    )
}

fn property(name: &str, attributes: &str, inner: &str) -> String {
    format!("<ownedAttribute xmi:id='{name}' name='{name}' {attributes}>{inner}</ownedAttribute>\n")
}

fn part(name: &str, kind: &str) -> String {
    parts(name, kind, 1, "")
}

fn parts(name: &str, kind: &str, count: usize, attributes: &str) -> String {
    property(name, &format!("type='{kind}' aggregation='composite' {attributes}"), &bounds(count, count))
}

fn bounds(lower: usize, upper: impl std::fmt::Display) -> String {
    format!("<lowerValue value='{lower}'/><upperValue value='{upper}'/>")
}

fn port(name: &str, attributes: &str) -> String {
    property(name, &format!("xmi:type='uml:Port' {attributes}"), "")
}

fn general(name: &str) -> String {
    format!("<generalization general='{name}'/>")
}

fn wire(ends: [&str; 2]) -> String {
    connector("", ends)
}

/// Each end is `role` or `part.role`.
fn connector(attributes: &str, ends: [&str; 2]) -> String {
    let end = |end: &str| match end.split_once('.') {
        Some((part, role)) => format!("<end partWithPort='{part}' role='{role}'/>"),
        None => format!("<end role='{end}'/>"),
    };
    format!("<ownedConnector {attributes}>{}</ownedConnector>\n", ends.map(end).concat())
}

fn applied(stereotype: &str, base: &str, tags: &str) -> String {
    format!("<{stereotype} base_Element='{base}' {tags}/>\n")
}

fn directed(port: &str, direction: &str) -> String {
    applied("SysML:FlowPort", port, &format!("direction='{direction}'"))
}

fn rate(base: &str, fit: u32) -> String {
    applied("UDP:Component", base, &format!("failureRate='{fit}'"))
}

struct Model(String);

fn model(elements: &[&str]) -> Model {
    Model(format!("<xmi:XMI><uml:Model>\n{}</uml:Model></xmi:XMI>", elements.concat()))
}

struct Read {
    system: System,
    messages: Diagnostics,
}

impl Model {
    fn try_read(&self) -> Result<Read, Diagnostics> {
        let mut messages = Diagnostics::new();
        let system =
            depm_sysml::read_source(&Source::new("model", &self.0), &Options::default(), &mut messages)?;
        for message in messages.iter() {
            assert!(message.kind.is_some() && !message.message.contains("``"), "{}", message.message);
        }
        Ok(Read { system, messages })
    }

    #[track_caller]
    fn read(&self) -> Read {
        self.try_read().unwrap_or_else(|errors| panic!("{errors}"))
    }

    /// Asserts the probability that `failure` has held within 1000 h.
    #[track_caller]
    fn fails_with(&self, failure: &str, expected: f64) {
        self.fails_given(None, failure, expected);
    }

    /// The same with a parts table of one `row`, which holds a name and a rate.
    #[track_caller]
    fn fails_given(&self, row: Option<&str>, failure: &str, expected: f64) {
        let table = format!("part,failure_rate_fit\n{}\n", row.unwrap_or_default());
        let folder = scratch(&[("model.uml", &self.0), ("parts.csv", &table)]);
        let failure = format!("Lost={failure}");
        let mut arguments =
            vec!["analyze", "model.uml", "--time", "1000h", "--failure", &failure, "--format", "json"];
        arguments.extend(row.map(|_| "--parts=parts.csv"));
        let json = depm_in(folder.path(), &arguments).json();
        assert_digits(&json["results"][0]["value"], &format!("{expected:e}"), 5);
    }
}

/// The probability that parts in series, whose rates add up to `fit`, fail within 1000 h.
fn in_series(fit: u32) -> f64 {
    -(-f64::from(fit) * 1e-6).exp_m1()
}

impl Read {
    fn parts(&self) -> Vec<&str> {
        self.system.parts().map(|(_, part)| part.path.as_str()).collect()
    }

    fn flows(&self) -> Vec<String> {
        let (graph, flows) = (&self.system.graph, self.system.flows().unwrap());
        flows.iter().map(|flow| format!("{} > {}", graph[flow.from].path(), graph[flow.to].path())).collect()
    }

    /// Asserts that there is one warning for each of the `texts`, which holds it, and no other.
    #[track_caller]
    fn warns(self, texts: &[&str]) -> Self {
        let warnings = self.messages.iter().filter(|it| it.severity == Severity::Warning);
        let warnings: Vec<&str> = warnings.map(|it| it.message.as_str()).collect();
        let are_there = texts.iter().all(|text| warnings.iter().any(|it| it.contains(text)));
        assert!(are_there && warnings.len() == texts.len(), "{warnings:#?}");
        self
    }
}

//! Small flat systems, written out as Papyrus would, and what they mean by brute force.

use depm_num::parse_decimal;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rug::Float;
use rug::ops::Pow;
use serde_json::Value;

use crate::support::{Run, depm_in, scratch};

pub(crate) const BITS: u32 = 400;

#[derive(Clone, Debug, Default)]
pub(crate) struct Part {
    pub name: String,
    /// The attributes of its `Component`.
    pub tags: Vec<(&'static str, String)>,
    pub needs: Vec<String>,
    /// How many of which parts its redundant port requires.
    pub vote: Option<(usize, Vec<String>)>,
}

pub(crate) fn part(name: &str, fit: &str) -> Part {
    Part { name: name.to_owned(), ..Part::default() }.tag("failureRate", fit)
}

impl Part {
    pub(crate) fn tag(mut self, name: &'static str, value: &str) -> Self {
        self.tags.retain(|tag| tag.0 != name);
        self.tags.extend((!value.is_empty()).then(|| (name, value.to_owned())));
        self
    }

    pub(crate) fn at(self, hertz: &str) -> Self {
        self.tag("updateFrequency", hertz)
    }

    pub(crate) fn needing(self, sources: &[&str]) -> Self {
        Self { needs: sources.iter().map(|it| it.to_string()).collect(), ..self }
    }

    pub(crate) fn voting(self, required: usize, sources: &[&str]) -> Self {
        Self { vote: Some((required, sources.iter().map(|it| it.to_string()).collect())), ..self }
    }

    pub(crate) fn value(&self, name: &str) -> Option<&str> {
        self.tags.iter().find(|tag| tag.0 == name).map(|tag| tag.1.as_str())
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Sketch {
    pub parts: Vec<Part>,
    /// Each one's name, expression, and the attributes of its `Failure`.
    pub failures: Vec<[String; 3]>,
}

impl Sketch {
    pub(crate) fn new(parts: impl IntoIterator<Item = Part>, failure: &str) -> Self {
        Self { parts: parts.into_iter().collect(), failures: Vec::new() }.failure("Lost", failure, "")
    }

    pub(crate) fn failure(mut self, name: &str, expression: &str, attributes: &str) -> Self {
        self.failures.push([name, expression, attributes].map(String::from));
        self
    }

    /// `arrange` may put each list of siblings in another order.
    pub(crate) fn xmi_arranged(&self, arrange: &mut dyn FnMut(&mut Vec<String>)) -> String {
        let mut joined = |mut items: Vec<String>| {
            arrange(&mut items);
            items.join("\n")
        };
        let (mut members, mut blocks, mut stereotypes) = (Vec::new(), Vec::new(), Vec::new());
        for Part { name, tags, needs, vote } in &self.parts {
            members.push(format!(r#"<ownedAttribute xmi:type="uml:Property" xmi:id="{name}" name="{name}" type="B{name}" aggregation="composite"/>"#));
            let tags: String = tags.iter().map(|(tag, value)| format!(r#" {tag}="{value}""#)).collect();
            stereotypes.push(format!(r#"<UDP:Component xmi:id="C{name}" base_Class="B{name}"{tags}/>"#));
            let (mut ports, voters) = (Vec::new(), vote.as_ref().map_or(&[][..], |vote| &vote.1));
            for (port, direction, sources) in
                [("out", "out", &[][..]), ("need", "in", needs), ("vote", "in", voters)]
            {
                ports.push(format!(
                    r#"<ownedAttribute xmi:type="uml:Port" xmi:id="{name}.{port}" name="{port}"/>"#
                ));
                stereotypes.push(format!(r#"<Ports:FlowPort xmi:id="F{name}.{port}" base_Port="{name}.{port}" direction="{direction}"/>"#));
                for (index, source) in sources.iter().enumerate() {
                    let end = |(part, port)| format!(r#"<end partWithPort="{part}" role="{part}.{port}"/>"#);
                    let ends = joined([(source, "out"), (name, port)].map(end).to_vec());
                    members.push(format!(
                        r#"<ownedConnector xmi:id="{name}.{port}.{index}">{ends}</ownedConnector>"#
                    ));
                }
            }
            if let Some((required, _)) = vote {
                stereotypes.push(format!(
                    r#"<UDP:Redundancy xmi:id="R{name}" base_Port="{name}.vote" required="{required}"/>"#
                ));
            }
            blocks.push(format!("<packagedElement xmi:type=\"uml:Class\" xmi:id=\"B{name}\" name=\"{}\">\n{}\n</packagedElement>", name.to_uppercase(), joined(ports)));
        }
        for [name, expression, attributes] in &self.failures {
            let body = format!(
                "<specification xmi:type=\"uml:OpaqueExpression\">\n<body>{}</body>\n</specification>",
                expression.replace('&', "&amp;")
            );
            members.push(format!(
                r#"<ownedRule xmi:type="uml:Constraint" xmi:id="K{name}" name="{name}">{body}</ownedRule>"#
            ));
            stereotypes
                .push(format!(r#"<UDP:Failure xmi:id="X{name}" base_Constraint="K{name}" {attributes}/>"#));
        }
        blocks.push(format!(
            "<packagedElement xmi:type=\"uml:Class\" xmi:id=\"Root\" name=\"Root\">\n{}\n</packagedElement>",
            joined(members)
        ));
        stereotypes
            .push(format!("<uml:Model xmi:id=\"Model\" name=\"Model\">\n{}\n</uml:Model>", joined(blocks)));
        let namespaces = r#"xmlns:xmi="http://www.omg.org/spec/XMI/20131001" xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML"
  xmlns:Ports="http://www.eclipse.org/papyrus/sysml/1.6/SysML/DeprecatedElements" xmlns:UDP="http:///schemas/UDP/1""#;
        format!("<xmi:XMI {namespaces}>\n{}\n</xmi:XMI>\n", joined(stereotypes))
    }

    pub(crate) fn xmi(&self) -> String {
        self.xmi_arranged(&mut |_| {})
    }

    /// Runs a subcommand on this system.
    pub(crate) fn run(&self, command: &str, arguments: &[&str]) -> Run {
        depm_in(scratch(&[("model.uml", &self.xmi())]).path(), &[&[command, "model.uml"], arguments].concat())
    }

    pub(crate) fn results(&self, command: &str, arguments: &[&str]) -> Vec<Value> {
        let json = self.run(command, &[arguments, &["--format", "json", "--digits", "32"]].concat()).json();
        json["results"].as_array().unwrap().clone()
    }

    /// The parts that end up in error once those in the set `faulty` have failed.
    pub(crate) fn spread(&self, faulty: u32) -> u32 {
        (0..self.parts.len()).fold(faulty, |in_error, _| {
            let is_bad = |name: &&String| {
                in_error >> self.parts.iter().position(|it| it.name == **name).unwrap() & 1 == 1
            };
            let goes_bad = |part: &Part| {
                let outvoted = |(required, sources): &(usize, Vec<String>)| {
                    sources.iter().filter(|it| !is_bad(it)).count() < *required
                };
                part.needs.iter().any(|it| is_bad(&it)) || part.vote.as_ref().is_some_and(outvoted)
            };
            self.parts
                .iter()
                .enumerate()
                .fold(in_error, |set, (index, part)| set | u32::from(goes_bad(part)) << index)
        })
    }

    /// An analog part runs with the fastest.
    fn hertz(&self, part: &Part) -> u32 {
        let given = |part: &Part| part.value("updateFrequency").map(|it| it.parse::<u32>().unwrap());
        given(part).or(self.parts.iter().filter_map(given).max()).unwrap_or(1)
    }

    /// Each part's chance of a fault in `seconds`, which must be whole cycles of whole ratios.
    pub(crate) fn chances(&self, seconds: u32) -> Vec<Float> {
        let whole =
            |part: &Part| no_fault(part.value("failureRate").unwrap_or("0"), self.hertz(part), seconds);
        self.parts.iter().map(|part| 1 - whole(part)).collect()
    }
}

/// The chance that a part runs for `seconds` without a fault.
pub(crate) fn no_fault(fit: &str, hertz: u32, seconds: u32) -> Float {
    let fault = parse_decimal(fit).unwrap() / hertz / 3_600_000_000_000u64;
    Float::with_val(BITS, 1u32 - fault).pow(rug::Integer::from(hertz) * seconds)
}

/// The probability that the set of faulty parts passes `test`.
pub(crate) fn probability_of(chances: &[Float], test: impl Fn(u32) -> bool) -> Float {
    let weight = |set: u32| {
        let factors = chances
            .iter()
            .enumerate()
            .map(|(at, it)| if set >> at & 1 == 1 { it.clone() } else { 1 - it.clone() });
        factors.fold(Float::with_val(BITS, 1), |product, factor| product * factor)
    };
    (0..1 << chances.len()).filter(|&set| test(set)).fold(Float::new(BITS), |sum, set| sum + weight(set))
}

#[track_caller]
pub(crate) fn assert_close(value: &Value, expected: &Float) {
    if expected.is_normal() {
        crate::support::assert_digits(value, &expected.to_string_radix(10, Some(60)), 30);
    } else {
        assert_eq!(value, if expected.is_zero() { "0" } else { "inf" });
    }
}

/// What [`tangles`] calls a failure, on a set of parts in error.
pub(crate) fn is_lost(in_error: u32) -> bool {
    in_error & 1 == 1 && in_error & 0b110 != 0
}

/// Five parts at three rates, wired at random, so with loops. A fault is likely enough for its timing to show.
pub(crate) fn tangles() -> impl Strategy<Value = Sketch> {
    const NAMES: [&str; 5] = ["p0", "p1", "p2", "p3", "p4"];
    let others = |count| prop::collection::vec(1..NAMES.len(), count);
    let plan = (
        0..9u32,
        prop::sample::select(&["", "1", "2", "6"]),
        others(0..2),
        prop::option::weighted(0.6, (1..3usize, others(2..4))),
    );
    prop::collection::vec(plan, NAMES.len()).prop_map(|plans| {
        let parts = plans.into_iter().enumerate().map(|(index, (rate, hertz, needs, vote))| {
            let named = |offsets: Vec<usize>| {
                offsets.iter().map(|it| NAMES[(index + it) % NAMES.len()]).collect::<Vec<_>>()
            };
            let part = part(NAMES[index], &format!("{}e10", 3 * rate)).at(hertz).needing(&named(needs));
            vote.into_iter().fold(part, |part, (required, sources)| part.voting(required, &named(sources)))
        });
        Sketch::new(parts, "p0 & (p1 = error | p2 != ok)")
    })
}

/// [`tangles`] in which some parts fail in every execution.
pub(crate) fn tangles_with_certain_faults() -> impl Strategy<Value = Sketch> {
    (tangles(), prop::collection::vec(0..5usize, 0..3)).prop_map(|(mut sketch, certain)| {
        for index in certain {
            let hertz = sketch.hertz(&sketch.parts[index]);
            sketch.parts[index] =
                sketch.parts[index].clone().tag("failureRate", &format!("{}e11", 36 * hertz));
        }
        sketch
    })
}

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Default::default()
    }
}

//! What OpenErrorPro's loader and checker demand of a file, judged on its text as that tool does.

use std::collections::{BTreeMap, BTreeSet};

use depm_source::Source;
use depm_source::xml::{Document, Element as Tag};

/// The last two are not checked there, but clash with what it generates.
const RESERVED: &str = "A C E F G I P R S U W X Pmax Pmin Rmax Rmin bool clock const ctmc double dtmc endinit \
    endinvariant endmodule endrewards endsystem false filter floor formula func global init int invariant label log \
    max mdp min mod module nondeterministic pow prob probabilistic pta rate rewards stochastic stop system true cf step";
const FUNCTIONS: [&str; 6] = ["floor", "log", "max", "min", "mod", "pow"];

type Names<'a> = BTreeSet<&'a str>;

fn value<'a>(tag: Tag<'a>, attribute: &str) -> Option<&'a str> {
    tag.attribute(attribute).map(|it| it.value())
}

fn name(tag: Tag<'_>) -> &str {
    value(tag, "name").unwrap()
}

fn children<'a>(tag: Tag<'a>, kind: &str) -> Vec<Tag<'a>> {
    tag.children().filter(|it| it.name() == kind).collect()
}

fn is_integer(word: &str) -> bool {
    word.bytes().all(|it| it.is_ascii_digit())
}

fn is_name(word: &str) -> bool {
    word.starts_with(|it: char| !it.is_ascii_digit())
        && word.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
        && !RESERVED.split_whitespace().any(|it| it == word)
}

/// The words of a text, but for known functions and the pieces of numbers such as `1.5e-7`.
fn words(text: &str) -> Vec<&str> {
    let is_number = |word: &str| word != "e" && is_integer(word.strip_suffix('e').unwrap_or(word));
    let words = text.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
    words.filter(|word| !is_number(word) && !FUNCTIONS.contains(word)).collect()
}

struct Level<'a> {
    tag: Tag<'a>,
    elements: Vec<Tag<'a>>,
    values: BTreeMap<&'a str, Vec<&'a str>>,
    /// Control flow and data flow, each as (from, to).
    arcs: Vec<(&'a str, &'a str)>,
}

impl<'a> Level<'a> {
    fn new(tag: Tag<'a>) -> Self {
        let values =
            |datum| value(datum, "values").unwrap_or("ok, error").split(',').map(str::trim).collect();
        let arcs = ["control_flow", "data_flow"].into_iter().flat_map(|kind| children(tag, kind));
        Self {
            tag,
            elements: children(tag, "element"),
            values: children(tag, "data").into_iter().map(|datum| (name(datum), values(datum))).collect(),
            arcs: arcs.map(|arc| (value(arc, "from").unwrap(), value(arc, "to").unwrap())).collect(),
        }
    }

    /// What leads to `element`: its inputs if `is_datum`, else its predecessors.
    fn before(&self, element: &str, is_datum: bool) -> Names<'a> {
        let sources = self.arcs.iter().filter(|arc| arc.1 == element).map(|arc| arc.0);
        sources.filter(|it| self.values.contains_key(it) == is_datum).collect()
    }

    fn after(&self, element: &str, is_datum: bool) -> Names<'a> {
        let targets = self.arcs.iter().filter(|arc| arc.0 == element).map(|arc| arc.1);
        targets.filter(|it| self.values.contains_key(it) == is_datum).collect()
    }

    fn with_values(&self, data: &Names<'a>) -> Names<'a> {
        data.iter().flat_map(|datum| self.values[datum].iter().chain([datum])).copied().collect()
    }
}

#[derive(Default)]
struct Objections(Vec<String>);

/// Each rule that the file breaks, with the name that breaks it.
pub(crate) fn objections(xml: &str) -> Vec<String> {
    let document = Document::parse(&Source::new("export.xml", xml)).unwrap();
    let levels: Vec<Level<'_>> = children(document.root(), "model").into_iter().map(Level::new).collect();
    let (mut found, mut hosts) = (Objections::default(), Names::new());
    for level in &levels {
        found.declarations(level);
        for &element in &level.elements {
            found.element(level, element);
            found.control(level, element);
            found.propagation(level, element);
            if value(element, "compound") == Some("True") {
                found.require(
                    hosts.insert(name(element)),
                    "a host's name is unique in the file",
                    name(element),
                );
                let sub_model = levels.iter().find(|it| value(it.tag, "host") == Some(name(element)));
                found.sub_model(level, name(element), sub_model.unwrap());
            }
        }
    }
    found.0
}

impl Objections {
    fn require(&mut self, holds: bool, rule: &str, name: &str) {
        self.0.extend((!holds).then(|| format!("{rule}: {name}")));
    }

    fn declarations(&mut self, level: &Level<'_>) {
        let mut names = Names::new();
        for tag in ["element", "data", "failure"].into_iter().flat_map(|kind| children(level.tag, kind)) {
            self.require(is_name(name(tag)), "a name is a free PRISM identifier", name(tag));
            self.require(names.insert(name(tag)), "a name is used once in its model", name(tag));
        }
        for value in level.values.values().flatten() {
            let is_fine =
                value.parse::<u32>().map_or(is_name(value) && !names.contains(value), |it| it <= 1000);
            self.require(is_fine, "a value is a name of its own, or from 0 to 1000", value);
        }
        let is_distinct = level.arcs.iter().collect::<BTreeSet<_>>().len() == level.arcs.len();
        self.require(
            is_distinct && value(level.tag, "initial_element").is_some(),
            "arcs and a start",
            "model",
        );
        let mut known = level.with_values(&level.values.keys().copied().collect());
        known.extend(level.elements.iter().map(|&it| name(it)).chain(["true", "cf"]));
        for failure in children(level.tag, "failure") {
            for word in words(failure.text().text()) {
                self.require(known.contains(word), "a failure uses known words", word);
            }
        }
    }

    fn element(&mut self, level: &Level<'_>, element: Tag<'_>) {
        let name = name(element);
        self.require(
            value(element, "time").is_none_or(|it| it.parse::<f64>().is_ok()),
            "a time is a float",
            name,
        );
        self.require(value(element, "repetitions").is_none_or(is_integer), "repetitions are digits", name);
        let is_entered =
            value(level.tag, "initial_element") == Some(name) || !level.before(name, false).is_empty();
        self.require(is_entered, "control flows into each element but the first", name);
    }

    fn control(&mut self, level: &Level<'_>, element: Tag<'_>) {
        let (name, commands) = (name(element), children(element, "cfc"));
        let (successors, known) = (level.after(name, false), level.with_values(&level.before(name, true)));
        let mut unnamed = successors.clone();
        for text in commands.iter().map(|it| it.text().text().to_owned()) {
            let mut words = words(&text);
            if words.contains(&"stop") {
                let has_end = level.elements.iter().any(|&it| level.after(self::name(it), false).is_empty());
                self.require(has_end, "`stop` exists only where an element has no successor", name);
                words.retain(|it| *it != "stop");
            }
            self.require(words.starts_with(&["cf", name]), "a cfc starts with cf=NAME", name);
            self.require(
                words.last() != Some(&"cf") || successors.is_empty(),
                "a name follows the last cf",
                name,
            );
            self.require(
                text.matches(';').count() == 1 && !text.contains('['),
                "a cfc is one bare command",
                name,
            );
            for pair in words.windows(2).skip(1) {
                if pair[0] == "cf" && successors.contains(pair[1]) {
                    unnamed.remove(pair[1]);
                } else {
                    self.require(
                        pair[1] == "cf" || known.contains(pair[1]),
                        "a cfc follows its arcs",
                        pair[1],
                    );
                }
            }
        }
        self.require(commands.is_empty() || unnamed.is_empty(), "a cfc names each successor", name);
    }

    fn propagation(&mut self, level: &Level<'_>, element: Tag<'_>) {
        let name = name(element);
        let (read, written) =
            (level.with_values(&level.before(name, true)), level.with_values(&level.after(name, true)));
        for text in children(element, "epc").iter().map(|it| it.text().text().to_owned()) {
            self.require(
                text.matches(';').count() == 1 && !text.contains('['),
                "an epc is one bare command",
                name,
            );
            let (guard, updates) = text.split_once("->").unwrap();
            for word in words(guard) {
                self.require(word == "true" || read.contains(word), "a guard reads inputs", word);
            }
            for word in words(updates) {
                let is_known = word == "true" || read.contains(word) || written.contains(word);
                self.require(is_known, "an update uses inputs and outputs", word);
            }
        }
    }

    fn sub_model(&mut self, level: &Level<'_>, host: &str, sub_model: &Level<'_>) {
        for input in level.before(host, true) {
            self.require(
                sub_model.arcs.iter().any(|arc| arc.0 == input),
                "a sub-model reads each input",
                input,
            );
        }
        for output in level.after(host, true) {
            self.require(
                sub_model.arcs.iter().any(|arc| arc.1 == output),
                "a sub-model writes each output",
                output,
            );
        }
    }
}

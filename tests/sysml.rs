//! The SysML reader: a small model for each trait and each error, and the order of a file's elements.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use depm_source::xml::{Document, Element};
use depm_source::{Diagnostics, Source};
use depm_system::{Node, Options, Scope, System, Values, attributes};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::attributes::with_usual_attributes;
use crate::support::{REPOSITORY, assert_digits, depm, depm_in, scratch, snapshot};

pub(crate) fn data(name: &str) -> PathBuf {
    Path::new(REPOSITORY).join("tests/data/sysml").join(name)
}

pub(crate) fn file_names(folder: &str) -> Vec<String> {
    let paths = std::fs::read_dir(data(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut names: Vec<String> = paths
        .filter(|path| path.is_file())
        .map(|path| path.file_name().unwrap().display().to_string())
        .collect();
    names.sort();
    names
}

fn read(path: &Path) -> System {
    depm_sysml::read(path, &Options::default(), &mut Diagnostics::new()).unwrap()
}

/// Each node with its values and the sources of its channels, then the flows and the failures.
fn graph_text(system: &System) -> String {
    fn listed(values: &Values) -> String {
        let given = attributes::ALL.iter().filter_map(|attribute| values.given(attribute));
        given.map(|it| format!(" {}={} ({})", it.attribute.short, it.value, it.origin)).collect()
    }
    let graph = &system.graph;
    let mut text = String::new();
    for node in graph.node_indices() {
        text += &match &graph[node] {
            Node::Port(port) => format!("port {}{}", port.path, listed(&port.values)),
            Node::Part(part) => format!("part {}: {}{}", part.path, part.block, listed(&part.values)),
        };
        let channels = graph.raw_edges().iter().filter(|edge| edge.target() == node);
        let sources: Vec<&str> = channels.map(|edge| graph[edge.source()].path()).collect();
        writeln!(text, "{}{}", if sources.is_empty() { "" } else { " <- " }, sources.join(", ")).unwrap();
    }
    for depm_system::Flow { from, to, .. } in system.flows().unwrap() {
        writeln!(text, "flow {} -> {}", graph[from].path(), graph[to].path()).unwrap();
    }
    for failure in &system.failures {
        writeln!(text, "failure {} in `{}`: {}", failure.name, system.path(failure.scope), failure.text)
            .unwrap();
    }
    text
}

#[test]
fn each_trait() {
    for name in file_names("traits") {
        let run = depm_in(&data("traits"), &["inspect", &name, "--verbose"]);
        run.ok();
        snapshot("sysml/traits", &name, &(graph_text(&read(&data("traits").join(&name))) + &run.stderr));
    }
}

#[test]
fn each_error() {
    for name in file_names("errors") {
        let run = depm_in(&data("errors"), &["inspect", &name]);
        assert_eq!(run.status, if name == "too-many.uml" { 3 } else { 2 }, "{name}");
        snapshot("sysml/errors", &name, &with_usual_attributes(&run.stderr));
    }
}

#[test]
fn imufusion_has_the_shape_that_the_paper_gives() {
    let model = "samples/imufusion/imufusion.uml";
    let json = depm(&["inspect", model, "--format", "json"]).json();
    let column = |key: &str| {
        json["classes"].as_array().unwrap().iter().map(|it| it[key].as_u64().unwrap()).collect::<Vec<_>>()
    };
    assert_eq!((column("parts"), column("repetitions")), (vec![4, 12, 13], vec![1, 100, 1000]));
    assert_eq!((&json["top_level_elements"], &json["steps_per_hour"]), (&7.into(), &"252000".into()));
    snapshot("sysml", "imufusion-graph", &graph_text(&read(&Path::new(REPOSITORY).join(model))));
}

#[test]
fn inspect_in_each_format() {
    for format in ["text", "json", "csv"] {
        let run = depm_in(&data("traits"), &["inspect", "inheritance.uml", "--format", format]);
        snapshot("sysml", &format!("inspect-{format}"), run.ok());
    }
    snapshot("sysml", "inspect-without-rates", depm_in(&data("traits"), &["inspect", "failures.uml"]).ok());
}

#[test]
fn a_root_is_chosen_by_name() {
    let run = |root| depm_in(&data("errors"), &["inspect", "roots.uml", "--root", root, "--format", "json"]);
    for (root, parts) in [("Large", 6), ("Model::Pair", 2), ("Small", 2), ("Small#2", 1)] {
        assert_eq!(run(root).json()["parts"].as_array().unwrap().len(), parts, "{root}");
    }
    assert!(run("large").stderr.contains("did you mean `Large`?"));
    assert!(run("Unit").stderr.contains("has no parts"));
}

#[test]
fn odd_names_stay_apart_in_failures_and_exports() {
    // Seven parts of 1000 FIT have all failed after 1000 h: (1 - (1 - 1e-6/3600)^3600000)^7.
    let expected = "9.965064094764e-22";
    let folder = scratch(&[]);
    let model = data("traits/names.uml").display().to_string();
    for form in ["depm", "prism", "dot", "json", "mef", "svg"] {
        depm_in(folder.path(), &["convert", &model, "--to", form, "-o", form]).ok();
    }
    for model in [&model, "depm"] {
        let arguments = ["analyze", model, "--time", "1000h", "--digits", "12", "--format", "json"];
        assert_digits(&depm_in(folder.path(), &arguments).json()["results"][0]["value"], expected, 9);
    }
}

#[test]
fn the_spacecraft_has_the_reliability_of_its_block_diagram() {
    // One minus the product of the k-of-n reliabilities in the sample's README, in continuous time.
    let run = depm(&[
        "analyze",
        "samples/spacecraft/spacecraft.uml",
        "--failure",
        "LossOfMission",
        "--digits",
        "9",
        "--format",
        "json",
    ]);
    assert_digits(&run.json()["results"][0]["value"], "0.2015783463", 8);
}

#[test]
fn every_path_that_is_suggested_can_be_looked_up() {
    let system = read(&data("traits/names.uml"));
    let mut found = Vec::new();
    for path in system.paths(Scope::ROOT) {
        let text = depm_source::Excerpt::whole(&Source::new("path", &path));
        let names = match &depm_lang::Expr::parse(&text, depm_lang::Dialect::Failure).unwrap().kind {
            depm_lang::ExprKind::Path(names) => names.clone(),
            _ => vec![path.clone()],
        };
        found.extend(system.lookup(Scope::ROOT, &names).unwrap());
    }
    found.sort();
    found.dedup();
    assert_eq!(found.len(), system.parts().count());
}

/// The element with the children of each element in an order drawn from `keys`.
fn shuffled(element: Element<'_>, keys: &[u32]) -> String {
    let tag = element.span().text().to_owned();
    if tag.ends_with("/>") {
        return tag;
    }
    let mut children: Vec<Element<'_>> = element.children().collect();
    children.sort_by_key(|child| keys[child.index() as usize % keys.len()]);
    let inner: String = children.into_iter().map(|child| shuffled(child, keys)).collect();
    format!("{tag}{}{inner}</{}>", element.text().whole_span().text(), element.name())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4), cases: 6, failure_persistence: None, ..Default::default() })]
    #[test]
    fn the_order_of_elements_changes_nothing(keys in prop::collection::vec(any::<u32>(), 97)) {
        // Repeated names are numbered in the file's order, and the others need more than one text.
        let is_comparable = |name: &String| name.ends_with(".uml") && !["names.uml", "split.uml", "own-stereotype.uml"].contains(&name.as_str());
        let traits = file_names("traits").into_iter().filter(is_comparable).map(|name| data("traits").join(name));
        for path in traits.chain([Path::new(REPOSITORY).join("samples/hexacopter/hexacopter.uml")]) {
            let document = Document::parse(&Source::read(&path, &mut Diagnostics::new()).unwrap()).unwrap();
            let source = Source::new("shuffled", shuffled(document.root(), &keys));
            let system = depm_sysml::read_source(&source, &Options::default(), &mut Diagnostics::new()).unwrap();
            prop_assert_eq!(graph_text(&system), graph_text(&read(&path)));
        }
    }
}

#[test]
fn sizes_past_the_limits_are_refused() {
    let class = |id: usize, inner: String| {
        format!("<packagedElement xmi:type='uml:Class' xmi:id='c{id}' name='C{id}'>{inner}</packagedElement>")
    };
    let part = |id: &str, kind: usize, count: usize| {
        format!(
            "<ownedAttribute xmi:id='{id}' name='{id}' type='c{kind}' aggregation='composite'><upperValue value='{count}'/></ownedAttribute>"
        )
    };
    let nested = |depth, count| {
        (0..depth).map(|id| class(id, part(&format!("p{id}"), id + 1, count))).collect::<String>()
            + &class(depth, String::new())
    };
    let joined = part("a", 1, 3000)
        + &part("b", 1, 3000)
        + "<ownedConnector><end role='a'/><end role='b'/></ownedConnector>";
    for (body, limit) in [
        (nested(1001, 1), "levels of parts"),
        (nested(1, usize::MAX), "parts after expansion"),
        (class(0, joined) + &class(1, String::new()), "channels"),
    ] {
        let source = Source::new("large", format!("<uml:Model>{body}</uml:Model>"));
        let errors =
            depm_sysml::read_source(&source, &Options::default(), &mut Diagnostics::new()).unwrap_err();
        assert!(errors.reached_limit() && errors[0].message.contains(limit), "{errors}");
    }
}

//! What is said beside a model: groups, flow rules and failures.

mod analysis_file;
mod defaults;
mod groups;
mod random;
mod rules;
mod shaping;

use serde_json::Value;

use crate::plain::Plain;
use crate::support::{Run, depm_in, number, scratch};

const HEAD: &str = "format = 1\nmodel = \"model.uml\"\nparts = \"parts.csv\"\n";

/// A model with its table, and the rest of its analysis file.
#[derive(Clone)]
struct Case {
    xmi: String,
    table: String,
    rest: String,
}

impl Case {
    fn new(xmi: String, table: &str) -> Self {
        Self { xmi, table: table.to_owned(), rest: String::new() }
    }

    fn and(mut self, lines: &str) -> Self {
        self.rest += &format!("\n{lines}\n");
        self
    }

    /// `keys` are separated by semicolons.
    fn cut(self, keys: &str) -> Self {
        self.add(&format!("{keys}; passes = false"))
    }

    fn add(self, keys: &str) -> Self {
        self.and(&format!("[[flow]]\n{}", keys.replace("; ", "\n")))
    }

    fn folder(&self) -> tempfile::TempDir {
        let analysis = format!("{HEAD}{}", self.rest);
        scratch(&[("model.uml", &self.xmi), ("parts.csv", &self.table), ("analysis.toml", &analysis)])
    }

    fn run(&self, command: &str, arguments: &[&str]) -> Run {
        depm_in(self.folder().path(), &[&[command, "analysis.toml"], arguments].concat())
    }

    fn inspect(&self) -> Value {
        self.run("inspect", &["--format", "json"]).json()
    }

    fn flows(&self) -> Vec<String> {
        let flow = |it: &Value| format!("{}>{}", it["from"].as_str().unwrap(), it["to"].as_str().unwrap());
        self.inspect()["flows"].as_array().unwrap().iter().map(flow).collect()
    }

    fn analyze(&self, when: &str) -> Run {
        let failure = format!("Lost={when}");
        self.run(
            "analyze",
            &["--time", "100000h", "--digits", "9", "--format", "json", "--failure", &failure],
        )
    }

    #[track_caller]
    fn assert_lost(&self, when: &str, expected: f64) {
        assert_near(&self.analyze(when).json()["results"][0], expected);
    }

    #[track_caller]
    fn assert_refused(&self, words: &str) {
        let run = self.run("analyze", &[]);
        assert!(
            run.status == 2 && run.stderr.contains(words) && run.stderr.contains("help:"),
            "{}",
            run.stderr
        );
    }
}

/// The chance of a fault within the 100,000 hours of [`Case::analyze`].
fn q(fit: u32) -> f64 {
    -(-f64::from(fit) * 1e-4).exp_m1()
}

fn any(chances: &[f64]) -> f64 {
    1.0 - chances.iter().map(|chance| 1.0 - chance).product::<f64>()
}

/// A loop delays an error by a few of the mission's 3.6e8 cycles.
#[track_caller]
fn assert_near(row: &Value, expected: f64) {
    let found = number(&row["value"]).to_f64();
    assert!((found - expected).abs() <= 1e-6 * expected, "{} is {found}, not {expected}", row["failure"]);
}

/// Two batteries with a cross link, and a bus with two loads. No connector has a direction.
fn power() -> String {
    let parts =
        Plain::default().block("Power", "a:Battery b:Battery bus:Bus computer:Computer heater:Heater");
    let connectors =
        ["a b", "a bus", "b bus", "bus/out:Dc computer/in:Dc", "heater/pad:Heat computer/case:Heat strap"];
    connectors.iter().fold(parts, |model, connector| model.join("Power", connector)).xmi()
}

const POWER: &str =
    "part,failure_rate_fit,group,required\nBattery,2000,cells,1\nbus,50,,\ncomputer,1200,,\nheater,700,,\n";

/// Two sides of a converter and a processor, which both feed a harness.
fn sides() -> String {
    let model = Plain::default().block("Side", "converter:Converter cpu:Cpu");
    model.block("Avionics", "left:Side right:Side harness:Harness").xmi()
}

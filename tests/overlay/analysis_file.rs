use std::fs;

use super::*;
use crate::sketch::{Sketch, part};
use crate::support::snapshot;

const LOST: &str = "[[failure]]\nname = \"Lost\"\nwhen = \"sides | harness\"\nseverity = \"Critical\"\nmission_time = \"100000h\"";

fn case() -> Case {
    Case::new(sides(), "part,failure_rate_fit,group,required\nSide,2000,sides,1\nharness,50,,\n").and(LOST)
}

fn lost() -> f64 {
    any(&[q(2000).powi(2), q(50)])
}

#[test]
fn a_requirement_is_judged() {
    assert!((0.03..0.04).contains(&lost()));
    for (limit, status) in [("0.04", 0), ("3e-2", 1)] {
        let run = case()
            .and(&format!("max_probability = {limit}"))
            .run("analyze", &["--format", "json", "--digits", "9"]);
        assert_eq!(run.status, status, "{}", run.stderr);
        assert_near(&serde_json::from_str::<Value>(&run.stdout).unwrap()["results"][0], lost());
    }
}

#[test]
fn a_failure_with_no_when_adds_to_the_models() {
    let xmi = Sketch::new([part("a", "300")], "a")
        .failure("Other", "a", "maxProbability=\"1\" missionTime=\"1y\"")
        .xmi();
    let case = Case::new(xmi, "part,fit\na,300\n");
    let stricter = case.clone().and("[[failure]]\nname = \"Other\"\nmax_probability = 1e-9");
    assert_eq!(stricter.run("analyze", &[]).status, 1);
    let origins = &stricter.inspect()["failures"][1]["origins"];
    assert_eq!([&origins["max_probability"], &origins["mission_time"]], ["analysis file", "failure"]);
    case.clone().and("[[failure]]\nname = \"Otter\"").assert_refused("did you mean `Other`?");
    case.and("[[failure]]\nname = \"Other\"\nwhen = \"a\"").assert_refused("has a failure `Other` already");
}

#[test]
fn paths_start_at_its_folder_and_later_tables_override() {
    let folder = case().folder();
    fs::create_dir(folder.path().join("study")).unwrap();
    fs::write(folder.path().join("study/late.csv"), "part,fit\nharness,90\n").unwrap();
    let text =
        format!("format = 1\nmodel = '..\\model.uml'\nparts = [\"../parts.csv\", \"late.csv\"]\n{LOST}");
    fs::write(folder.path().join("study/a.txt"), text).unwrap();
    let run = |more: &[&str]| {
        depm_in(
            folder.path(),
            &[&["analyze", "study/a.txt", "--format", "json", "--digits", "9"], more].concat(),
        )
    };
    assert_near(&run(&[]).json()["results"][0], any(&[q(2000).powi(2), q(90)]));
    let parts =
        depm_in(folder.path(), &["inspect", "study/a.txt", "--format", "json"]).json()["parts"].take();
    assert_eq!(parts[0]["origins"]["failure_rate_fit"], "table row 2 of late.csv");
    let replaced = run(&["--parts", "parts.csv"]);
    assert_near(&replaced.json()["results"][0], lost());
    assert!(replaced.stderr.contains("takes the place of"));
}

#[test]
fn the_command_line_overrides_the_root() {
    let case = Case::new(sides(), "part,fit\n*,100\n").and("root = \"Avionics\"");
    assert_eq!(case.run("inspect", &["--root", "Side", "--format", "json"]).json()["root"], "Side");
}

#[test]
fn every_command_takes_it_and_none_overwrites_it() {
    for command in ["inspect", "importance", "sensitivity", "cutsets"] {
        case().run(command, &[]).ok();
    }
    case().run("report", &["-o", "report.html"]).ok();
    for form in ["depm", "prism", "dot", "json", "mef", "svg", "parts"] {
        case().run("convert", &["--to", form]).ok();
    }
    for input in ["analysis.toml", "parts.csv", "model.uml"] {
        assert_eq!(case().run("convert", &["--to", "parts", "-o", input]).status, 2);
    }
}

#[test]
fn the_library_opens_it() {
    let folder = case().folder();
    let found = depm::Model::open(folder.path().join("analysis.toml"))
        .unwrap()
        .probability("Lost", "100000h", 9)
        .unwrap();
    assert!((found.value().parse::<f64>().unwrap() / lost() - 1.0).abs() < 1e-6);

    let folder = Case::new(power(), POWER).folder();
    let options = depm::Options::default().ignore_flows();
    let model = depm::Model::open_with(folder.path().join("analysis.toml"), &options).unwrap();
    let found = model.probability("heater", "100000h", 9).unwrap();
    assert!((found.value().parse::<f64>().unwrap() / q(700) - 1.0).abs() < 1e-6);
}

#[test]
fn a_study_links_to_it() {
    let folder = case().folder();
    let solve = |reliability: &str| {
        let lines = "design_life = \"100000h\"\nslots = 4\nspares = 1\nrepair_time = \"150d\"";
        let study = format!(
            "format = 1\nkind = \"constellation\"\n[parameters]\n{lines}\nreliability = {reliability}\n"
        );
        fs::write(folder.path().join("study.toml"), study).unwrap();
        let results = depm_in(folder.path(), &["ram", "study.toml", "--format", "json", "--digits", "9"])
            .json()["results"]
            .take();
        results.as_array().unwrap().iter().find(|it| it["name"] == "unavailability").unwrap().clone()
    };
    assert!(
        depm_in(folder.path(), &["ram", "analysis.toml"]).stderr.contains("is an analysis file, not a study")
    );
    let typed = number(&solve(&(1.0 - lost()).to_string())["value"]).to_f64();
    assert_near(&solve("{ model = \"analysis.toml\", failure = \"Lost\" }"), typed);
}

#[test]
fn inspect_shows_where_everything_came_from() {
    let table = format!("{}\n", POWER.trim_end().replace("required", "required,ignore")) + "heater,,,,yes\n";
    let case = Case::new(power(), &table)
        .cut("from = \"bus\"; to = \"cells\"")
        .add("from = \"a\"; to = \"computer\"");
    let case = case.and(&LOST.replace("sides | harness", "computer"));
    snapshot("overlay", "inspect", &case.run("inspect", &[]).transcript());
}

#[test]
fn mistakes_are_shown_at_their_lines() {
    let whole = [
        "format = 2\nmodel = \"model.uml\"\nnew = 1",
        "model = \"model.uml\"",
        "format = 1",
        "format = 1\nmodle = \"model.uml\"",
        "format = 1\nmodel = \"absent.uml\"",
        "format = 1\nmodel = \"analysis.toml\"",
        "format = 1\nmodel = \"model.uml\"\nroot = \"Avionic\"",
        "format = 1\nmodel = \"model.uml\"\nparts = [\"parts.csv\", \"old\\rates.csv\"]",
    ];
    let rest = [
        "[[flow]]\nform = \"left\"",
        "[[flow]]\nfrom = \"left\"\npasses = \"no\"",
        "[[flow]]\nfrom = []\npasses = false",
        "[[flow]]",
        "[[flow]]\nfrom = \"left\"\nroot = \"Side\"",
        "[[failure]]\nwhen = \"left\"",
        "[[failure]]\nname = \"A\"\nwhen = \"left | lefft\"",
        "[[failure]]\nname = \"A\"\nwhen = \"left |\"",
        "[[failure]]\nname = \"A\"\nwhen = \"left\"\nmax_probability = 3",
        "[[failure]]\nname = \"A\"\nwhen = \"left\"\nmission_time = 15",
        "[[failure]]\nname = \"A\"\nwhen = \"left\"\nseverity = \"bad\"",
        "[[failure]]\nname = \"A\"\nwhen = \"left\"\n[[failure]]\nname = \"A\"\nwhen = \"right\"",
    ];
    let folder = case().folder();
    let transcript = |text: String| {
        fs::write(folder.path().join("analysis.toml"), text).unwrap();
        let run = depm_in(folder.path(), &["analyze", "analysis.toml"]);
        assert!(run.status == 2 && run.stderr.contains("--> analysis.toml:"), "{}", run.stderr);
        run.stderr
            .lines()
            .filter(|line| !line.starts_with("note:"))
            .map(|line| format!("{line}\n"))
            .collect::<String>()
    };
    let texts = whole.map(String::from).into_iter().chain(rest.map(|rest| format!("{HEAD}{rest}")));
    snapshot("overlay", "mistakes", &texts.map(transcript).collect::<Vec<_>>().join("\n"));
}

//! `depm check`: the satellite models, sweeps, the three formats, and the wording of errors.

use serde_json::Value;

use crate::support::{REPOSITORY, assert_digits, depm_in, scratch, snapshot};

const COIN: &str = "dtmc
const int N;
const double p;
module coin
  heads : [0..N];
  [] heads<N -> p : (heads'=heads + 1) + 1 - p : true;
  [] heads=N -> true;
endmodule
label \"done\" = heads=N;
rewards \"throws\" true : 1; endrewards
";

/// The results of a sample by their names, with one constant of the model changed.
fn sample(name: &str, r: &str, (old, new): (&str, &str)) -> impl Fn(&str) -> Value + use<> {
    let path = |extension: &str| format!("{REPOSITORY}/samples/prism-satellites/{name}.{extension}");
    let text = std::fs::read_to_string(path("prism")).unwrap();
    assert!(text.contains(old));
    let folder = scratch(&[("model", &text.replacen(old, new, 1))]);
    let arguments = ["check", "model", &path("props"), "--const", r, "--digits", "24", "--format", "json"];
    let json = depm_in(folder.path(), &arguments).json();
    move |name| json["results"].as_array().unwrap().iter().find(|row| row["name"] == name).unwrap().clone()
}

fn assert_values(results: impl Fn(&str) -> Value, expected: &[(&str, &str)]) {
    for (name, value) in expected {
        assert_eq!(results(name)["digits"], 24, "{name}");
        assert_digits(&results(name)["value"], value, 23);
    }
}

// The values are from a matrix exponential or a linear solve in 90 digits.
#[test]
fn one_satellite_to_24_digits() {
    let satellite = |r, change| sample("satellite", r, change);
    assert_values(
        satellite("r=0.8", ("", "")),
        &[
            ("loss", "0.07713134121264891801859525"),
            ("replacements", "0.08018680938527386058749926"),
            ("interruptions", "29.94859435163050133281922"),
            ("repairs", "0.1782075769615595339562670"),
            ("failed_repairs", "0.03563491514488397709843250"),
            ("uptime", "129377.9275990437657577790"),
            ("long_run_availability", "0.9982737541850796316098019"),
        ],
    );
    assert_values(satellite("r=0.4", ("", "")), &[("availability", "0.9950614351888197214329773")]);
    assert_values(
        satellite("r=0.5", ("", "")),
        &[("replacements", "0.2485367807378754456075991"), ("repairs", "0.5523494166083045397393422")],
    );
    assert_values(
        satellite("r=0.8", ("lasts = 2;", "lasts = 16;")),
        &[("availability", "0.9950676947636239357184570")],
    );
    assert_values(
        satellite("r=0.8", ("life = 129600", "life = 17280")),
        &[("repairs", "1.327553354606200096214268")],
    );
    assert_values(
        satellite("r=0.8", ("ready = 1;", "ready = 0.5;")),
        &[("uptime", "129195.5142983157395931512")],
    );
}

#[test]
fn a_constellation_to_24_digits() {
    let constellation = |r, change| sample("constellation", r, change);
    assert_values(
        constellation("r=0.8", ("", "")),
        &[
            ("gap", "0.01170573834182551222141379"),
            ("under_22", "0.0002148563335618040153151422"),
            ("no_spare", "0.07956236796398833736199492"),
            ("repairs", "5.180597973048667038424204"),
            ("last_spare_used", "0.09487838979862022934734991"),
            ("uptime", "129545.2281849251533619156"),
            ("availability", "0.9995773779701014919900897"),
            ("long_run_availability", "0.9995143649206404560451306"),
            ("time_to_gap", "10122566.13346257797469644"),
        ],
    );
    assert_values(constellation("r=0.01", ("", "")), &[("repairs", "35.51633185439226619581958")]);
    assert_values(constellation("r=0.23", ("", "")), &[("last_spare_used", "4.875497747399998194076082")]);
    assert_values(
        constellation("r=0.8", ("repair = 3600", "repair = 2520")),
        &[("availability", "0.9998931597102422618865073")],
    );
}

#[test]
fn a_sweep_in_every_format() {
    let properties = "const int k;\n\"soon\": P=? [ F<=k \"done\" ];\nR<=3 [ F \"done\" ]\n";
    let folder = scratch(&[("coin.pm", COIN), ("coin.props", properties)]);
    let run = |more: &[&str]| {
        let arguments = ["check", "coin.pm", "coin.props", "--const", "N=1:2,p=1/2", "--const", "k=0:2:5"];
        depm_in(folder.path(), &[&arguments, more].concat())
    };
    let json = run(&["--format", "json"]).json();
    let soon = json["results"].as_array().unwrap().iter().filter(|row| row["name"] == "soon");
    // One head in k throws, then two.
    for (row, expected) in soon.zip(["0", "0.75", "0.9375", "0", "0.25", "0.6875"]) {
        assert_digits(&row["value"], expected, 6);
    }
    assert_eq!(json["results"][11]["constants"], serde_json::json!({"N": "2", "p": "0.5", "k": "4"}));
    assert_eq!((&json["results"][0]["states"], &json["states"]), (&2.into(), &3.into()));
    snapshot("check", "sweep", &[run(&["-o", "page.html"]).ok(), run(&["--format", "csv"]).ok()].join("\n"));
    let page = std::fs::read_to_string(folder.path().join("page.html")).unwrap();
    assert!(
        page.contains("The value against k")
            && page.contains("N=2")
            && page.contains("F&lt;=k") | page.contains("F&#60;=k")
    );
    assert_eq!(run(&["-o", "coin.pm"]).status, 2);
}

#[test]
fn a_file_reads_alike_however_it_was_saved() {
    let folder = scratch(&[("plain", COIN), ("windows", &format!("\u{feff}{}", COIN.replace('\n', "\r\n")))]);
    let utf16: Vec<u8> = format!("\u{feff}{COIN}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    std::fs::write(folder.path().join("wide"), utf16).unwrap();
    for file in ["plain", "windows", "wide"] {
        let arguments =
            ["check", file, "--const", "N=3,p=0.25", "--property", "R=? [ F \"done\" ]", "--format", "json"];
        assert_digits(&depm_in(folder.path(), &arguments).json()["results"][0]["value"], "12", 6);
    }
}

#[test]
fn errors_give_the_line_and_the_state() {
    let module = |body: &str| format!("dtmc\nmodule m\n  x : [0..2];\n  {body}\nendmodule\n");
    let cases = [
        (module("[] true -> 1/3 : (x'=1) + 1/3 : (x'=2);"), &[][..]),
        (module("[] true -> (x'=x + 1);"), &[]),
        (module("y : [1..3] init 0;"), &[]),
        (module("[] 2000000000*x>=0 -> (x'=min(x + 1, 2));"), &[]),
        (module("[] true -> (x'=x/2);"), &[]),
        (module("[] x<2 -> x - 1 : true + 2 - x : (x'=1);"), &[]),
        (
            module("[] true -> 0.333333 : true + 0.666666 : (x'=1);\n  [] x=1 -> true;"),
            &["--property", "P=? [ G F x=1 ]"],
        ),
        (
            module("[] x=0 -> 0.333333 : true + 0.666666 : (x'=1);\n  [] x=0 -> true;"),
            &["--property", "P=? [ X x=1 ]"],
        ),
        ("pta\n".to_owned(), &[]),
        (COIN.to_owned(), &[]),
        (COIN.to_owned(), &["--const", "N=0:100:10,p=1"]),
        (COIN.to_owned(), &["--const", "N=2,p=0.5:0.5:1.5"]),
        (COIN.to_owned(), &["--const", "N=2,p=1", "--property", "P=? [ F \"don\" ]"]),
        (COIN.replace("dtmc", "mdp"), &["--const", "N=2,p=1", "--property", "R=? [ F \"done\" ]"]),
        (COIN.to_owned(), &["--const", "N=1000000,p=1", "--max-states", "1000"]),
    ];
    let transcripts = cases.map(|(model, more)| {
        let arguments = [&["check", "m.pm", "--property", "true"], more].concat();
        depm_in(scratch(&[("m.pm", &model)]).path(), &arguments).transcript()
    });
    snapshot("check", "errors", &transcripts.join("\n\n"));
}

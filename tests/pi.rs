//! Checking π-calculus models. The expected values come from Storm in rational arithmetic, or from closed forms.

use serde_json::Value;

use crate::support::{assert_digits, depm, depm_in, scratch, snapshot};

const FLIGHT: &str = "samples/gnss-flight/flight.pi";

/// Checks each property, and compares a number to `digits` digits and anything else as text.
#[track_caller]
pub(crate) fn expect(model: &[&str], digits: u32, expected: &[(impl AsRef<str>, &str)]) -> Value {
    let asked = (digits + 1).to_string();
    let mut arguments = [&["check"], model, &["--format", "json", "--digits", &asked]].concat();
    arguments.extend(expected.iter().flat_map(|(property, _)| ["--property", property.as_ref()]));
    let report = depm(&arguments).json();
    assert_eq!(report["results"].as_array().unwrap().len(), expected.len());
    for (index, (property, value)) in expected.iter().enumerate() {
        match &report["results"][index]["value"] {
            found if value.starts_with(char::is_alphabetic) => {
                assert_eq!(found, value, "{}", property.as_ref())
            }
            found => assert_digits(found, value, digits),
        }
    }
    report
}

fn time(optimum: &str, label: &str) -> String {
    format!("R{{\"time\"}}{optimum}=? [ F \"{label}\" ]")
}

#[test]
fn the_flight_takes_its_expected_times() {
    let times = [
        ("c_verified", "9.1667000003", "43.7937841283"),
        ("c_ready", "10.4167000003", "45.0437841283"),
        ("c_delivered", "11.4167000003", "46.0437841283"),
        ("c_released", "12.4167000003", "47.0437841283"),
        ("e3_taken", "13.4167000003", "48.0437841283"),
        ("e2_taken", "27.2103841277", "inf"),
        ("e1_free", "39.6270841280", "inf"),
        ("landed", "75.4300941819", "inf"),
    ];
    let both = |(label, min, max)| [(time("min", label), min), (time("max", label), max)];
    let mut expected = times.map(both).concat();
    let others = [
        ("P>=1 [ F \"c_released\" ]", "true"),
        ("Pmin=? [ F \"landed\" ]", "0"),
        ("Pmin=? [ F<=40 \"c_delivered\" ]", "0.0842662998"),
        ("Pmax=? [ F<=10 \"c_delivered\" ]", "0.5759827202"),
        ("Pmin=? [ F<=50 \"c_released\" ]", "0.7339869349"),
        ("Pmax=? [ F<=40 \"e_delivered\" ]", "0.9913624401"),
    ];
    expected.extend(others.map(|(property, value)| (property.to_owned(), value)));
    expect(&[FLIGHT], 7, &expected);
    expect(&[FLIGHT], 11, &[(time("min", "landed"), "75.4300941819")]);
}

#[test]
fn the_open_flight_always_ends() {
    let expected = [
        (time("min", "landed"), "75.4300941819"),
        (format!("{} - {}", time("max", "e1_free"), time("max", "e2_taken")), "12.5926259263"),
    ];
    expect(&[FLIGHT, "--const", "open=true"], 6, &expected);
    expect(&[FLIGHT, "--const", "open=true"], 11, &[(time("max", "landed"), "86.8467941822")]);
}

#[test]
fn the_study_gives_availabilities_and_sweeps() {
    let sweep = ["--sweep", "steps=10,11,13,44,48"];
    let study = ["ram", "samples/gnss-flight/study.toml", "--format", "csv", "--digits", "6"];
    let run = depm(&[&study[..], &sweep].concat());
    assert!(run.stderr.contains("a shortest path into a deadlock"), "{}", run.stderr);
    let lowest = ["0.880000", "0.972249", "0.925466", "0.979186"];
    for value in lowest.iter().chain(&["0.91667", "0.886364", "0.995313", "0.955131", "0.980079"]) {
        assert!(run.ok().contains(value), "{value} is not in {}", run.stdout);
    }
    let run = depm(
        &[&study[..], &["--brief", "--set", "constants.open=1", "--set", "constants.satellites=0.7"]]
            .concat(),
    );
    assert!(run.ok().contains("76.7621") && run.ok().contains("88.5558"), "{}", run.stdout);
}

#[test]
fn a_channel_is_passed_and_used() {
    let expected = [
        ("Pmin=? [ F \"answered\" ]", "0.585"),
        ("Pmax=? [ F \"answered\" ]", "0.9"),
        ("Pmin=? [ F<=5 \"answered\" ]", "0.27"),
        ("Pmax=? [ F<=5 \"answered\" ]", "0.9"),
        ("Pmax=? [ F<=4 \"answered\" ]", "0"),
        ("Pmax=? [ F \"q_asked\" ]", "0.63"),
        ("Rmin=? [ F \"deadlock\" ]", "4.8"),
        ("Rmax=? [ F \"deadlock\" ]", "5.115"),
    ];
    expect(&["tests/data/pi/broker.pi"], 10, &expected);
}

#[test]
fn drivers_meet_a_traffic_light() {
    for (constants, chances) in [
        ("aggressive=false", ["0.46", "0.18", "0.36"]),
        ("aggressive=true", ["0.585", "0.145", "0.27"]),
        // 13/16, 29/146 and 3/11.
        ("aggressive=true,watches_on=true", ["0.8125", "0.198630136986", "0.272727272727"]),
    ] {
        let both = |(label, chance)| ["min", "max"].map(|it| (format!("P{it}=? [ F \"{label}\" ]"), chance));
        let expected: Vec<_> =
            ["driving", "braking", "stopped"].into_iter().zip(chances).flat_map(both).collect();
        expect(&["tests/data/pi/traffic.pi", "--const", constants], 10, &expected);
    }
}

#[test]
fn processes_started_after_a_step_share_a_private_channel() {
    // The workers start on job a with 1/4, and else on job b with 3/4 * 1/4.
    let expected = [("Pmin=? [ F \"finished\" ]", "0.4375"), ("Pmax=? [ F \"b_came_out\" ]", "0.1875")];
    expect(&["tests/data/pi/fork.pi"], 10, &expected);
}

#[test]
fn converted_text_checks_alike() {
    let folder =
        scratch(&[("broker.prism", depm(&["convert", "tests/data/pi/broker.pi", "--to", "prism"]).ok())]);
    expect(
        &[folder.path().join("broker.prism").to_str().unwrap()],
        10,
        &[("Pmin=? [ F \"answered\" ]", "0.585")],
    );
}

#[test]
fn an_infinite_time_comes_with_a_shortest_path() {
    // The deadlock is two steps away by `left`, and three by `right`.
    let lossy = "Sender = tau{0.5: left!m. 0; 0.25: tau. right!m. 0; 0.25: good!m. 0};\n\
                 Receiver = left?x. 0 + right?x. 0 + good?x. @done 0;\n\
                 system = Sender | Receiver;\nlabel \"done\" = @done;";
    let idle = "A = tau. A + tau. @done A;\nsystem = A;\nlabel \"done\" = @done;";
    let folder = scratch(&[("lossy.pi", lossy), ("idle.pi", idle)]);
    let difference = format!("{0} - {0}", time("max", "done"));
    let runs = [("lossy.pi", time("min", "done")), ("idle.pi", time("max", "done")), ("idle.pi", difference)]
        .map(|(file, property)| {
            depm_in(folder.path(), &["check", file, "--property", &property]).transcript()
        });
    assert!(runs[0].contains("a shortest path into a deadlock has 2 steps"), "{}", runs[0]);
    snapshot("pi", "infinite", &runs.join("\n----\n"));
}

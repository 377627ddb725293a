//! Text, CSV, JSON, the report and the PRISM model.

use super::*;
use crate::support::snapshot;

const EXTRAS: &str = "[[question]]\ngreatest = 'repair_time'\nresult = 'availability'\nat_least = 0.99\n\
                      [[sweep]]\nparameter = 'spares'\nvalues = [0, 1]\nresults = ['unavailability']\n\
                      for_each = { repair_time = ['10h', '1d'] }\n";

#[test]
fn every_format() {
    for format in ["text", "csv", "json"] {
        snapshot("ram", format, run_text(&format!("{PAIR}{EXTRAS}"), &["--format", format]).ok());
    }
}

#[test]
fn the_report_has_its_pictures_and_keeps_text_as_text() {
    let study = format!("title = '<script>alert(1)</script>'\n{PAIR}{EXTRAS}");
    let folder = scratch(&[("study.toml", &study)]);
    let page = |arguments: &[&str]| {
        let target = folder.path().join("report.html");
        depm(&[&["ram", "-o", target.to_str().unwrap()], arguments].concat()).ok();
        std::fs::read_to_string(target).unwrap()
    };
    let html = page(&[folder.path().join("study.toml").to_str().unwrap()]);
    assert!(html.contains("alert(1)") && !html.contains("<script>alert"));
    assert!(html.contains("2 failed") && html.contains("unavailability by spares"));
    assert!(
        page(&[REMOTE_SENSING, "--brief", "--set", "time_step=1h"])
            .contains("no working satellite is in view")
    );
}

#[test]
fn an_input_is_never_overwritten() {
    for option in ["-o", "--prism"] {
        let folder = scratch(&[("study.toml", PAIR)]);
        assert_eq!(depm_in(folder.path(), &["ram", "study.toml", option, "./study.toml"]).status, 2);
        assert_eq!(std::fs::read_to_string(folder.path().join("study.toml")).unwrap(), PAIR);
    }
}

/// The PRISM text is written apart from the chain that `depm ram` solves, so each checks the other.
#[test]
fn the_prism_model_gives_the_same_results() {
    let total = |name| (name, format!("R{{\"{name}\"}}=? [ C<=mission_time ]"));
    let reaches = |name, label| (name, format!("P=? [ F<=mission_time \"{label}\" ]"));
    let long_run = |name| (name, "S=? [ \"in_service\" ]".to_owned());
    let of_satellite = [
        "uptime",
        "replacements",
        "repairs",
        "failed_repairs",
        "planned_interruptions",
        "unplanned_interruptions",
    ];
    let of_constellation = ["uptime", "repairs", "shortfalls", "spare_exhaustions"];
    for (study, settings, totals, others) in [
        (
            SATELLITE,
            "ground_spare=0.3 repair_success=0.7 unplanned_interval=100d decision_time=5h positioning_time=7h diagnosis_time=50min",
            &of_satellite[..],
            vec![reaches("replacement_probability", "replacement_needed"), long_run("long_run_availability")],
        ),
        (
            CONSTELLATION,
            "required=22 parallel_repairs=2 reliability=0.4",
            &of_constellation[..],
            vec![
                reaches("shortfall_probability", "shortfall"),
                reaches("spare_exhaustion_probability", "no_spare"),
                long_run("long_run_availability"),
            ],
        ),
        (REMOTE_SENSING, "time_step=12h", &[], vec![long_run("satellite_availability")]),
    ] {
        let folder = scratch(&[]);
        let model = folder.path().join("model.prism").display().to_string();
        let options = settings.split(' ').flat_map(|setting| ["--set", setting]);
        let json = ["--format", "json", "--digits", "9"];
        let own = depm(
            &["ram", study, "--brief", "--prism", &model]
                .into_iter()
                .chain(options)
                .chain(json)
                .collect::<Vec<_>>(),
        )
        .json();
        let properties: Vec<_> = totals.iter().copied().map(total).chain(others).collect();
        let options = properties.iter().flat_map(|(_, property)| ["--property", property]);
        let checked =
            depm(&["check", &model].into_iter().chain(options).chain(json).collect::<Vec<_>>()).json();
        for (place, (name, _)) in properties.iter().enumerate() {
            expect(&own, 7, &[(name, checked["results"][place]["value"].as_str().unwrap())]);
        }
    }
}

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

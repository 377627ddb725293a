//! Studies as people mistype and save them.

use super::*;
use crate::support::snapshot;

#[test]
fn each_mistake_is_named_at_its_place() {
    let edits = [
        ("format = 1", "format = 2"),
        ("format = 1\n", ""),
        ("constellation", "constelation"),
        ("[parameters]\n", ""),
        ("repair_time", "repiar_time"),
        ("slots = 2\n", ""),
        ("slots = 2", "slots = 2.5"),
        ("slots = 2", "slots = 2\nrequired = 3"),
        ("slots = 2", "slots = 2\nslots = 3"),
        ("0.5", "80"),
        ("0.5", "nan"),
        ("0.5", "0,5"),
        ("0.5", "{ model = 'craft.uml' }"),
        ("\"10h\"", "10h"),
        ("\"10h\"", "10"),
        ("\"10h\"", "\"0h\""),
    ];
    let additions = [
        "[[sweeps]]",
        "[[sweep]]\nparameter = 'reliability'\nvalues = '0.01:0.99:0.05'",
        "[[sweep]]\nparameter = 'reliability'\nvalues = '0.5:1e-5:0.9'",
        "[[sweep]]\nparameter = 'spares'\nvalues = [1, 2]\nresults = ['availabilty']",
        "[[question]]\nleast = 'spares'\nresult = 'availability'",
    ];
    let studies = edits
        .iter()
        .map(|(from, to)| PAIR.replace(from, to))
        .chain(additions.map(|more| format!("{PAIR}{more}")));
    let overrides =
        ["spare=1", "spares", "spares=-1", "design_life=15"].map(|it| run_text(PAIR, &["--set", it]));
    let runs: Vec<_> = studies.map(|study| run_text(&study, &[])).chain(overrides).collect();
    assert!(runs.iter().all(|run| run.status >= 2 && run.stdout.is_empty()));
    snapshot("ram", "mistakes", &runs.iter().map(Run::transcript).collect::<Vec<_>>().join("\n\n"));
}

#[test]
fn a_geometry_that_cannot_be_is_refused() {
    for (setting, status, words) in [
        ("satellites=31", 2, "multiple of `planes`"),
        ("phasing=6", 2, "from 0 to 5"),
        ("altitude=1300", 2, "km or m"),
        ("inclination=0.78", 2, "degrees"),
        ("target.north=10deg", 2, "must be below"),
        ("target=[[116,40]]", 2, "from -90 to 90"),
        ("target=[40,116]", 2, "a pair"),
        ("target=[]", 2, "no points"),
        ("failed_satellites=30", 2, "no satellite 30"),
        ("orbit_spares=1", 2, "orbit_spare_time"),
        ("outage.eclipse.per_year=3", 2, "`outage.eclipse.duration` is missing"),
        ("outage.upset.duraton=3h", 2, "`outage.upset.duration`?"),
        ("time_step=1ms", 3, "at most"),
        ("target.rows=100000", 3, "more than"),
    ] {
        let run = depm(&["ram", REMOTE_SENSING, "--set", setting]);
        assert!(run.status == status && run.stderr.contains(words), "{setting}: {}", run.transcript());
    }
}

#[test]
fn other_encodings_and_spellings_give_the_same_results() {
    let clean = run_text(PAIR, &["--format", "json"]).json();
    let respelt =
        PAIR.replace("0.5", "\"50%\"").replace("10h", "600 min").replace("slots = 2", "slots = 2.0");
    assert_eq!(run_text(&respelt, &["--format", "json"]).json(), clean);
    let windows = format!("\u{feff}{}", PAIR.replace('\n', "\r\n"));
    for bytes in [windows.as_bytes().to_vec(), windows.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        let folder = scratch(&[]);
        std::fs::write(folder.path().join("study.toml"), bytes).unwrap();
        assert_eq!(depm_in(folder.path(), &["ram", "study.toml", "--format", "json"]).json(), clean);
    }
}

#[test]
fn a_number_never_passes_through_a_double() {
    let study = PAIR.replace("0.5", "0.999_999_999_999_999_999_999_999");
    expect(&run_text(&study, &["--format", "json"]).json(), 5, &[("shortfall_probability", "2e-24")]);
}

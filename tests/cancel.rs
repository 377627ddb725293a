//! A caller can stop a computation through its `Progress`.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use depm_analysis::{Analyst, Horizons, Model, Settings, check, read_prism, read_properties};
use depm_source::{Budget, Diagnostics, Progress, Silent, cancellable};

use crate::factored::IMUFUSION;
use crate::support::REPOSITORY;

/// `work` must end at its third report, and run to its end afterwards.
#[track_caller]
fn assert_stops(work: impl Fn(&dyn Progress) -> bool) {
    let reports = AtomicUsize::new(0);
    assert_eq!(cancellable(&Silent, &|| reports.fetch_add(1, Ordering::Relaxed) >= 2, &work), None);
    assert_eq!(cancellable(&Silent, &|| false, &work), Some(true));
}

#[test]
fn a_review_stops_though_it_tolerates_errors() {
    let path = Path::new(REPOSITORY).join(IMUFUSION);
    let model = Model::open(&path, &Default::default(), &mut Diagnostics::new()).unwrap();
    assert_stops(|progress| {
        let settings = Settings { digits: 3, engine: None, budget: Budget::default(), progress };
        Analyst::new(&model, settings).review(&Horizons::default(), &10.into(), 1).is_ok()
    });
}

#[test]
fn a_sweep_stops_on_its_own_threads() {
    let (path, warnings) = (Path::new(REPOSITORY).join("samples/maintenance-game"), &mut Diagnostics::new());
    let model = read_prism(&path.join("maintenance.prism"), warnings).unwrap();
    let properties = read_properties(Some(&path.join("maintenance.props")), &[], warnings).unwrap();
    assert_stops(|progress| {
        let constants =
            depm_check::ConstantValues::parse_all(&depm_source::Source::new("k", "k=1:1:4")).unwrap();
        let options =
            depm_check::Options { constants, digits: 3, budget: Budget::default(), strategies: false };
        check(&model, &properties, options, progress, &mut Diagnostics::new()).is_ok()
    });
}

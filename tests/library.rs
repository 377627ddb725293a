//! Every public item of the `depm` library: its signature, its traits and its meaning. These tests only grow.

use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};

use depm::{Error, Estimate, Model, Options};
use rug::Float;

use crate::sketch::{Sketch, assert_close, no_fault, part};
use crate::support::{number, scratch};

#[test]
fn signatures_and_traits() {
    let _: fn(PathBuf) -> Result<Model, Error> = Model::open;
    let _: fn(&'static str, &Options) -> Result<Model, Error> = Model::open_with;
    let _: fn(&Model) -> Vec<String> = Model::warnings;
    let _: fn(&Model) -> Vec<&str> = Model::failures;
    let _: fn(&mut Model, &str, &str) -> Result<(), Error> = Model::add_failure;
    let _: fn(&Model, &str, &str, u32) -> Result<Estimate, Error> = Model::probability;
    let _: fn(&Model, &str, u32) -> Result<Estimate, Error> = Model::mttf;
    let _: [fn(Options, String) -> Options; 2] = [Options::root, Options::parts];
    let _: [fn(Options, &'static str) -> Options; 2] = [Options::root, Options::parts];
    let _: fn(Options, &'static Path) -> Options = Options::parts;
    let _: [fn(&Estimate) -> &str; 3] = [Estimate::value, Estimate::lower, Estimate::upper];
    let _: fn(&Estimate) -> u32 = Estimate::digits;
    let _: fn(&Estimate) -> &[String] = Estimate::warnings;
    let _: fn(&Error) -> bool = Error::is_limit;

    trait Plain: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static {}
    impl Plain for Model {}
    impl Plain for Options {}
    impl Plain for Estimate {}
    impl Plain for Error {}
    fn options<T: Plain + Clone + Default>() {}
    fn estimate<T: Plain + Clone + Eq + Display>() {}
    fn error<T: Plain + Clone + std::error::Error>() {}
    options::<Options>();
    estimate::<Estimate>();
    error::<Error>();
}

/// `b` needs `a`, and `c` has no rate.
fn sketch() -> Sketch {
    let parts = [part("a", "1e6").at("1"), part("b", "2e6").at("1").needing(&["a"]), part("c", "").at("1")];
    Sketch::new(parts, "b").failure("Never", "c", "")
}

fn open(name: &str, text: &str) -> Result<Model, Error> {
    Model::open(scratch(&[(name, text)]).path().join(name))
}

#[track_caller]
fn assert_encloses(estimate: &Estimate, exact: &Float) {
    assert_close(&estimate.value().into(), exact);
    assert!(number(&estimate.lower().into()) <= *exact && number(&estimate.upper().into()) >= *exact);
    assert_eq!((estimate.digits(), estimate.to_string().as_str()), (32, estimate.value()));
}

#[test]
fn measures_are_decimal_text_in_seconds() {
    let model = open("model.uml", &sketch().xmi()).unwrap();
    assert_eq!(model.failures(), ["Lost", "Never"]);
    let whole = |seconds| no_fault("1e6", 1, seconds) * no_fault("2e6", 1, seconds);
    let lost = model.probability("Lost", "90min", 32).unwrap();
    assert_encloses(&lost, &(1 - whole(5400)));
    assert_eq!(lost, model.probability("Lost", "1.5h", 32).unwrap());
    assert!(lost.warnings().is_empty());

    // The clock ticks once after each cycle that is survived.
    assert_encloses(&model.mttf("Lost", 32).unwrap(), &(whole(1) / (1 - whole(1))));
    assert_eq!(model.mttf("Never", 6).unwrap().value(), "inf");
    assert!(matches!(&model.warnings()[..], [warning] if warning.contains("`c`")));
    assert!(format!("{model:?}").contains("model.uml"));
}

#[test]
fn a_failure_can_be_added_once() {
    let mut model = open("model.uml", &sketch().xmi()).unwrap();
    model.add_failure("First", "a = error").unwrap();
    assert_eq!(model.failures(), ["Lost", "Never", "First"]);
    assert_encloses(&model.probability("First", "1h", 32).unwrap(), &(1 - no_fault("1e6", 1, 3600)));
    assert!(model.add_failure("First", "b").is_err() && model.add_failure("Other", "nobody").is_err());
    assert_eq!(model.failures().len(), 3);
}

#[test]
fn options_name_the_root_and_the_parts_table() {
    let folder = scratch(&[("model.uml", &sketch().xmi()), ("parts.csv", "part,fit\nc,5000\n")]);
    let (path, options) =
        (folder.path().join("model.uml"), Options::default().parts(folder.path().join("parts.csv")));
    let model = Model::open_with(&path, &options.clone().root("Root")).unwrap();
    assert_encloses(&model.probability("Never", "1h", 32).unwrap(), &(1 - no_fault("5000", 1, 3600)));
    assert!(model.warnings().is_empty());
    assert!(Model::open_with(&path, &options.root("Roof")).unwrap_err().to_string().contains("Roof"));
}

/// One element of one second, whose output is wrong in half of its runs.
fn flicker(control_flow: &str) -> String {
    format!(
        "<epl><model initial_element='e'><element name='e' time='1'><epc>true -> 0.5:(d'=error) + 0.5:(d'=ok);</epc></element>
        <data name='d'/><data_flow from='e' to='d'/>{control_flow}<failure name='Wrong'>d=error</failure></model></epl>"
    )
}

#[test]
fn probability_means_has_held_within_the_time() {
    let mut model = open("model.xml", &flicker("<control_flow from='e' to='e'/>")).unwrap();
    assert_eq!(number(&model.probability("Wrong", "3s", 6).unwrap().value().into()), 0.875);
    model.add_failure("Right", "d=ok").unwrap();
    assert_eq!(model.probability("Right", "3s", 6).unwrap().value(), "1");
}

#[test]
fn an_estimate_carries_what_bears_on_it() {
    let estimate = open("model.xml", &flicker("")).unwrap().probability("Wrong", "1h", 6).unwrap();
    assert_eq!(number(&estimate.value().into()), 0.5);
    assert!(matches!(estimate.warnings(), [warning] if warning.contains("stop")), "{estimate:?}");
}

#[test]
fn errors_name_their_cause_and_tell_a_limit_from_bad_input() {
    let model = open("model.uml", &sketch().xmi()).unwrap();
    for (error, mentions) in [
        (Model::open("absent.uml").unwrap_err(), "absent.uml"),
        (open("broken.uml", "<xmi:XMI").unwrap_err(), "broken.uml"),
        (model.probability("Lots", "1h", 6).unwrap_err(), "`Lost`"),
        (model.probability("Lost", "5", 6).unwrap_err(), "unit"),
        (model.probability("Lost", "1h", 0).unwrap_err(), "digits"),
        (model.mttf("Lost", 10_001).unwrap_err(), "digits"),
    ] {
        assert!(!error.is_limit() && error.to_string().contains(mentions), "{error}");
    }
    assert!(
        Model::open(Path::new(crate::support::REPOSITORY).join("tests/data/sysml/errors/too-many.uml"))
            .unwrap_err()
            .is_limit()
    );
}

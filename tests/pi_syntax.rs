//! Reading and translating π-calculus files.

use std::path::Path;

use depm_lang::prism::Model;
use depm_source::{Diagnostics, Source};

use crate::support::{REPOSITORY, snapshot};

fn source(path: &str) -> Source {
    Source::new(path, std::fs::read_to_string(Path::new(REPOSITORY).join(path)).unwrap())
}

fn messages(text: &str) -> Diagnostics {
    let mut messages = Diagnostics::new();
    let translated = depm_pi::translate(&Source::new("model.pi", text), &mut messages);
    messages.keep(translated);
    messages
}

#[test]
fn translations() {
    for (name, path) in [
        ("broker", "tests/data/pi/broker.pi"),
        ("traffic", "tests/data/pi/traffic.pi"),
        ("fork", "tests/data/pi/fork.pi"),
        ("flight", "samples/gnss-flight/flight.pi"),
    ] {
        let (source, mut warnings) = (source(path), Diagnostics::new());
        assert!(depm_pi::is_pi(&source));
        let text = depm_pi::translate(&source, &mut warnings).unwrap().to_string();
        assert!(warnings.is_empty(), "{warnings}");
        let printed = Source::new(name, text.as_str());
        assert!(!depm_pi::is_pi(&printed) && Model::parse(&printed).is_ok());
        snapshot("pi", name, &text);
    }
}

#[test]
fn mistakes_are_explained() {
    let texts = [
        "A = a!m 0;\nB = tau{0.5: 0, 0.5: 0};\nsystem = a(x). 0;",
        "A = a!m. 0;",
        "Sender = a!m. 0;\nSender = 0;\nsystem = Sendr | Sender(a);",
        "const double rate1 = 0.5;\nA(p) = tau{p: 0; 1 - rate2: rate1!m. 0};\nsystem = A(0.5);",
        "A = a?x. B;\nB = b!x. A;\nsystem = A;",
        "A = A + a!m. 0;\nsystem = A;",
        "A = a?x. (A | b!x. 0);\nsystem = A;",
        "A = new n. a!n. A;\nsystem = A;",
        "A(double p) = tau{p: A(p / 2); 1 - p: 0};\nsystem = A(1);",
        "system = (tau. 0 | tau. 0) + tau. 0;",
        "system = radio!m. 0 | raido?x. 0;",
        "A = a?x. @done 0;\nsystem = A | A | B: a!m. a?y. 0;\nlabel \"p\" = A@done;\nlabel \"q\" = @dome;\n\
         label \"r\" = B.z = m;\nlabel \"s\" = B.y = mm;\nlabel \"t\" = C@done;",
    ];
    snapshot("pi", "mistakes", &texts.map(|text| messages(text).to_string()).join("\n----\n"));
}

#[test]
fn a_file_that_unfolds_without_bound_is_refused() {
    for (first, step) in [("tau. 0", "# | #"), ("tau. 0", "# + #")] {
        let doubling = (1..60).map(|n| format!("P{n} = {};", step.replace('#', &format!("P{}", n - 1))));
        let text = format!("P0 = {first}; {} system = P59;", doubling.collect::<String>());
        assert!(messages(&text).reached_limit(), "{step}");
    }
    assert!(messages(&format!("system = {}", "(".repeat(100_000))).reached_limit());
}

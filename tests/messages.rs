//! What a first run says: messages that fit one screen, the roots on offer, and files with nothing in them.

use crate::plain::Plain;
use crate::support::{depm_in, scratch, snapshot};

/// Seven assemblies that are connected without a port, each with a block within itself.
fn untidy() -> Plain {
    let mut model = Plain::default().block("Root", "hub:Hub");
    for index in 1..=7 {
        model =
            model.block("Root", &format!("box{index}:Box{index}")).join("Root", &format!("hub box{index}"));
        model = model.block(&format!("Box{index}"), &format!("board:Board inner:Box{index}"));
    }
    model
}

#[test]
fn many_messages_fit_a_screen_and_each_is_shown_or_counted() {
    let folder = scratch(&[("model.uml", &untidy().xmi()), ("parts.csv", "part,fit\nhub,10\n")]);
    let run = |more: &[&str]| {
        depm_in(folder.path(), &[&["analyze", "model.uml", "--parts", "parts.csv"], more].concat()).stderr
    };
    let (brief, all) = (run(&[]), run(&["--verbose"]));
    let titles =
        |text: &str| text.lines().filter(|it| it.starts_with("warning") || it.starts_with("note")).count();
    let counts =
        brief.split(" (and ").skip(1).map(|rest| rest.split(' ').next().unwrap().parse::<usize>().unwrap());
    assert_eq!(titles(&brief) - 1 + counts.sum::<usize>(), titles(&all));
    assert!(brief.lines().count() <= 30 && all.lines().count() > 100, "{brief}");
    snapshot("messages", "one_screen", &brief);
}

#[test]
fn an_error_goes_before_the_warnings_and_is_shown_in_full() {
    let folder = scratch(&[("model.uml", &untidy().xmi()), ("parts.csv", "part,fit\nhob,10\n")]);
    let run = depm_in(folder.path(), &["analyze", "model.uml", "--parts", "parts.csv"]);
    assert!(run.stderr.starts_with("error: ") && run.stderr.contains("2 | hob,10"), "{}", run.stderr);
    assert!(run.status == 2 && run.stderr.lines().count() <= 30, "{}", run.stderr);
}

fn mission() -> Plain {
    Plain::default()
        .block("Mission", "craft:Craft station:Station")
        .block("Craft", "power:Power wheel:Wheel*8 radio:Radio")
        .block("Power", "cell:Cell*2")
}

#[test]
fn the_list_of_roots_has_the_large_assemblies() {
    let run = mission().block("Bench", "a:Cell b:Cell").run("inspect", &[]);
    let listed: Vec<&str> = run.stderr.lines().map(str::trim).filter(|it| it.starts_with("--root")).collect();
    let expected = [
        "--root 'Mission' (12 parts)",
        "--root 'Craft' (11 parts, within `Mission`)",
        "--root 'Bench' (2 parts)",
    ];
    assert_eq!((run.status, listed), (2, expected.to_vec()));
}

#[test]
fn the_only_root_stays_the_root_and_a_note_offers_the_assembly() {
    let run = mission().run("inspect", &["--format", "json"]);
    assert_eq!(run.json()["root"], "Mission");
    assert!(run.stderr.contains("--root 'Craft'") && !run.stderr.contains("warning"), "{}", run.stderr);
    for root in ["Mission", "Craft"] {
        assert!(!mission().run("inspect", &["--root", root]).stderr.contains("--root"));
    }
}

#[test]
fn a_file_with_nothing_in_it_is_called_empty() {
    let texts =
        ["", " \r\n\t", "\u{FEFF}\u{A0}\u{200B}\n", "// to do", "# a\n/* b\nc */ // d\n", "<!-- a -->"];
    for text in texts {
        let folder = scratch(&[("model.pi", text)]);
        for command in ["check", "analyze", "inspect", "ram"] {
            let run = depm_in(folder.path(), &[command, "model.pi"]);
            assert!(
                run.status == 2 && run.stderr.starts_with("error: model.pi is empty"),
                "{text:?}: {run:?}"
            );
        }
    }
}

#[test]
fn a_pi_file_with_no_process_is_not_taken_for_a_prism_model() {
    let run = depm_in(scratch(&[("model.pi", "const double p = 0.5;\n")]).path(), &["check", "model.pi"]);
    assert!(
        run.status == 2 && run.stderr.contains("has no `system`") && !run.stderr.contains("module"),
        "{run:?}"
    );
}

//! What a parts table does to a port with Redundancy.

use super::*;

/// Three lanes of a sensor and a processor, all of 100 FIT. Their assembly's output needs two, and feeds a `user`.
fn trio() -> Model {
    let lanes = part("trio", "Trio") + &part("user", "User") + &wire(["trio.voted", "user"]);
    model(&[
        &class("Top", &[&lanes]),
        &class("Trio", &[&parts("lane", "Lane", 3, ""), &port("voted", ""), &wire(["lane.out", "voted"])]),
        &class(
            "Lane",
            &[&part("cpu", "Cpu"), &part("sensor", "Cpu"), &port("out", ""), &wire(["cpu", "out"])],
        ),
        &class("Cpu", &[]),
        &class("User", &[]),
        &(directed("out", "out") + &directed("voted", "out") + &rate("Cpu", 100) + &rate("User", 0)),
        &applied("UDP:Redundancy", "voted", "required='2'"),
    ])
}

/// Gives the messages.
#[track_caller]
fn assert_fails(model: &Model, table: &str, failure: &str, expected: f64) -> String {
    let folder = scratch(&[("model.uml", &model.0), ("parts.csv", table)]);
    let failure = format!("--failure=Lost={failure}");
    let run = depm_in(
        folder.path(),
        &["analyze", "model.uml", "--parts=parts.csv", "--time=1000h", &failure, "--format=json"],
    );
    assert_digits(&run.json()["results"][0]["value"], &format!("{expected:e}"), 5);
    run.stderr
}

#[test]
fn a_channel_whose_source_is_left_out_is_gone() {
    for left_out in ["trio.lane[1]", "trio.lane[1].cpu"] {
        assert_fails(&trio(), &format!("part,ignore\n{left_out},yes\n"), "user", in_series(200));
    }
    for inner in ["", ".cpu"] {
        let table = format!("part,ignore\ntrio.lane[1]{inner},yes\ntrio.lane[2]{inner},yes\n");
        assert!(
            assert_fails(&trio(), &table, "user", in_series(100)).contains("requires 2, but is left with 1")
        );
    }
}

#[test]
fn a_datasheet_rate_takes_the_place_of_the_vote_within() {
    assert!(
        assert_fails(&trio(), "part,fit\ntrio,70\n", "user", in_series(70)).contains("so it does not vote")
    );
}

#[test]
fn a_row_for_a_full_port_or_its_owner_means_what_the_model_shows() {
    let model = model(&[
        &class(
            "Top",
            &[&parts("feed", "Feed", 2, ""), &part("radio", "Radio"), &wire(["feed", "radio.antenna"])],
        ),
        &class("Radio", &[&port("antenna", "type='Antenna'")]),
        &(class("Antenna", &[]) + &class("Feed", &[]) + &applied("SysML:FullPort", "antenna", "")),
        &(directed("antenna", "in") + &rate("Antenna", 50) + &rate("Radio", 10) + &rate("Feed", 9000)),
    ]);
    let either = 1.0 - (1.0 - in_series(60)) * (1.0 - in_series(9000).powi(2));
    assert_fails(&model, "part,required\nradio.antenna,1\n", "radio", either);
    for name in ["*dio", "radi?"] {
        assert_fails(&model, &format!("part,fit\n{name},700\n"), "radio", in_series(18750));
    }
    assert_fails(&model, "part,frequency_hz,class\nradio,10,comms\n", "radio", in_series(18060));
}

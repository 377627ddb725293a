//! Stochastic games. The maintenance values come from backward induction in rational arithmetic.

use crate::pi::expect;
use crate::support::{assert_digits, depm, depm_in, scratch, snapshot};

pub(crate) const HANDS: &str = "tests/data/games/hands.prism";
pub(crate) const DOCKING: &str = "tests/data/games/docking.prism";

#[test]
fn the_maintenance_game_has_its_table() {
    let table = [
        (1, "0 0 0 0 0 0"),
        (3, "1.50155042e-4 0 0 0 0 0"),
        (4, "1.50155042e-4 1.48120718e-4 2.03462525e-6 5.00517812e-6 4.44362155e-4 9.15581364e-5"),
        (5, "3.00281681e-4 1.48120718e-4 2.03462525e-6 5.00517812e-6 5.92482874e-4 1.22077515e-4"),
        (10, "6.00468454e-4 5.92400610e-4 8.13736276e-6 2.00179324e-5 3.55432140e-3 7.32345444e-4"),
        (20, "1.35054016e-3 1.33286710e-3 1.83085863e-5 4.50391897e-5 1.46613188e-2 3.02087043e-3"),
        (25, "1.80030885e-3 1.62905370e-3 2.23808295e-5 5.50478177e-5 2.28064777e-2 4.69912786e-3"),
        (30, "2.10004891e-3 2.07333360e-3 2.84798116e-5 7.00604470e-5 3.31729812e-2 6.83507873e-3"),
    ];
    let files = ["samples/maintenance-game/maintenance.prism", "samples/maintenance-game/maintenance.props"];
    for (rounds, values) in table {
        let options = ["--const", &format!("k={rounds}"), "--format", "json", "--digits", "10"];
        let report = depm(&[&["check"], &files[..], &options].concat()).json();
        assert_eq!(report["states"], if rounds == 1 { 117 } else { 100 * rounds - 67 });
        for (index, value) in values.split(' ').enumerate() {
            assert_digits(&report["results"][index]["value"], value, 8);
        }
    }
}

#[test]
fn the_maintenance_study_takes_its_rounds_and_constants() {
    let study =
        ["ram", "samples/maintenance-game/study.toml", "--brief", "--set", "rounds=10", "--format", "json"];
    let report = depm(&[&study[..], &["--digits", "9", "--set", "constants.orbit_price=10"]].concat()).json();
    let result =
        |name| &report["results"].as_array().unwrap().iter().find(|it| it["name"] == name).unwrap()["value"];
    assert_digits(result("replacement_probability"), "6.00468454e-4", 8);
    assert_digits(result("orbit_cost"), "3.55432140e-2", 8);
    let slip = depm(&[&study[..], &["--set", "constants.orbit_prize=10"]].concat());
    assert!(slip.status == 2 && slip.stderr.contains("did you mean `orbit_price`"), "{}", slip.stderr);
}

#[test]
fn rock_paper_scissors_needs_mixed_strategies() {
    let expected = [
        ("<<ann>> Pmax=? [ X won=1 ]", "0.333333333333"),
        ("<<1>> Pmax=? [ F<=2 won=1 ]", "0.555555555556"),
        ("<<ann>> Pmax=? [ F[2,2] won=1 ]", "0.333333333333"),
        ("<<bob>> Pmax=? [ G<=2 won!=1 ]", "0.444444444444"),
        ("<<ann>> Pmax=? [ won!=2 U won=1 ]", "0.5"),
        ("<<ann>> P>=1 [ F won=1 ]", "true"),
        ("<<ann>> Pmax=? [ G won!=2 ]", "0"),
        ("<<*>> Pmax=? [ X won=1 ]", "1"),
        ("<<ann>> R{\"rounds\"}min=? [ F won=1 ]", "3"),
        ("<<ann>> R{\"rounds\"}max=? [ C ]", "inf"),
        ("<<ann>> R{\"gain\"}max=? [ C<=3 ]", "0"),
        ("<<ann,bob>> R{\"gain\"}min=? [ C<=3 ]", "-3"),
        ("<<ann,bob>> R{\"gain\"}<=-2.5 [ C<=3 ]", "true"),
        ("<<ann>> Pmax=? [ X (won=1 & <<bob>> P>0.3 [ X won=2 ]) ]", "0.333333333333"),
    ];
    expect(&[HANDS], 10, &expected);
}

#[test]
fn a_turn_based_game_is_solved_exactly() {
    // Creeping against flares gives v = 0.3 * 0.9 + 0.6 v.
    let expected = [
        ("<<pilot>> Pmax=? [ F place=3 ]", "0.675"),
        ("<<pilot>> P>=0.675 [ F place=3 ]", "true"),
        ("<<pilot>> P>0.675 [ F place=3 ]", "false"),
        ("<<sun>> Pmax=? [ G place!=3 ]", "0.325"),
        ("<<pilot,sun>> Pmax=? [ F place=3 ]", "0.9"),
        // Waiting for ever costs nothing, but does not arrive.
        ("<<pilot>> R{\"fuel\"}min=? [ F place>=3 ]", "2.5"),
        ("<<pilot>> R{\"fuel\"}min=? [ Fc place>=3 ]", "0"),
        ("<<pilot>> R{\"fuel\"}max=? [ F place>=3 ]", "inf"),
    ];
    expect(&[DOCKING], 10, &expected);
}

#[test]
fn bounds_that_stay_apart_are_printed() {
    let model = "csg player runner r endplayer player thrower t endplayer
        module r [hide] true -> true; [run] true -> true; endmodule
        module t [keep] true -> true; [throw] true -> true; endmodule
        module field s : [0..2];
          [run,keep] s=0 -> (s'=1); [hide,throw] s=0 -> (s'=1); [run,throw] s=0 -> (s'=2);
        endmodule";
    let arguments = ["check", "run.prism", "--property", "<<runner>> Pmax=? [ F s=1 ]", "--format", "json"];
    let run = depm_in(scratch(&[("run.prism", model)]).path(), &arguments);
    let result = &run.json()["results"][0];
    assert_digits(&result["upper"], "1", 20);
    assert_digits(&result["lower"], "1", 2);
    assert!(
        result["lower"] != result["upper"] && run.stderr.contains("the bounds on this"),
        "{}",
        run.stderr
    );
}

#[test]
fn commands_match_joint_moves() {
    // A longer list beats a shorter one, and that beats `[]`. An idle player blocks nobody.
    let model = "csg player p a endplayer player q b endplayer
        module a [go] true -> true; [stay] true -> true; endmodule
        module b y : bool; [help] !y -> (y'=true); endmodule
        module c x : [0..3]; [] true -> (x'=1); [go] true -> (x'=2); [go,help] true -> (x'=3); endmodule
        rewards [] true : 1; [help] true : 10; x=0 : 100; endrewards";
    let folder = scratch(&[("match.prism", model)]);
    let expected = [
        ("<<p>> Pmax=? [ X x=3 ]", "1"),
        ("<<p>> Pmax=? [ X x=2 ]", "0"),
        ("<<p>> Pmax=? [ X x=1 ]", "1"),
        ("<<p>> Pmax=? [ F<=2 x=2 ]", "1"),
        ("<<p>> Rmax=? [ C<=2 ]", "112"),
    ];
    expect(&[folder.path().join("match.prism").to_str().unwrap()], 10, &expected);
}

#[test]
fn mistakes_are_explained() {
    let two = "player p a endplayer player q b endplayer\nmodule a x : [0..1]; [u] true -> true; endmodule\n";
    let plain = "module b y : [0..1]; [v] true -> true; endmodule";
    let reach = "<<p>> Pmax=? [ F x=1 ]";
    let cases = [
        ("csg", plain, "<<p:q>>max=? (P[ F x=1 ] + P[ F y=1 ])"),
        ("csg", plain, "Pmax=? [ F x=1 ]"),
        ("csg", plain, "<<r>> Pmax=? [ F x=1 ]"),
        ("csg", plain, "<<p>> P=? [ F x=1 ]"),
        ("csg", "module b [u] true -> true; endmodule", reach),
        ("csg", "module b [] true -> true; endmodule", reach),
        ("csg", "module b [v,w] true -> true; endmodule", reach),
        ("csg", "module b [v] true -> true; [v] x=0 -> true; endmodule", reach),
        ("csg", "module b y : bool; z : bool; [v] true -> (y'=z') & (z'=y'); endmodule", reach),
        ("csg", "module b [v] true -> true; endmodule rewards true : -1; endrewards", "<<p>> Rmax=? [ C ]"),
        (
            "smg",
            "module b [] true -> true; endmodule module c [] true -> true; endmodule player r c endplayer",
            reach,
        ),
        ("smg", plain, reach),
    ];
    let transcripts = cases.map(|(kind, rest, property)| {
        let folder = scratch(&[("game.prism", &format!("{kind} {two}{rest}"))]);
        let run = depm_in(folder.path(), &["check", "game.prism", "--property", property]);
        assert_eq!(run.status, 2, "{rest} {property}");
        run.stderr
    });
    snapshot("games", "mistakes", &transcripts.join("----\n"));
}

#[test]
fn a_concurrent_value_that_no_strategy_attains_is_closed_in() {
    // Hide or run, where getting home is worth a half. The runner comes as near to that as he likes.
    let model = "csg player runner a endplayer player thrower b endplayer
        module a [hide] true -> true; [run] true -> true; endmodule
        module b [wait] true -> true; [throw] true -> true; endmodule
        module field s : [0..2];
        [run,wait] s=0 -> 0.5:(s'=1) + 0.5:(s'=2); [hide,throw] s=0 -> 0.5:(s'=1) + 0.5:(s'=2);
        [run,throw] s=0 -> (s'=2); endmodule";
    let arguments = ["check", "m", "--property", "<<runner>> Pmax=? [ F s=1 ]", "--format", "json"];
    let report = depm_in(scratch(&[("m", model)]).path(), &arguments).json();
    assert_digits(&report["results"][0]["upper"], "0.5", 5);
    assert_digits(&report["results"][0]["lower"], "0.5", 1);
}

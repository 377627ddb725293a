//! Weibull lifetimes, against closed forms, quadrature and a numerical solution of the renewal equation.

use super::*;

#[test]
fn the_reference_table() {
    let rows = [
        [
            "0.5",
            "2602773.164792402770164983",
            "0.4302398405101661726951065",
            "80394.60459494939620518591",
            "0.2376142237082815028624838",
            "0.5051894208026459053377951",
        ],
        [
            "1",
            "580792.0472571016523813389",
            "0.6828507162763899622329545",
            "91280.32275480915285930644",
            "0.2231435513142097557662951",
            "0.8925742052568390230651804",
        ],
        [
            "2",
            "274354.9695641038942334744",
            "0.9439031853559831538847220",
            "105422.4604642536079348349",
            "0.2077109328920136404298194",
            "1.769728745100682605587747",
        ],
    ];
    for [shape, scale, reliability, mean_life, in_one_life, in_four] in rows {
        let at = |time: &str| solve(WEIBULL, &format!("shape={shape} mission_time={time}"), 26);
        let expected =
            [("scale", scale), ("constellation_reliability", reliability), ("mean_life", mean_life)];
        expect(&at("64800h"), 23, &expected);
        expect(
            &at("129600h"),
            23,
            &[("replacements_per_slot", in_one_life), ("satellite_reliability", "0.8")],
        );
        expect(&at("518400h"), 23, &[("replacements_per_slot", in_four)]);
    }
}

#[test]
fn a_rare_failure_keeps_its_digits() {
    let findings =
        solve(WEIBULL, "satellites=3 required=1 reliability=0.99999999999999999999 mission_time=129600h", 12);
    expect(&findings, 11, &[("failure_probability", "1e-60"), ("replacements", "3e-20")]);
}

#[test]
fn a_renewal_past_the_series_prints_fewer_digits_and_says_so() {
    let run = depm(&["ram", WEIBULL, "--brief", "--set", "mission_time=3000y", "--format", "json"]);
    assert!(run.stderr.contains("fewer than 6 digits"), "{}", run.stderr);
    assert!(result(&run.json(), "replacements_per_slot")["digits"].as_u64() < Some(6));
}

//! Peng's two chains. The reference values come from a 90-digit matrix exponential or linear solve.

use super::*;
use crate::support::number;

/// Each of the three number types: doubles, pairs of doubles and MPFR.
#[track_caller]
fn holds(study: &str, settings: &str, expected: &[(&str, &str)]) {
    for digits in [5, 12, 26] {
        let findings = solve(study, settings, digits);
        expect(&findings, (digits - 1).min(23), expected);
        for (name, value) in expected.iter().filter(|_| digits < 25) {
            let (result, value) = (result(&findings, name), number(&(*value).into()));
            assert!(number(&result["lower"]) <= value && value <= number(&result["upper"]), "{result}");
        }
    }
}

#[test]
fn one_satellite() {
    let expected = [
        ("replacement_probability", "0.07713134121264891801859525"),
        ("replacements", "0.08018680938527386058749926"),
        ("unplanned_interruptions", "29.94859435163050133281922"),
        ("planned_interruptions", "29.94859435163050133281922"),
        ("repairs", "0.1782075769615595339562670"),
        ("failed_repairs", "0.03563491514488397709843250"),
        ("uptime", "129377.9275990437657577790"),
        ("long_run_availability", "0.9982737541850796316098019"),
    ];
    holds(SATELLITE, "", &expected);
}

#[test]
fn one_satellite_with_other_values() {
    holds(SATELLITE, "reliability=0.4", &[("availability", "0.9950614351888197214329773")]);
    holds(SATELLITE, "planned_duration=16h", &[("availability", "0.9950676947636239357184570")]);
    let half = [("replacements", "0.2485367807378754456075991"), ("repairs", "0.5523494166083045397393422")];
    holds(SATELLITE, "reliability=0.5", &half);
    holds(SATELLITE, "design_life=17280h", &[("repairs", "1.327553354606200096214268")]);
    holds(SATELLITE, "ground_spare=0.5", &[("uptime", "129195.5142983157395931512")]);
}

#[test]
fn the_chosen_parameters_move_the_counts_by_under_half_a_percent() {
    let others = "ground_spare=0.5 unplanned_duration=4h planned_duration=8h diagnosis_time=24h";
    let [chosen, changed] = ["", others].map(|settings| solve(SATELLITE, settings, 9));
    for name in
        ["replacement_probability", "replacements", "unplanned_interruptions", "repairs", "failed_repairs"]
    {
        let ratio = real(result(&changed, name)) / real(result(&chosen, name));
        assert!((0.995..1.0).contains(&ratio), "{name}: {ratio}");
    }
}

#[test]
fn the_constellation() {
    let expected = [
        ("shortfall_probability", "0.01170573834182551222141379"),
        ("spare_exhaustion_probability", "0.07956236796398833736199492"),
        ("repairs", "5.180597973048667038424204"),
        ("uptime", "129545.2281849251533619156"),
        ("availability", "0.9995773779701014919900897"),
        ("spare_exhaustions", "0.09487838979862022934734991"),
        ("long_run_availability", "0.9995143649206404560451306"),
        ("mean_time_to_shortfall", "10122566.13346257797469644"),
    ];
    holds(CONSTELLATION, "", &expected);
}

#[test]
fn the_constellation_with_other_values() {
    for (setting, name, value) in [
        ("required=22", "shortfall_probability", "0.0002148563335618040153151422"),
        ("reliability=0.01", "repairs", "35.51633185439226619581958"),
        ("reliability=0.9", "repairs", "2.453103614690205005051231"),
        ("reliability=0.23", "spare_exhaustions", "4.875497747399998194076082"),
        ("reliability=0.86", "availability", "0.9999108321421594388539986"),
        ("repair_time=2520h", "availability", "0.9998931597102422618865073"),
    ] {
        holds(CONSTELLATION, setting, &[(name, value)]);
    }
}

#[test]
fn the_spares_run_out_most_often_near_a_reliability_of_0_230264() {
    let sweep = "reliability=0.2,0.230263,0.230264,0.230265,0.26";
    let findings =
        depm(&["ram", CONSTELLATION, "--sweep", sweep, "--digits", "15", "--format", "json"]).json();
    let at = |point: usize| real(result(&findings["sweeps"][0]["points"][point], "spare_exhaustions"));
    assert!(at(1) < at(2) && at(2) > at(3));
    assert_eq!(format!("{:.3} {:.6} {:.3}", at(0), at(2), at(4)), "4.777 4.875505 4.791");
}

/// With a repair for each, the satellites are independent, and the number down is binomial.
#[test]
fn as_many_repairs_as_satellites() {
    let findings = solve(CONSTELLATION, "slots=200 spares=0 parallel_repairs=200 repair_time=24h", 12);
    let (failure, repair, time) = (-0.8f64.ln() / 129_600.0, 1.0 / 24.0, 129_600.0);
    let up = repair / (failure + repair);
    assert_near(result(&findings, "long_run_availability"), up.powi(200));
    assert_near(result(&findings, "mean_time_to_shortfall"), 1.0 / (200.0 * failure));
    assert_near(
        result(&findings, "repairs"),
        200.0 * repair * (1.0 - up) * (time - 1.0 / (failure + repair)),
    );
}

#[test]
fn no_repair_leaves_exponential_decay() {
    let findings =
        run_text(PAIR, &["--set", "parallel_repairs=0", "--digits", "12", "--format", "json"]).json();
    assert_near(result(&findings, "shortfall_probability"), 0.75);
    assert_near(result(&findings, "availability"), 0.75 / 4f64.ln());
    assert_eq!(
        [&result(&findings, "repairs")["value"], &result(&findings, "long_run_availability")["value"]],
        ["0", "0"]
    );
}

/// In a short time, m + 1 failures at the rate of n satellites: (nλt)^(m+1) / (m+1)!.
#[test]
fn a_probability_below_the_range_of_doubles_keeps_its_digits() {
    let log = 20.0 * (24.0 * -0.8f64.ln() / 129_600.0).log10()
        - (1..=20).map(|k| f64::from(k).log10()).sum::<f64>();
    let expected = format!("{}e{}", 10f64.powf(log - log.floor()), log.floor() - 320.0);
    for digits in [6, 12] {
        let findings = solve(CONSTELLATION, "spares=19 mission_time=1e-16h", digits);
        expect(&findings, digits - 1, &[("shortfall_probability", &expected)]);
    }
}

#[test]
fn extreme_values_give_exact_results() {
    let perfect = solve(CONSTELLATION, "reliability=1", 6);
    let value = |findings, name| result(findings, name)["value"].as_str().unwrap();
    assert_eq!(["unavailability", "mean_time_to_shortfall"].map(|name| value(&perfect, name)), ["0", "inf"]);
    let no_time = solve(SATELLITE, "mission_time=0h", 6);
    assert_eq!(["availability", "uptime"].map(|name| value(&no_time, name)), ["1", "0"]);
    assert_eq!(value(&solve(SATELLITE, "launch_success=0", 6), "long_run_availability"), "0");
}

/// Unlike the long-run value, the mean comes from a chain that is cut short.
#[test]
fn a_large_fleet_with_quick_repairs_is_near_its_steady_state() {
    let findings = solve(CONSTELLATION, "slots=1584 spares=20 repair_time=2h", 6);
    let load = 1584.0 * 2.0 * -0.8f64.ln() / 129_600.0;
    assert_digits(&result(&findings, "unavailability")["value"], &format!("{:e}", load.powi(21)), 3);
}

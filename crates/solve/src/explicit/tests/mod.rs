//! The engine against brute force, against the factored engine, and against closed forms.

mod brute_force;
mod random;
mod repeated_outputs;

use depm_model::Depm;
use depm_num::{Interval, parse_decimal};
use depm_source::xml::Document;
use depm_source::{Budget, Diagnostics, Silent, Source};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rug::Rational;

use crate::{Answer, Engine, Horizon, Metric, Settings, Solver, check_runs, reduce};

fn read(xml: &str) -> Depm {
    let mut problems = Diagnostics::new();
    let depm = depm_model::read(&Document::parse(&Source::new("model.xml", xml)).unwrap(), &mut problems);
    check_runs(&depm, &mut problems);
    assert!(!problems.has_errors(), "{problems}");
    depm
}

fn answer(depm: &Depm, engine: Engine, metric: Metric, horizons: &[Horizon]) -> Answer {
    let settings =
        Settings { digits: 30, engine: Some(engine), budget: Budget::default(), progress: &Silent };
    Solver::new(depm).solve(&depm.top().failures[0], metric, horizons, settings).unwrap()
}

fn explicit(depm: &Depm, metric: Metric, steps: u128) -> Interval {
    answer(depm, Engine::Explicit, metric, &[Horizon::Steps(steps)]).values.remove(0)
}

#[track_caller]
fn assert_encloses(result: &Interval, expected: &Rational) {
    assert!(result.contains(expected) && result.has_digits(30), "{result:?} is not {}", expected.to_f64());
}

#[track_caller]
fn assert_agree(a: &Interval, b: &Interval) {
    assert!(a.lower() <= b.upper() && b.lower() <= a.upper() && a.has_digits(30), "{a:?} is not {b:?}");
}

fn config(cases: u32) -> ProptestConfig {
    let cases = ProptestConfig::default().cases / 256 * cases;
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn slicing_forgetting_and_lumping_change_no_result(xml in random::any_model(), steps in 0..7u32) {
        let depm = read(&xml);
        let expected = brute_force::measures(&depm, &depm.top().failures[0].condition, steps);
        for (metric, expected) in [Metric::Probability, Metric::FailureSteps, Metric::Downtime].iter().zip(&expected) {
            assert_encloses(&explicit(&depm, *metric, steps.into()), expected);
        }
    }

    #[test]
    fn both_engines_agree(xml in random::latched_model(), steps in prop_oneof![0..40u128, Just(1000)]) {
        let depm = read(&xml);
        let factored = answer(&depm, Engine::Factored, Metric::Probability, &[Horizon::Steps(steps)]);
        assert_agree(&explicit(&depm, Metric::Probability, steps), &factored.values[0]);
    }

    #[test]
    fn reducing_state_data_changes_no_result(
        xml in prop_oneof![4 => random::latched_model(), 1 => random::any_model()],
        steps in 0..30u128,
    ) {
        let (whole, mut reduced) = (read(&xml), read(&xml));
        reduce(&mut reduced);
        let reduced = read(&reduced.to_xml(&mut Diagnostics::new()));
        for metric in [Metric::Probability, Metric::Downtime, Metric::Mttf] {
            assert_agree(&explicit(&reduced, metric, steps), &explicit(&whole, metric, steps));
        }
    }

    #[test]
    fn writing_and_reading_changes_no_result(xml in random::any_model(), steps in 0..5u32) {
        let measures = |depm: &Depm| brute_force::measures(depm, &depm.top().failures[0].condition, steps);
        let depm = read(&xml);
        assert_eq!(measures(&read(&depm.to_xml(&mut Diagnostics::new()))), measures(&depm));
    }

    #[test]
    fn an_export_stays_within_the_factored_engine(xml in random::latched_model()) {
        let depm = read(&xml);
        let exported = read(&depm.to_xml(&mut Diagnostics::new()));
        let factored = answer(&exported, Engine::Factored, Metric::Probability, &[Horizon::Steps(20)]);
        assert_agree(&explicit(&depm, Metric::Probability, 20), &factored.values[0]);
    }
}

/// `Try` repeats until it succeeds, and each attempt may spoil `x`.
const RETRY: &str = r#"<epl>
  <model initial_element="Send">
    <element name="Send" compound="True" repetitions="3"/><element name="Rest" time="4"/><data name="x"/>
    <control_flow from="Send" to="Rest"/><control_flow from="Rest" to="Send"/>
    <data_flow from="x" to="Send"/><data_flow from="Send" to="x"/>
    <failure name="F">x=error</failure>
  </model>
  <model host="Send" initial_element="Try">
    <element name="Try" time="0.1">
      <cfc>true -> 0.9:(cf'=Try) + 0.1:(cf'=stop);</cfc><epc>true -> 1e-19:(x'=error) + (1-1e-19):true;</epc>
    </element>
    <data name="x"/><data_flow from="Try" to="x"/>
  </model>
</epl>"#;

#[test]
fn a_loop_in_a_sub_model_has_its_closed_form() {
    let (depm, number) = (read(RETRY), |text| parse_decimal(text).unwrap());
    let fine = 1 - number("1e-19");
    let survives: Rational = number("0.1") * &fine / (1 - number("0.9") * fine);
    let fails: Rational = 1 - survives.clone().square() * survives;
    assert_encloses(&explicit(&depm, Metric::Probability, 1), &fails);
    assert_encloses(&explicit(&depm, Metric::Mttf, 0), &(7 / fails - 4));
    assert_encloses(&explicit(&depm, Metric::Eventually, 0), &1.into());
    assert_encloses(&explicit(&depm, Metric::ExecutionTime, 3), &10.into());
    assert!(explicit(&depm, Metric::TimeToStop, 0).is_infinite());
}

#[test]
fn a_time_is_the_first_step_count_that_reaches_it() {
    let times =
        ["7e12s", "0s", "3s", "3.000000000000000000000000000000000000000000000000000000000000000001s", "7s"];
    let horizons = times.map(|time| Horizon::Time(time.parse().unwrap()));
    let elapsed = answer(&read(RETRY), Engine::Explicit, Metric::ExecutionTime, &horizons).values;
    elapsed
        .iter()
        .zip([7 * 10u64.pow(12), 0, 3, 7, 7])
        .for_each(|(value, it)| assert_encloses(value, &it.into()));
}

#[test]
fn a_time_beyond_the_stop_means_the_whole_run() {
    let depm = read(&RETRY.replace(r#"<control_flow from="Rest" to="Send"/>"#, ""));
    assert_encloses(&explicit(&depm, Metric::TimeToStop, 0), &7.into());
    for (time, outlasts_model) in [("7s", false), ("1h", true)] {
        let answer =
            answer(&depm, Engine::Explicit, Metric::Probability, &[Horizon::Time(time.parse().unwrap())]);
        assert_eq!(answer.notes.len(), usize::from(outlasts_model));
        assert_agree(&answer.values[0], &explicit(&depm, Metric::Probability, 1));
    }
}

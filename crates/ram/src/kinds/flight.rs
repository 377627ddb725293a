//! A mission whose steps can come in any order: its length, and the availability of a satellite and a channel.

use depm_lang::prism::Properties;
use depm_num::Interval;
use depm_source::{Diagnostics, Result, Source};

use crate::case::Case;
use crate::details::Details;
use crate::kind::{Kind, undeclared};
use crate::measure::Measure;
use crate::model_file::{self, ModelFile};
use crate::parameter::Fallback::Required;
use crate::parameter::Shape::Text;
use crate::parameter::{Parameter, Values};
use crate::quantity::Quantity::{Count, Number, Probability};

static PARAMETERS: [Parameter; 7] = [
    Parameter::number(
        "steps",
        Count(0, 1_000_000),
        Required,
        "the time at which availability and delivery are taken",
    ),
    Parameter::new("mission_end", Text, Required, "label: the mission is over"),
    Parameter::new("delivery", Text, Required, "label: the satellite has delivered its message"),
    Parameter::new("satellite_outage_start", Text, Required, "label: the satellite's outage starts"),
    Parameter::new("satellite_outage_end", Text, Required, "label: the satellite's outage ends"),
    Parameter::new("channel_outage_start", Text, Required, "label: the channel is given up"),
    Parameter::new("channel_outage_end", Text, Required, "label: the channel is taken again"),
];

static MEASURES: [Measure; 14] = [
    Measure::new("best_mission_time", Number, "expected steps to the mission's end, at best"),
    Measure::new("worst_mission_time", Number, "expected steps to the mission's end, at worst"),
    Measure::new("best_completion", Probability, "the mission ever ends, at best"),
    Measure::new("worst_completion", Probability, "the mission ever ends, at worst"),
    Measure::new("best_delivery", Probability, "the satellite delivers within the steps, at best"),
    Measure::new("worst_delivery", Probability, "the satellite delivers within the steps, at worst"),
    Measure::new(
        "satellite_availability_early",
        Probability,
        "share of the steps without outage, if it comes earliest",
    ),
    Measure::new(
        "satellite_availability_late",
        Probability,
        "share of the steps without outage, if it comes latest",
    ),
    Measure::new(
        "channel_availability_early",
        Probability,
        "share of the steps in use, if the handover comes earliest",
    ),
    Measure::new(
        "channel_availability_late",
        Probability,
        "share of the steps in use, if the handover comes latest",
    ),
    Measure::new("lowest_satellite_availability_early", Probability, "at the end of the earliest outage"),
    Measure::new("lowest_satellite_availability_late", Probability, "at the end of the latest outage"),
    Measure::new("lowest_channel_availability_early", Probability, "at the end of the earliest handover"),
    Measure::new("lowest_channel_availability_late", Probability, "at the end of the latest handover"),
];

#[derive(Default)]
pub(super) struct Flight(ModelFile);

/// The properties that a measure is worked out from.
fn properties(measure: &str, values: &Values) -> Vec<String> {
    let label = |parameter: &str| format!("\"{}\"", values.text(parameter).unwrap_or_default());
    let is_best = measure.starts_with("best") || measure.ends_with("early");
    let (time, chance) = if is_best { ("min", "max") } else { ("max", "min") };
    let time_until = |parameter: &str| format!("R{{\"time\"}}{time}=? [ F {} ]", label(parameter));
    let outage = |of: &str| ["start", "end"].map(|it| time_until(&format!("{of}_outage_{it}"))).to_vec();
    match measure.split_once('_').map_or(measure, |it| it.1) {
        "mission_time" => vec![time_until("mission_end")],
        "completion" => vec![format!("P{chance}=? [ F {} ]", label("mission_end"))],
        "delivery" => vec![format!("P{chance}=? [ F<={} {} ]", values.count("steps"), label("delivery"))],
        _ if measure.contains("satellite") => outage("satellite"),
        _ if measure.contains("channel") => outage("channel"),
        _ => undeclared(measure),
    }
}

/// The share of the time until `time` that lies outside an outage from `start` to `end`.
fn availability(time: &Interval, start: &Interval, end: &Interval) -> Interval {
    if time.upper() <= start.lower() {
        return Interval::one(time.precision());
    }
    let until = |it: &Interval| {
        Interval::new(time.lower().clone().min(it.lower()), time.upper().clone().min(it.upper()))
    };
    (&(&(time - &until(end)) + &until(start)) / time).clamped_to_unit()
}

fn lowest_availability(start: &Interval, end: &Interval) -> Interval {
    if start.is_infinite() || end.is_zero() {
        Interval::one(start.precision())
    } else {
        (start / end).clamped_to_unit()
    }
}

impl Kind for Flight {
    fn parameters(&self) -> Vec<&'static Parameter> {
        model_file::PARAMETERS.iter().chain(&PARAMETERS).collect()
    }

    fn measures(&self) -> &'static [Measure] {
        &MEASURES
    }

    fn check(&self, values: &Values) -> Result<()> {
        match PARAMETERS
            .iter()
            .find(|it| values.text(it.name).is_some_and(|label| !depm_lang::is_identifier(&label)))
        {
            Some(it) => Err(values
                .error(it.name, format!("`{}` must be the name of a label of the model", it.name))
                .into()),
            None => Ok(()),
        }
    }

    fn remembered_bytes(&self, results: usize, digits: u32) -> usize {
        model_file::remembered_bytes(2 * results, digits)
    }

    fn solve(&self, case: &Case, wanted: &[&str]) -> Result<Vec<Interval>> {
        let needed: Vec<Vec<String>> =
            wanted.iter().map(|measure| properties(measure, case.values)).collect();
        let mut texts = needed.concat();
        texts.sort();
        texts.dedup();
        let list = Properties::parse(&Source::new("the study's properties", texts.join(";\n")))?;
        let answers = self.0.answers(case, &[], &list)?;
        let answer = |text: &String| &answers[texts.partition_point(|it| it < text)];
        let measure =
            |(name, needed): (&&str, &Vec<String>)| match needed.iter().map(answer).collect::<Vec<_>>()[..] {
                [start, end] if start.lower() > end.upper() => {
                    let parameter =
                        if name.contains("channel") { "channel_outage_end" } else { "satellite_outage_end" };
                    let error =
                        case.values.error(parameter, "this outage is expected to end before it starts");
                    Err(error.with_hint("exchange its two labels").into())
                }
                [start, end] if name.starts_with("lowest") => Ok(lowest_availability(start, end)),
                [start, end] => Ok(availability(&case.number("steps"), start, end)),
                _ => Ok(answer(&needed[0]).clone()),
            };
        wanted.iter().zip(&needed).map(measure).collect()
    }

    fn details(&self, case: &Case) -> Result<Details> {
        let mut notes = vec![
            "Best and worst are over all orders in which the steps can come.".to_owned(),
            "An availability here is a ratio of optimal expected times, not a bound on the share of time in \
             service. It means nothing after the satellite has left or the mission has ended."
                .to_owned(),
        ];
        if case.solve_one(self, "worst_mission_time")?.is_infinite() {
            notes.push(
                "The worst mission time is infinite, because in some order the mission may never end.".into(),
            );
        }
        let (messages, inputs) = (self.0.messages(case, &[]), vec![model_file::path(case, "model")]);
        Ok(Details { notes, messages, inputs, ..Details::default() })
    }

    fn prism(&self, case: &Case) -> Result<Option<String>> {
        Ok(Some(model_file::model(case, &[], &mut Diagnostics::new())?.to_string()))
    }
}

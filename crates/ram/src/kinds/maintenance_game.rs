//! Maintenance as a game: what coalitions of staff can secure in so many rounds.

use depm_lang::prism::Properties;
use depm_num::Interval;
use depm_source::{Diagnostics, Result};

use crate::case::Case;
use crate::details::Details;
use crate::kind::Kind;
use crate::measure::Measure;
use crate::model_file::{self, ModelFile};
use crate::parameter::Fallback::Required;
use crate::parameter::{Parameter, Shape};
use crate::quantity::Quantity::{Count, Number, Probability};

static PARAMETERS: [Parameter; 2] = [
    Parameter::new("properties", Shape::Text, Required, "a file with a named property for each result"),
    Parameter::number("rounds", Count(1, 1_000_000), Required, "rounds played: the model's constant k"),
];

const OWN_CONSTANTS: &[(&str, &str)] = &[("k", "rounds")];

static MEASURES: [Measure; 6] = [
    Measure::new("replacement_probability", Probability, "a satellite is replaced within the rounds"),
    Measure::new(
        "replacements_per_round",
        Number,
        "expected replacements, spread over a fixed number of rounds",
    ),
    Measure::new("orbit_replacements", Number, "expected replacements by a spare in orbit"),
    Measure::new("ground_replacements", Number, "expected replacements from the ground"),
    Measure::new("orbit_cost", Number, "expected cost of replacements in orbit"),
    Measure::new("ground_cost", Number, "expected cost of replacements from the ground"),
];

#[derive(Default)]
pub(super) struct MaintenanceGame(ModelFile);

/// The file's properties that have the `wanted` names, in that order.
fn properties(case: &Case, wanted: &[&str]) -> Result<Properties> {
    let source = model_file::read(case, "properties", &mut Diagnostics::new())?;
    let all = Properties::parse(&source)?;
    let named = |name: &&str| {
        all.list.iter().find(|it| it.name.as_deref() == Some(name)).cloned().ok_or_else(|| {
            let error =
                case.values.error("properties", format!("{} has no property \"{name}\"", source.name()));
            error.with_hint(format!("name one so: \"{name}\": <<1>> Pmax=? [ ... ]")).into()
        })
    };
    Ok(Properties { list: wanted.iter().map(named).collect::<Result<_>>()?, ..all })
}

impl Kind for MaintenanceGame {
    fn parameters(&self) -> Vec<&'static Parameter> {
        model_file::PARAMETERS.iter().chain(&PARAMETERS).collect()
    }

    fn measures(&self) -> &'static [Measure] {
        &MEASURES
    }

    fn remembered_bytes(&self, results: usize, digits: u32) -> usize {
        model_file::remembered_bytes(results, digits)
    }

    fn solve(&self, case: &Case, wanted: &[&str]) -> Result<Vec<Interval>> {
        self.0.answers(case, OWN_CONSTANTS, &properties(case, wanted)?)
    }

    fn details(&self, case: &Case) -> Result<Details> {
        let names = MEASURES.each_ref().map(|it| it.name);
        let meanings = properties(case, &names)?
            .list
            .into_iter()
            .zip(names)
            .map(|(it, name)| format!("{name} is {}", it.text()));
        let note = "Each result is what the coalition in its property can secure against all other players.";
        Ok(Details {
            notes: std::iter::once(note.to_owned()).chain(meanings).collect(),
            messages: self.0.messages(case, OWN_CONSTANTS),
            inputs: ["model", "properties"].map(|it| model_file::path(case, it)).to_vec(),
            ..Details::default()
        })
    }

    fn prism(&self, case: &Case) -> Result<Option<String>> {
        Ok(Some(model_file::model(case, OWN_CONSTANTS, &mut Diagnostics::new())?.to_string()))
    }
}

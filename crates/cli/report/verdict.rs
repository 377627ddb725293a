//! The opening section: each failure's probability, its requirement and its single points of failure.

use depm_analysis::{Analyst, Model, Verdict};
use depm_model::Failure;
use depm_num::{Interval, exact_text};
use depm_render::{Card, Column, Table, Tone};
use depm_solve::{Answer, Horizon, Metric};
use depm_source::{Diagnostic, Diagnostics, Result, Severity};

use super::{Arguments, MOST_STUDIED, Writer, counted, left_out, listed, reason};
use crate::rows::{Case, Printer, horizon_text};

const LONGEST_CONDITION: usize = 400;

/// What is known about one failure at the longest of its horizons.
pub(super) struct Finding<'a> {
    pub case: Case<'a>,
    /// All that were asked for, rising.
    pub horizons: Vec<Horizon>,
    condition: String,
    /// An error here is a limit that was reached.
    pub answer: Result<Answer>,
    pub verdict: Result<Option<Verdict>>,
    pub single_points: Result<Vec<String>>,
}

/// The failures whose requirement is not met come first, then the other requirements.
pub(super) fn findings<'a>(analyst: &Analyst<'a>, arguments: &Arguments) -> Result<Vec<Finding<'a>>> {
    let mut findings = Vec::new();
    for failure in analyst.model.failures()? {
        let (mut horizons, origin) = arguments.horizons.of(failure);
        horizons.sort();
        horizons.dedup();
        let longest = &horizons[horizons.len() - 1..];
        findings.push(Finding {
            condition: condition(analyst.model, failure, &arguments.model.failures),
            answer: tolerating_limits(analyst.measure(failure, Metric::Probability, longest))?,
            verdict: tolerating_limits(analyst.verdict(failure, &longest[0]))?,
            single_points: analyst.single_points(failure),
            case: Case { failure, horizon: longest[0].clone(), origin },
            horizons,
        });
    }
    findings.sort_by_key(|finding| (finding.passes(), finding.case.failure.max_probability.is_none()));
    Ok(findings)
}

/// A limit leaves a gap in the report. Any other error is a fault of the model, and ends the run.
fn tolerating_limits<T>(result: Result<T>) -> Result<Result<T>> {
    match result {
        Err(errors) if !errors.reached_limit() => Err(errors),
        other => Ok(other),
    }
}

/// In the user's names, which the DEPM of a system no longer has.
fn condition(model: &Model, failure: &Failure, arguments: &[String]) -> String {
    let typed =
        arguments.iter().filter_map(|it| it.split_once('=')).find(|(name, _)| name.trim() == failure.name);
    let modelled = model.design.iter().flat_map(|it| &it.system.failures).find(|it| it.name == failure.name);
    let mut text = match (typed, modelled) {
        (Some((_, text)), _) => text.trim().to_owned(),
        (None, Some(modelled)) => modelled.text.clone(),
        (None, None) => failure.condition.to_string(),
    };
    if text.len() > LONGEST_CONDITION {
        text.replace_range(text.floor_char_boundary(LONGEST_CONDITION).., " …");
    }
    text
}

impl Finding<'_> {
    pub(super) fn name(&self) -> &str {
        &self.case.failure.name
    }

    /// Nothing if there is no requirement.
    fn standing(&self) -> Option<(Tone, &'static str)> {
        self.case.failure.max_probability.as_ref()?;
        Some(match self.verdict.as_ref().ok().and_then(|verdict| verdict.as_ref()?.met) {
            Some(true) => (Tone::Good, "met"),
            Some(false) => (Tone::Bad, "NOT MET"),
            None => (Tone::Caution, "UNDECIDED"),
        })
    }

    pub(super) fn passes(&self) -> bool {
        self.standing().is_none_or(|(tone, _)| tone == Tone::Good)
    }

    fn probability(&self, printer: &mut Printer) -> String {
        self.answer
            .as_ref()
            .map_or("not computed".to_owned(), |answer| printer.print(&answer.values[0]).to_string())
    }

    fn requirement(&self, printer: &mut Printer) -> Option<String> {
        let limit = self.case.failure.max_probability.as_ref()?;
        let stated = format!("At most {}", exact_text(limit));
        let Ok(Some(Verdict { horizon, probability, .. })) = &self.verdict else { return Some(stated + ".") };
        let value = if *horizon == self.case.horizon {
            String::new()
        } else {
            format!(" {}", printer.print(probability))
        };
        let ratio = (probability / &Interval::from_rational(limit, probability.precision())).print(3);
        Some(match (value.is_empty(), *limit > 0 && ratio.digits > 0) {
            (true, true) => format!("{stated} within {horizon}. The result is {ratio} times that."),
            (true, false) => format!("{stated} within {horizon}."),
            (false, true) => {
                format!("{stated} within {horizon}. The result then is{value}, or {ratio} times that.")
            }
            (false, false) => format!("{stated} within {horizon}. The result then is{value}."),
        })
    }

    fn single_points_text(&self, most: usize) -> String {
        match &self.single_points {
            Ok(parts) if parts.is_empty() => "None".to_owned(),
            Ok(parts) => listed(parts, most),
            Err(_) => "Not determined; see Failure effects".to_owned(),
        }
    }

    fn card(&self, printer: &mut Printer, digits: u32) -> Card {
        let method = match &self.answer {
            Ok(answer) => {
                let bounds = answer.values[0].print(digits);
                (
                    "Bounds",
                    format!("{} to {}, by the {} engine", bounds.lower, bounds.upper, answer.engine.name()),
                )
            }
            Err(errors) => ("Limit reached", reason(errors).to_owned()),
        };
        let facts = [
            ("Condition", self.condition.clone()),
            ("Requirement", self.requirement(printer).unwrap_or("None stated".to_owned())),
            ("Single points of failure", self.single_points_text(12)),
            method,
        ];
        Card {
            title: self.name().to_owned(),
            value: self.probability(printer),
            meaning: format!("probability within {}", horizon_text(&self.case.horizon, self.case.origin)),
            badge: self.standing().map(|(tone, wording)| (tone, format!("Requirement {wording}"))),
            facts: facts.map(|(name, value)| (name.to_owned(), value)).into(),
        }
    }
}

pub(super) fn conclusion(findings: &[Finding]) -> (Tone, String) {
    let with = |wanted: Tone| -> Vec<&str> {
        let found = findings.iter().filter(|it| it.standing().is_some_and(|(tone, _)| tone == wanted));
        found.map(Finding::name).collect()
    };
    let (missed, undecided, met) = (with(Tone::Bad), with(Tone::Caution), with(Tone::Good));
    let tally = format!("Requirements met: {} of {}.", met.len(), met.len() + missed.len() + undecided.len());
    let others =
        [("Not met", &missed), ("Undecided", &undecided)].into_iter().filter(|(_, names)| !names.is_empty());
    let text =
        others.fold(tally, |text, (wording, names)| format!("{text} {wording}: {}.", listed(names, 5)));
    match (missed.len(), undecided.len(), met.len()) {
        (0, 0, 0) => (Tone::Plain, "No failure analysed here has a requirement.".to_owned()),
        (0, 0, _) => (Tone::Good, text),
        (0, _, _) => (Tone::Caution, text),
        _ => (Tone::Bad, text),
    }
}

impl Writer<'_> {
    pub(super) fn verdict(&mut self, findings: &[Finding], warnings: &Diagnostics) {
        let section = self.page.section("Verdict");
        let (tone, text) = conclusion(findings);
        section.note(tone, text);
        let warned =
            warnings.grouped().into_iter().flatten().filter(|it| it.severity == Severity::Warning).count();
        if warned > 0 {
            let text = "on which these results may depend. See Assumptions and warnings.";
            section.note(
                Tone::Caution,
                format!("Reading the model gave {}, {text}", counted(warned, "warning")),
            );
        }
        for finding in findings {
            if let Some(errors) = finding.answer.as_ref().err().or(finding.verdict.as_ref().err()) {
                self.notes.push(left_out(&format!("a probability of `{}`", finding.name()), errors));
            }
            if let Some(run) = self.analyst.rounded_up(&finding.case.horizon) {
                let asked = &finding.case.horizon;
                self.notes.push(Diagnostic::note(format!(
                    "{asked} is no whole number of cycles, so the result is for {run}"
                )));
            }
        }

        for finding in findings.iter().take(MOST_STUDIED) {
            section.card(finding.card(&mut self.printer, self.analyst.settings.digits));
        }
        if let Some(rest) = findings.get(MOST_STUDIED..).filter(|rest| !rest.is_empty()) {
            let texts = ["Requirement", "Verdict", "Single points of failure"].map(Column::text);
            let columns = [Column::text("Failure"), Column::text("Within"), Column::number("Probability")];
            let mut table = Table::new(columns.into_iter().chain(texts));
            for finding in rest {
                table.push([
                    finding.name().to_owned(),
                    horizon_text(&finding.case.horizon, finding.case.origin),
                    finding.probability(&mut self.printer),
                    finding.requirement(&mut self.printer).unwrap_or_default(),
                    finding.standing().map_or("", |(_, wording)| wording).to_owned(),
                    finding.single_points_text(3),
                ]);
            }
            let caption =
                "The other failures. Name one with --failure for its charts, importance and cut sets.";
            section.table(caption, table.without_empty_columns());
        }
    }
}

//! The opening section: each failure's probability, its requirement and its single points of failure.

use depm_analysis::{Case, Finding, MOST_STUDIED, Standing, Verdict};
use depm_num::{Interval, exact_text};
use depm_render::{Card, Column, Table, Tone};
use depm_source::{Diagnostics, Severity};

use super::writer::{Writer, left_out, reason};
use crate::printer::Printer;
use crate::words::{counted, horizon_text, listed, standing_text};

const LONGEST_CONDITION: usize = 400;

fn condition(finding: &Finding<'_>) -> String {
    let text = &finding.case.failure.text;
    if text.len() > LONGEST_CONDITION {
        format!("{} …", &text[..text.floor_char_boundary(LONGEST_CONDITION)])
    } else {
        text.clone()
    }
}

fn tone(standing: Standing) -> Tone {
    match standing {
        Standing::Met => Tone::Good,
        Standing::NotMet => Tone::Bad,
        Standing::Undecided => Tone::Caution,
    }
}

fn probability(finding: &Finding<'_>, printer: &mut Printer) -> String {
    finding
        .answer
        .as_ref()
        .map_or("not computed".to_owned(), |answer| printer.print(&answer.values[0]).to_string())
}

fn requirement(finding: &Finding<'_>, printer: &mut Printer) -> Option<String> {
    let limit = finding.case.failure.max_probability.as_ref()?;
    let stated = format!("At most {}", exact_text(limit));
    let Ok(Some(Verdict { case: Case { horizon, .. }, probability, .. })) = &finding.verdict else {
        return Some(stated + ".");
    };
    let value = if *horizon == finding.case.horizon {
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

fn single_points(finding: &Finding<'_>, most: usize) -> String {
    match &finding.single_points {
        Ok(parts) if parts.is_empty() => "None".to_owned(),
        Ok(parts) => listed(parts, most),
        Err(_) => "Not determined; see Failure effects".to_owned(),
    }
}

fn card(finding: &Finding<'_>, printer: &mut Printer, digits: u32) -> Card {
    let method = match &finding.answer {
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
        ("Condition", condition(finding)),
        ("Requirement", requirement(finding, printer).unwrap_or("None stated".to_owned())),
        ("Single points of failure", single_points(finding, 12)),
        method,
    ];
    Card {
        title: finding.name().to_owned(),
        value: probability(finding, printer),
        meaning: format!("probability within {}", horizon_text(&finding.case.horizon, finding.case.origin)),
        badge: finding.standing().map(|it| (tone(it), format!("Requirement {}", standing_text(it)))),
        facts: facts.map(|(name, value)| (name.to_owned(), value)).into(),
    }
}

pub(super) fn conclusion(findings: &[Finding]) -> (Tone, String) {
    let with = |wanted: Standing| -> Vec<&str> {
        let found = findings.iter().filter(|it| it.standing() == Some(wanted));
        found.map(Finding::name).collect()
    };
    let (missed, undecided, met) = (with(Standing::NotMet), with(Standing::Undecided), with(Standing::Met));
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
    pub(super) fn verdict(&mut self, warnings: &Diagnostics) {
        let findings = &self.review.findings;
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
        }

        for finding in findings.iter().take(MOST_STUDIED) {
            section.card(card(finding, &mut self.printer, self.review.digits));
        }
        if let Some(rest) = findings.get(MOST_STUDIED..).filter(|rest| !rest.is_empty()) {
            let texts = ["Requirement", "Verdict", "Single points of failure"].map(Column::text);
            let columns = [Column::text("Failure"), Column::text("Within"), Column::number("Probability")];
            let mut table = Table::new(columns.into_iter().chain(texts));
            for finding in rest {
                table.push([
                    finding.name().to_owned(),
                    horizon_text(&finding.case.horizon, finding.case.origin),
                    probability(finding, &mut self.printer),
                    requirement(finding, &mut self.printer).unwrap_or_default(),
                    finding.standing().map_or("", standing_text).to_owned(),
                    single_points(finding, 3),
                ]);
            }
            let caption =
                "The other failures. Name one with --failure for its charts, importance and cut sets.";
            section.table(caption, table.without_empty_columns());
        }
    }
}

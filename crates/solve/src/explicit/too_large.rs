//! Saying which level, and which of its data, are past the budget.

use depm_model::Datum;
use depm_source::{Diagnostic, Diagnostics, Severity};

use super::action::StageId;
use super::plan::Plan;

/// Marks a limit that already names its level.
const TOO_LARGE: &str = "too large";
const DATA_LISTED: usize = 30;

impl Plan<'_> {
    pub(super) fn naming_level(&self, errors: Diagnostics, stage: StageId) -> Diagnostics {
        let program = self.program;
        let (stage, hosts) = (&program.stages[stage], program.depm.hosts());
        let host = program.depm.levels.iter().zip(hosts).find(|(level, _)| std::ptr::eq(*level, stage.level));
        let level = host
            .and_then(|it| it.1)
            .map_or("the top level".to_owned(), |it| format!("the sub-model of `{}`", it.name));
        let mut data: Vec<_> =
            stage.level.data.iter().zip(&stage.data).filter(|it| self.needs.has(it.1.slot)).collect();
        data.sort_by_key(|(datum, _)| std::cmp::Reverse(datum.values.len()));
        let describe = |datum: &Datum| match datum.values.len() {
            ..=2 => datum.name.to_string(),
            count => format!("{} ({count} values)", datum.name),
        };
        let mut listed: Vec<String> = data.iter().take(DATA_LISTED).map(|it| describe(it.0)).collect();
        listed.extend((data.len() > DATA_LISTED).then(|| format!("and {} more", data.len() - DATA_LISTED)));
        let name = |mut error: Diagnostic| {
            if error.severity != Severity::Limit || error.kind == Some(TOO_LARGE) {
                return error;
            }
            error.message = format!("{level} is too large for the explicit engine: {}", error.message);
            error.hints.splice(
                0..0,
                (!data.is_empty()).then(|| format!("the data that matter there: {}", listed.join(", "))),
            );
            error.at(&stage.level.span).of_kind(TOO_LARGE)
        };
        errors.into_iter().map(name).collect()
    }
}

//! The answers as a table, for the terminal and for the page.

use depm_analysis::Checked;
use depm_check::{Outcome, Report};
use depm_render::{Column, Table};

use super::rows::Fields;
use crate::words::counted;

/// The indices of the constants that take several values.
pub(super) fn swept(checked: &Checked) -> Vec<usize> {
    let constants = checked.options.constants.iter().enumerate();
    constants.filter(|(_, setting)| setting.values.len() > 1).map(|(index, _)| index).collect()
}

pub(super) fn size(checked: &Checked) -> String {
    let Report { states, transitions, results } = &checked.report;
    let at_most = if results.iter().any(|it| it.states != *states) { "up to " } else { "" };
    format!(
        "{} with {at_most}{} and {}",
        checked.kind.keyword(),
        counted(*states, "state"),
        counted(*transitions, "transition")
    )
}

pub(super) fn table<'a>(
    checked: &Checked,
    outcomes: impl IntoIterator<Item = &'a Outcome>,
    with_property: bool,
) -> Table {
    let swept = swept(checked);
    let constants = swept.iter().map(|&index| Column::number(&*checked.options.constants[index].name));
    let columns = ["Name", "Property"].map(Column::text).into_iter().chain(constants);
    let mut table = Table::new(columns.chain([Column::text("State"), Column::number("Value")]));
    for outcome in outcomes {
        let titles = [outcome.name.as_deref().unwrap_or_default(), &outcome.property];
        let titles = titles.map(|it| if with_property { it.to_owned() } else { String::new() });
        let listed = outcome.listing.iter().map(|(state, answer)| (state.as_str(), answer));
        for (state, answer) in std::iter::once(("", &outcome.answer)).chain(listed) {
            let constants = swept.iter().map(|&index| outcome.constants[index].1.to_string());
            table.push(
                titles
                    .iter()
                    .cloned()
                    .chain(constants)
                    .chain([state.to_owned(), Fields::of(answer, checked.options.digits).value]),
            );
        }
    }
    table.without_empty_columns()
}

/// For each property, its outcomes.
pub(super) fn by_property(checked: &Checked) -> Vec<Vec<&Outcome>> {
    let combinations: usize = checked.options.constants.iter().map(|setting| setting.values.len()).product();
    let (results, count) = (&checked.report.results, checked.report.results.len() / combinations);
    (0..count).map(|property| results[property..].iter().step_by(count).collect()).collect()
}

pub(super) fn text(checked: &Checked) -> String {
    let table = table(checked, by_property(checked).into_iter().flatten(), true);
    format!(
        "{}\n{}",
        size(checked),
        if table.is_empty() { String::new() } else { format!("\n{}", table.to_text()) }
    )
}

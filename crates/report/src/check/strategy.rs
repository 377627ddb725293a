//! The file that `--strategy` writes.

use depm_analysis::Checked;
use depm_check::{Decision, Outcome, Strategy};
use depm_num::{Interval, precision_for};
use depm_render::{Column, Table};
use depm_source::{Diagnostic, Result};

/// As text or, with `as_csv`, as one table.
pub fn strategies(Checked { report, options, .. }: &Checked, as_csv: bool) -> Result<String> {
    let digits = options.digits;
    let found =
        report.results.iter().filter_map(|outcome| Some((title(outcome), &**outcome.strategy.as_ref()?)));
    let found: Vec<(String, &Strategy)> = found.collect();
    if found.is_empty() {
        let error = Diagnostic::error("no property has a strategy to write");
        return Err(error.with_hint("ask for one optimum, as in --property 'Pmax=? [ F \"goal\" ]'").into());
    }
    if as_csv {
        return Ok(table(&found, true, digits).to_csv());
    }
    let section = |one: &(String, &Strategy)| {
        let (title, strategy) = one;
        let whose = if strategy.players.is_empty() {
            String::new()
        } else {
            format!(" of {}", strategy.players.join(", "))
        };
        let body = if strategy.decisions.is_empty() {
            "There is never a choice to make.\n".to_owned()
        } else {
            table(std::slice::from_ref(one), false, digits).without_empty_columns().to_text()
        };
        format!("Strategy{whose} for {title}\n\n{body}")
    };
    Ok(found.iter().map(section).collect::<Vec<_>>().join("\n"))
}

fn title(outcome: &Outcome) -> String {
    let constants: Vec<String> =
        outcome.constants.iter().map(|(name, value)| format!("{name}={value}")).collect();
    if constants.is_empty() {
        outcome.property.clone()
    } else {
        format!("{} with {}", outcome.property, constants.join(", "))
    }
}

/// Our own headings have a space in them, so that no variable can have the same.
fn table(strategies: &[(String, &Strategy)], names_property: bool, digits: u32) -> Table {
    let variables = strategies[0].1.variables.iter().map(|name| Column::number(&**name));
    let columns = [Column::text("For property"), Column::number("At step")].into_iter().chain(variables);
    let moves = ["By player", "Take action", "Using commands"].map(Column::text);
    let mut table =
        Table::new(columns.chain(moves).chain(["With probability", "State value"].map(Column::number)));
    for (title, strategy) in strategies {
        for Decision { step, state, players, actions, commands, probability, value } in &strategy.decisions {
            let first = [
                if names_property { title.clone() } else { String::new() },
                step.map(|it| it.to_string()).unwrap_or_default(),
            ];
            let probability = if *probability == 1 {
                "1".to_owned()
            } else {
                Interval::from_rational(probability, precision_for(digits)).print(digits).to_string()
            };
            let value = value.as_ref().map(|it| it.print(digits).to_string()).unwrap_or_default();
            let last = [players.join(", "), actions.join(", "), commands.join(", "), probability, value];
            table.push(first.into_iter().chain(state.iter().map(ToString::to_string)).chain(last));
        }
    }
    table
}

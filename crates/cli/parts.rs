//! The parts table of a model, to fill in and read back.

use std::ffi::OsStr;
use std::path::Path;

use depm_num::exact_text;
use depm_report::{Column, Table};
use depm_source::{Diagnostic, Result};
use depm_sysml::{Setting, System, rate_text};

pub(crate) fn table(system: &System, target: Option<&Path>) -> Result<String> {
    let is_workbook = |it: &&OsStr| ["xlsx", "xls", "ods"].iter().any(|other| it.eq_ignore_ascii_case(other));
    if let Some(extension) = target.and_then(Path::extension).filter(is_workbook) {
        return Err(Diagnostic::error(format!(
            "the parts table is written as CSV, not as {}",
            extension.display()
        ))
        .with_hint("write parts.csv; a spreadsheet opens it, and may save it as xlsx or ods for --parts")
        .into());
    }
    let mut table = Table::new([
        Column::text("part"),
        Column::text("block"),
        Column::number("failure_rate_fit"),
        Column::number("frequency_hz"),
        Column::text("class"),
        Column::text("common_cause_group"),
        Column::number("beta"),
        Column::number("required"),
    ]);
    for (_, part) in system.parts() {
        table.push([
            part.path.clone(),
            part.block.to_string(),
            cell(&part.failure_rate, rate_text),
            cell(&part.frequency, exact_text),
            cell(&part.class, String::clone),
            cell(&part.common_cause_group, String::clone),
            cell(&part.beta, exact_text),
            String::new(),
        ]);
    }
    let mut votes: Vec<_> = system.votes().map(|(port, required, _)| (port.scope, required.value)).collect();
    votes.dedup();
    for (port, required) in votes {
        table.push([&system.path(port), "", "", "", "", "", "", &required.to_string()]);
    }
    let csv = table.to_csv();
    // Without a byte-order mark, Excel takes UTF-8 for its own code page.
    Ok(if csv.is_ascii() { csv } else { format!("\u{FEFF}{csv}") })
}

fn cell<T>(setting: &Setting<T>, text: impl Fn(&T) -> String) -> String {
    setting.as_ref().map(|given| text(&given.value)).unwrap_or_default()
}

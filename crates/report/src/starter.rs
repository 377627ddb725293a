//! The analysis file and the parts table that a user starts from. They state nothing, and propose in comments.

use depm_render::{Column, Table};
use depm_source::toml::quoted;
use depm_system::attributes::FAILURE_RATE;
use depm_system::{ProposedGroup, ProposedRow, ProposedTable, Scope, System, propose_cuts, propose_table};

use crate::format::spreadsheet_csv;
use crate::words::{counted, listed, without_controls};

const ANALYSIS_FILE: &str = "analysis.toml";
const PARTS_TABLE: &str = "parts.csv";
const NAMES_LISTED: usize = 4;
const LONG_PATH: usize = 24;
const GROUPS_LISTED: usize = 20;

/// Each file's name and text, the analysis file first. `model` is the path from their folder.
pub fn starter_files(system: &System, model: &str, root: Option<&str>) -> [(&'static str, String); 2] {
    let table = propose_table(system);
    let mut text = format!("format = 1\nmodel = {}\n", quoted(model));
    text.extend(root.map(|root| format!("root = {}\n", quoted(root))));
    text += &format!("parts = {}\n", quoted(PARTS_TABLE));
    text += &groups(system, &table);
    text += &flows(system);
    text += &failure(system);
    [(ANALYSIS_FILE, text), (PARTS_TABLE, parts_table(system, &table))]
}

/// Prose has two marks, so that it stays a comment when the lines around it are uncommented.
fn prose(text: &str) -> String {
    format!("## {}\n", without_controls(text))
}

fn commented(toml: &str) -> String {
    toml.lines().map(|line| format!("# {line}\n")).collect()
}

fn paths(system: &System, parts: &[Scope]) -> String {
    let most = if system.path(parts[0]).len() > LONG_PATH { 1 } else { NAMES_LISTED };
    listed(&parts.iter().map(|&part| system.path(part)).collect::<Vec<_>>(), most)
}

fn groups(system: &System, table: &ProposedTable) -> String {
    let mut text =
        "\n".to_owned() + &prose("Groups. A part is needed unless a group or a port's vote says otherwise.");
    if table.groups.is_empty() {
        return text + &prose(&format!("To make a group, fill in `group` and `required` in {PARTS_TABLE}."));
    }
    text +=
        &prose(&format!("These look redundant. If they are, say in {PARTS_TABLE} how many are required:"));
    for group in table.groups.iter().take(GROUPS_LISTED) {
        let rows = if group.keys.len() == 1 { "row" } else { "rows" };
        let keys = listed(&group.keys, NAMES_LISTED);
        text += &prose(&format!("  {} ({rows} {keys})", paths(system, &group.members)));
    }
    if table.groups.len() > GROUPS_LISTED {
        text += &prose(&format!("  and {} more", table.groups.len() - GROUPS_LISTED));
    }
    text
}

fn flows(system: &System) -> String {
    let cuts = propose_cuts(system);
    let mut text = "\n".to_owned()
        + &prose("Flows. An error spreads along every connector, and both ways if it has no direction.");
    if cuts.is_empty() {
        return text
            + &prose("No two-way connector spreads one far. A [[flow]] rule cuts a flow, or adds one.");
    }
    text += &prose("These spread errors furthest. Uncomment a rule only if no error takes that way.");
    text += &prose("To give a connector the other direction, swap `from` and `to`.");
    for cut in &cuts {
        let via =
            if cut.via.is_empty() { String::new() } else { format!(" through {}", cut.via.join(" and ")) };
        let to = cut.to.first().map(|hub| format!(" into {hub}")).unwrap_or_default();
        let about = format!("The flows{via}{to}, in a loop of {} parts.", cut.loop_size);
        text += &format!("\n{}{}", prose(&about), commented(&cut.rule()));
    }
    text
}

fn failure(system: &System) -> String {
    let root = depm_lang::quoted_path(&[&system.root]);
    let example = format!(
        "[[failure]]\nname = \"LossOfSystem\"\nwhen = {}\nmission_time = \"1y\"\nmax_probability = 0.1\n",
        quoted(&root)
    );
    let about = "Failures. `when` joins parts, ports and groups with | and &; the root's name means any part or group.";
    format!("\n{}{}", prose(about), commented(&example))
}

fn parts_table(system: &System, proposed: &ProposedTable) -> String {
    let mut table = Table::new(["part", "failure_rate_fit", "group", "required", "notes"].map(Column::text));
    let mut push = |key: &str, note: String| table.push([key, "", "", "", &note].map(String::from));
    let has_rates = system.parts().any(|(_, part)| part.values.has(&FAILURE_RATE));
    let even = if has_rates { ", even if the model gives it one" } else { "" };
    push("*", format!("A rate here is for every part with none below{even}."));
    for row in &proposed.rows {
        push(&row.key, note(system, row, row.group.map(|index| &proposed.groups[index])));
    }
    spreadsheet_csv(&table)
}

fn note(system: &System, row: &ProposedRow, group: Option<&ProposedGroup>) -> String {
    let mut note = match (row.is_assembly, row.parts.len()) {
        (true, 1) => "An assembly".to_owned(),
        (true, count) => format!("{count} assemblies"),
        (false, count) => counted(count, "part"),
    };
    let parts = paths(system, &row.parts);
    note += &if parts == row.key { ".".to_owned() } else { format!(": {parts}.") };
    if let Some(ProposedGroup { name, members, .. }) = group {
        let name = name.as_ref().map(|name| format!("{name} under group, and ")).unwrap_or_default();
        note += &format!(
            " If redundant, write {name}under required how many of the {} must work.",
            members.len()
        );
    }
    if row.is_assembly {
        note += " A rate here would replace all within.";
    }
    note
}

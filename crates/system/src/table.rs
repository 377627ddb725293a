//! The parts table: values for a model that has none, and overrides for one that has.
//!
//! A `file` gives sheets, and `layout` finds the tables on them by their `header`s. `entries` reads each row's
//! values, `matching` finds its parts, and `apply` decides which row holds for each.

mod alone;
mod apply;
mod balance;
mod cells;
mod comparison;
mod contents;
mod delimited;
mod entries;
mod entry;
mod factors;
mod file;
mod header;
mod heading;
mod keys;
mod layout;
mod lines;
mod matching;
mod mode_totals;
mod modes;
mod named;
mod number;
mod outline;
mod part_heading;
mod quantity;
mod rate_heading;
mod rates;
mod role;
mod rows;
mod sheet;
mod strict;
mod sums;
mod titles;
mod totals;
mod unit;
mod unread;
mod vote;
mod words;
mod workbook;

use std::path::Path;

use depm_source::{Diagnostic, Diagnostics, Result, read_bytes};

use crate::attributes::REQUIRED;
use crate::hierarchy::Hierarchy;
use crate::names::tidy;
use crate::targets::Targets;
use alone::Alone;
use entries::Reading;
use entry::Entry;
pub use file::is_table;
pub use heading::Heading;
use sheet::Sheet;
pub use unit::cell_text;

/// The sheets of one file.
struct Table {
    name: String,
    sheets: Vec<Sheet>,
    /// Under `--parts`, where a column that was once skipped counts only under its exact name.
    is_strict: bool,
}

/// The tables of one system.
pub(crate) struct Tables<'a> {
    /// The one that is the model.
    alone: Option<Table>,
    /// A later one overrides an earlier one.
    overriding: Vec<Table>,
    /// An analysis file's `[columns]`, each of which need only be in one table.
    named: &'a [Heading],
}

impl<'a> Tables<'a> {
    /// Each of the `paths` comes with whether it is that of `--parts`.
    pub(crate) fn open(
        alone: Option<(&Path, &[u8])>,
        paths: &[(&Path, bool)],
        named: &'a [Heading],
        diagnostics: &mut Diagnostics,
    ) -> Result<Self> {
        named::check_keys(named)?;
        let mut open = |path: &Path, bytes: &[u8], is_strict| {
            let name = path.display().to_string();
            file::sheets(&name, bytes, named, diagnostics).map(|sheets| Table { name, sheets, is_strict })
        };
        let alone = alone.map(|(path, bytes)| open(path, bytes, false)).transpose()?;
        let overriding = paths.iter().map(|&(path, is_strict)| open(path, &read_bytes(path)?, is_strict));
        let overriding: Vec<Table> = overriding.collect::<Result<_>>()?;
        named::check_headings(named, alone.iter().chain(&overriding).flat_map(|table| &table.sheets))?;
        Ok(Self { alone, overriding, named })
    }

    fn entries<'t>(
        &self,
        table: &'t Table,
        model: Option<&Targets<'_>>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Vec<Entry<'t>>> {
        let reading = Reading { name: &table.name, model, is_strict: table.is_strict, named: self.named };
        let mut entries = reading.entries(&table.sheets, diagnostics)?;
        entries.iter_mut().for_each(|entry| quantity::divide_among_listed(entry, model));
        Ok(entries)
    }

    pub(crate) fn apply(&self, hierarchy: &mut Hierarchy, diagnostics: &mut Diagnostics) -> Result<()> {
        for table in &self.overriding {
            let mut targets = Targets::new(hierarchy);
            let mut entries = self.entries(table, Some(&targets), diagnostics)?;
            if !diagnostics.has_errors() && entries.iter().all(|entry| entry.values.is_empty()) {
                let warning = Diagnostic::warning(format!("{} gives no value", table.name));
                diagnostics.push(warning.with_hint("fill in its rows, and save it"));
            }
            if self.alone.is_some() || self.overriding.len() > 1 {
                entries.iter_mut().for_each(|entry| entry.origin.name_file(&table.name));
            }
            let is_list = |entry: &&mut Entry<'_>| {
                entry.filled(&REQUIRED).is_some() && matching::lists_parts(&entry.key().text, &targets)
            };
            entries.iter_mut().filter(is_list).for_each(Entry::make_group);
            let rows = matching::match_rows(&entries, &mut targets, diagnostics)?;
            diagnostics.extend(rows.iter().filter_map(|row| quantity::difference(row, hierarchy)));
            apply::apply(&rows, table.is_strict, hierarchy, diagnostics);
        }
        Ok(())
    }

    /// The table that is the model, as a system named after its file.
    pub(crate) fn alone(&self, diagnostics: &mut Diagnostics) -> Result<Alone<'_>> {
        let table = self.alone.as_ref().expect("a table was opened as the model");
        let stem = Path::new(&table.name).file_stem().map(|stem| tidy(&stem.to_string_lossy()));
        let system = stem.filter(|stem| !stem.is_empty()).unwrap_or_else(|| "system".to_owned());
        Alone::new(&table.name, &system, self.entries(table, None, diagnostics)?, diagnostics)
    }
}

//! The steps from a file's sheets to one entry for each row that names parts.

use depm_source::{Diagnostic, Diagnostics, Result};

use super::contents::Sample;
use super::entry::Entry;
use super::header::Header;
use super::heading::Heading;
use super::role::{RATE, Role};
use super::sheet::Sheet;
use super::{layout, lines, mode_totals, modes, rates, rows, strict, totals, unread};
use crate::targets::Targets;

/// How a file is read.
pub(super) struct Reading<'a> {
    pub name: &'a str,
    /// None for a table alone.
    pub model: Option<&'a Targets<'a>>,
    pub is_strict: bool,
    pub named: &'a [Heading],
}

impl Reading<'_> {
    pub(super) fn entries<'a>(
        &self,
        sheets: &'a [Sheet],
        diagnostics: &mut Diagnostics,
    ) -> Result<Vec<Entry<'a>>> {
        let found = sheets.iter().map(|sheet| layout::tables(sheet, self.model, self.named));
        let found: Vec<Vec<Header>> = found.collect::<Result<_>>()?;
        if found.iter().all(Vec::is_empty) {
            return Err(unread::missing(self.name, sheets, self.named).into());
        }
        let was_accepted = self.is_strict && found.iter().flatten().any(|header| header.was_header);
        let mut entries = Vec::new();
        for (sheet, mut headers) in sheets.iter().zip(found) {
            if headers.is_empty() && !sheet.rows.is_empty() {
                let name = sheet.name.as_deref().unwrap_or_default();
                let message = format!("the sheet `{name}` has no header of a parts table, and is not read");
                diagnostics.push(Diagnostic::note(message).of_kind("sheet not read"));
            }
            unread::report_unheaded(sheet, &headers, diagnostics);
            if let Some(model) = self.model.filter(|_| was_accepted) {
                strict::leave_out_loose_tables(sheet, &mut headers, model, diagnostics);
            }
            for header in headers {
                let further = self.table(sheet, header, diagnostics)?;
                if let Some(key) =
                    further.first().map(Entry::key).filter(|_| self.model.is_none() && !entries.is_empty())
                {
                    let warning = key.warning(format!(
                        "`{}` starts another table, whose parts are added to the system",
                        key.text
                    ));
                    let fix = "if one table only sums up another, hide its sheet or delete it";
                    diagnostics.push(warning.with_hint(fix).of_kind("further table"));
                }
                entries.extend(further);
            }
        }
        Ok(entries)
    }

    fn table<'a>(
        &self,
        sheet: &'a Sheet,
        mut header: Header,
        diagnostics: &mut Diagnostics,
    ) -> Result<Vec<Entry<'a>>> {
        header.doubts.take_errors()?;
        diagnostics.extend(std::mem::take(&mut header.doubts));
        if let Some(model) = self.model.filter(|_| self.is_strict) {
            strict::leave_out_loose_columns(sheet, &mut header, model, diagnostics);
        }
        diagnostics.extend(header.guesses());
        rates::choose(sheet, &mut header, self.model, self.is_strict, diagnostics)?;
        let lines = lines::read(sheet, &header, self.model, diagnostics)?;
        let sample = Sample::new(&sheet.rows[header.data.clone()], self.model);
        unread::report(sheet, &header, &sample, self.is_strict, diagnostics)?;
        let mut entries = rows::read(sheet, &header, lines, self.model.is_none(), diagnostics)?;
        if header.column(RATE).is_some() && header.column(Role::Mode).is_some() {
            mode_totals::settle(&mut entries, &header, diagnostics);
            modes::add_up(&mut entries, &header, self.model, diagnostics);
        }
        let entries = totals::leave_out(entries, &header, self.model, diagnostics);
        if self.model.is_none() {
            totals::doubt_unnamed(&entries, diagnostics);
        }
        Ok(entries)
    }
}

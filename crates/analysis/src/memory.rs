//! Results are held until they are whole, so their number counts against `--max-memory`.

use depm_solve::Settings;
use depm_source::{Diagnostic, Result};

/// A generous figure for one row of results: its bounds, its printed fields and its line of output.
const BYTES_PER_ROW: usize = 2_000;
/// A row has up to five numbers, each in binary, in print and in the output.
const BYTES_PER_DIGIT: usize = 24;
/// A name is in the result, in its cell and in the output, and a page may show it twice.
const BYTES_PER_LETTER: usize = 8;
/// One changed fault of a scenario, with its entry in the engine's tables.
const BYTES_PER_CHANGE: usize = 200;

/// So many rows of results.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rows {
    pub count: usize,
    /// The bytes of the names in the widest. A table pads the others to that.
    pub letters: usize,
}

/// Refuses, before the work starts, the product of `counts` as a number of rows with so many `letters`.
pub(crate) fn allow_rows(counts: &[usize], letters: usize, settings: Settings<'_>) -> Result<()> {
    let bytes = BYTES_PER_ROW + BYTES_PER_DIGIT * settings.digits as usize + BYTES_PER_LETTER * letters;
    allow(counts, bytes, "rows of results", settings)
}

/// The length of the longest name.
pub(crate) fn widest(names: impl IntoIterator<Item = impl AsRef<str>>) -> usize {
    names.into_iter().map(|name| name.as_ref().len()).max().unwrap_or(0)
}

/// As [`allow_rows`], for the rates that a sensitivity analysis changes.
pub(crate) fn allow_changes(counts: &[usize], settings: Settings<'_>) -> Result<()> {
    allow(counts, BYTES_PER_CHANGE, "changed rates", settings)
}

fn allow(counts: &[usize], bytes_each: usize, what: &str, settings: Settings<'_>) -> Result<()> {
    let count = counts.iter().fold(1u128, |product, &count| product.saturating_mul(count as u128));
    let most = settings.budget.free_bytes() / bytes_each;
    if count <= most as u128 {
        return Ok(());
    }
    Err(Diagnostic::limit(format!("this asks for {count} {what}, and `--max-memory` has room for {most}"))
        .with_hint("take shorter lists and ranges, one --failure or fewer cut sets, or raise `--max-memory`")
        .into())
}

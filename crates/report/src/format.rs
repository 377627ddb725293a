//! The forms in which results are written.

use depm_source::Diagnostics;
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Json,
    Csv,
}

impl Format {
    pub const ALL: [Self; 3] = [Self::Text, Self::Json, Self::Csv];

    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Json => "json",
            Self::Csv => "csv",
        }
    }
}

pub struct Output {
    pub text: String,
    /// What its reader has to know.
    pub notes: Diagnostics,
}

/// The fields of `body`, after `"schema": 1`.
pub(crate) fn json(body: &impl Serialize) -> String {
    #[derive(Serialize)]
    struct Versioned<'a, T> {
        schema: u32,
        #[serde(flatten)]
        body: &'a T,
    }
    serde_json::to_string_pretty(&Versioned { schema: 1, body }).expect("results are plain data") + "\n"
}

/// An object with nothing but `results`.
pub(crate) fn json_results(results: &[impl Serialize]) -> String {
    json(&std::collections::BTreeMap::from([("results", results)]))
}

/// CSV that is to be edited. Without a byte-order mark, Excel takes UTF-8 for its own code page.
pub(crate) fn spreadsheet_csv(table: &depm_render::Table) -> String {
    let csv = table.to_csv();
    if csv.is_ascii() { csv } else { format!("\u{FEFF}{csv}") }
}

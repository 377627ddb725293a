//! The answers to properties of a PRISM-language model.

mod page;
mod rows;
mod strategy;
mod table;

use depm_analysis::Checked;

pub use self::page::page;
pub use self::strategy::strategies;
use crate::format::Format;

pub fn results(checked: &Checked, format: Format) -> String {
    match format {
        Format::Text => table::text(checked),
        Format::Json => rows::to_json(checked),
        Format::Csv => rows::to_csv(checked),
    }
}

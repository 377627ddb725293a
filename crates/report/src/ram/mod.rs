//! The findings of a satellite study.

mod csv;
mod json;
mod page;
mod tables;

use depm_ram::{Findings, OutputCost};

pub use self::page::page;
use crate::format::{self, Format};

pub fn results(findings: &Findings, format: Format, digits: u32) -> String {
    match format {
        Format::Text => tables::text(findings, digits),
        Format::Json => format::json(&json::of(findings, digits)),
        Format::Csv => csv::of(findings, digits),
    }
}

/// Each format is built whole, as a tree or a table and then as text. The figures are measured.
pub fn output_cost(format: Format, digits: u32, with_page: bool) -> OutputCost {
    let (bytes, bytes_a_digit, title_copies) = match format {
        Format::Text => (100, 2, 0),
        Format::Json => (2400, 12, 0),
        Format::Csv => (640, 8, 2),
    };
    let page = usize::from(with_page);
    OutputCost {
        number_bytes: bytes + 300 * page + (bytes_a_digit + 4 * page) * digits as usize,
        title_copies,
        map_point_bytes: 400 * page,
    }
}

//! Options that several subcommands share.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use depm_num::parse_decimal;
use depm_report::Format;
use depm_source::Budget;

/// Offers each of `all` by its name.
pub(crate) fn one_of<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let find = move |typed: String| all.iter().copied().find(|&it| name(it).eq_ignore_ascii_case(&typed));
    PossibleValuesParser::new(all.iter().copied().map(name))
        .try_map(move |typed| find(typed).ok_or("no such value"))
}

#[derive(Args, Clone, Copy)]
pub(crate) struct Presentation {
    /// How to write the results
    #[arg(long, default_value = "text", ignore_case = true, value_parser = one_of(&Format::ALL, Format::name))]
    pub format: Format,
    /// Significant digits to give, where the bounds support them
    #[arg(long, default_value_t = 6, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=10_000))]
    pub digits: u32,
}

#[derive(Args)]
pub(crate) struct Limits {
    /// The most states of a chain, or nodes of a decision diagram
    #[arg(long, default_value_t = Budget::default().states, value_name = "N", value_parser = parse_count)]
    max_states: usize,
    /// The most memory for a solver, such as 500MB or 8GB
    #[arg(long, default_value = "4GB", value_name = "SIZE", value_parser = parse_size)]
    max_memory: usize,
}

impl Limits {
    pub(crate) fn budget(&self) -> Budget {
        Budget { states: self.max_states, memory_bytes: self.max_memory, held_bytes: 0 }
    }
}

fn parse_count(text: &str) -> Result<usize, String> {
    let count = parse_decimal(text).ok().filter(|count| count.is_integer() && *count > 0);
    count
        .and_then(|count| count.numer().to_usize())
        .ok_or_else(|| "write a count like 500000 or 1e8".to_owned())
}

fn parse_size(text: &str) -> Result<usize, String> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let shift: Option<u32> = match text[number.len()..].to_lowercase().as_str() {
        "k" | "kb" | "kib" => Some(10),
        "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        _ => None,
    };
    let bytes = parse_decimal(number).ok().zip(shift).map(|(number, shift)| (number << shift).ceil());
    let bytes = bytes.and_then(|bytes| bytes.numer().to_usize()).filter(|&bytes| bytes > 0);
    bytes.ok_or_else(|| "write a size with its unit, like 500MB or 8GB".to_owned())
}

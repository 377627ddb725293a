//! `depm sensitivity`: a failure's probability when one class of parts, or one part, fails more often.

use clap::{Args, ValueEnum};
use depm_analysis::Grouping;
use depm_num::{parse_decimal, parse_list};
use depm_source::Result;
use rug::Rational;

use crate::console::Console;
use crate::input::{EngineArgument, Question};
use crate::options::Presentation;
use crate::outcome::Outcome;

/// Multiply the failure rate of each class of parts in turn, and rank the harm
#[derive(Args)]
#[command(after_help = "Examples:
  depm sensitivity imufusion.uml --time 5h --failure FdMemAll
  depm sensitivity imufusion.uml --time 5h --by part --factor 0.5,2,10")]
pub(crate) struct Arguments {
    #[command(flatten)]
    question: Question,
    /// What a rate is multiplied by; also a list or a range
    #[arg(long, default_value = "10", value_parser = parse_factors, allow_hyphen_values = true)]
    factor: Factors,
    /// Whose rates change together
    #[arg(long, default_value = "class", ignore_case = true)]
    by: By,
    #[command(flatten)]
    engine: EngineArgument,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum By {
    Class,
    Part,
}

#[derive(Clone)]
struct Factors(Vec<Rational>);

fn parse_factors(text: &str) -> std::result::Result<Factors, String> {
    let factors = parse_list(text, parse_decimal).map_err(|error| error.to_string())?;
    if factors.iter().any(|factor| *factor < 0) {
        Err("a factor is zero or more".to_owned())
    } else {
        Ok(Factors(factors))
    }
}

pub(crate) fn run(
    Arguments { question, factor, by, engine }: &Arguments,
    console: &Console,
) -> Result<Outcome> {
    let Presentation { format, digits } = question.presentation;
    let grouping = if *by == By::Class { Grouping::Class } else { Grouping::Part };
    let found = question.analyst(engine.forced(), console)?.sensitivity(
        question.horizons.get(),
        grouping,
        &factor.0,
    )?;
    console.show(&depm_report::sensitivity(&found, format, digits))?;
    Ok(Outcome::Done)
}

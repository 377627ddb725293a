//! `depm cutsets`: the smallest sets of faults that cause a failure.

use clap::Args;
use depm_source::Result;

use crate::console::Console;
use crate::input::Question;
use crate::options::Presentation;
use crate::outcome::Outcome;

/// List the likeliest minimal cut sets, and count them by order
#[derive(Args)]
#[command(
    after_help = "Example:\n  depm cutsets imufusion.uml --time 5h --failure FdMemAll --top 20 --max-order 2"
)]
pub(crate) struct Arguments {
    #[command(flatten)]
    question: Question,
    /// How many cut sets to list
    #[arg(long, default_value_t = 10, value_name = "N")]
    top: usize,
    /// List and count only cut sets of at most this many parts
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    max_order: Option<u32>,
}

pub(crate) fn run(Arguments { question, top, max_order }: &Arguments, console: &Console) -> Result<Outcome> {
    let Presentation { format, digits } = question.presentation;
    let found = question.analyst(None, console)?.cut_sets(question.horizons.get(), *top, *max_order)?;
    console.show(&depm_report::cut_sets(&found, format, digits))?;
    Ok(Outcome::Done)
}

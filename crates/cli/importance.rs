//! `depm importance`: how much each part matters to a failure.

use clap::Args;
use depm_source::Result;

use crate::console::Console;
use crate::input::Question;
use crate::options::Presentation;
use crate::outcome::Outcome;

/// Rank the parts by Birnbaum, criticality, Fussell-Vesely, RAW and RRW
#[derive(Args)]
#[command(after_help = "Example:\n  depm importance imufusion.uml --time 5h --failure FdMemAll")]
pub(crate) struct Arguments {
    #[command(flatten)]
    question: Question,
}

pub(crate) fn run(Arguments { question }: &Arguments, console: &Console) -> Result<Outcome> {
    let Presentation { format, digits } = question.presentation;
    let found = question.analyst(None, console)?.importance(question.horizons.get())?;
    console.show(&depm_report::importance(&found, format, digits))?;
    Ok(Outcome::Done)
}

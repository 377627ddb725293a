//! Numbers with the digits that their bounds support.

use depm_num::{Interval, Printed};
use depm_source::{Diagnostic, Diagnostics};

use crate::format::Output;

/// Prints values, and remembers those that have fewer digits than were asked for.
pub(crate) struct Printer {
    digits: u32,
    short: usize,
    fewest: u32,
}

impl Printer {
    pub(crate) fn new(digits: u32) -> Self {
        Self { digits, short: 0, fewest: digits }
    }

    pub(crate) fn print(&mut self, value: &Interval) -> Printed {
        let printed = value.print(self.digits);
        self.short += usize::from(printed.digits < self.digits);
        self.fewest = self.fewest.min(printed.digits);
        printed
    }

    /// The finished text, with the `notes` on its results and one on any missing digits.
    pub(crate) fn output(&self, text: String, notes: &Diagnostics) -> Output {
        Output { text, notes: notes.iter().cloned().chain(self.shortfall()).collect() }
    }

    pub(crate) fn shortfall(&self) -> Diagnostics {
        let Self { digits, short, fewest } = *self;
        let message = match short {
            0 => return Diagnostics::new(),
            1 => format!("the bounds of one value support {fewest} of the {digits} digits asked for"),
            _ => format!("the bounds of {short} values support fewer than {digits} digits, down to {fewest}"),
        };
        Diagnostic::warning(message)
            .with_hint(
                "only supported digits are printed; a larger --max-states and --max-memory may give more",
            )
            .into()
    }
}

//! The terminal: results on standard output; messages and progress on standard error.

use std::io::{ErrorKind, IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use depm_report::Output;
use depm_source::{Diagnostic, Diagnostics, Progress, Result};
use indicatif::{ProgressBar, ProgressStyle};

/// Work that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_secs(1);

pub(crate) struct Console {
    verbose: bool,
    /// Absent where standard error is no terminal.
    show_progress_from: Option<Instant>,
    bar: Mutex<Option<ProgressBar>>,
}

impl Console {
    pub(crate) fn new(verbose: bool) -> Self {
        let show_progress_from = std::io::stderr().is_terminal().then(|| Instant::now() + PATIENCE);
        Self { verbose, show_progress_from, bar: Mutex::new(None) }
    }

    /// Writes results. A reader that has left is no error.
    pub(crate) fn print(&self, text: &str) -> Result<()> {
        self.clear_progress();
        let mut stdout = std::io::stdout().lock();
        match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Diagnostic::error(format!("cannot write the results: {error}")).into())
            }
            _ => Ok(()),
        }
    }

    /// The notes come first, so that the results end up last on the screen.
    pub(crate) fn show(&self, output: &Output) -> Result<()> {
        self.tell(&output.notes);
        self.print(&output.text)
    }

    pub(crate) fn tell(&self, diagnostics: &Diagnostics) {
        if !diagnostics.is_empty() {
            self.clear_progress();
            // If standard error is gone, there is nobody left to tell.
            let _ = anstream::stderr().write_all(diagnostics.render_styled(self.verbose).as_bytes());
        }
    }

    /// Runs a step and shows its warnings. If it fails they join its errors, to be shown after them.
    pub(crate) fn with_warnings<T>(&self, step: impl FnOnce(&mut Diagnostics) -> Result<T>) -> Result<T> {
        let mut warnings = Diagnostics::new();
        match step(&mut warnings) {
            Ok(value) => {
                self.tell(&warnings);
                Ok(value)
            }
            Err(errors) => Err(warnings.into_iter().chain(errors).collect()),
        }
    }

    fn clear_progress(&self) {
        if let Some(bar) = self.bar.lock().ok().and_then(|mut bar| bar.take()) {
            bar.finish_and_clear();
        }
    }
}

impl Progress for Console {
    fn report(&self, stage: &str, done: u64, total: Option<u64>) {
        if self.show_progress_from.is_none_or(|from| Instant::now() < from) {
            return;
        }
        let Ok(mut bar) = self.bar.try_lock() else { return };
        let bar = bar.get_or_insert_with(ProgressBar::no_length);
        if bar.message() != stage || bar.length() != total {
            let template = match total {
                Some(_) => "{msg} [{bar:30}] {percent}%",
                None => "{msg} {spinner} {human_pos}",
            };
            bar.set_style(
                ProgressStyle::with_template(template).expect("a fixed template").progress_chars("=> "),
            );
            total.map_or_else(|| bar.unset_length(), |total| bar.set_length(total));
            bar.set_message(stage.to_owned());
        }
        bar.set_position(done);
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        self.clear_progress();
    }
}

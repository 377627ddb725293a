//! Output files, which an interrupt must not leave half written.

use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use depm_report::Provenance;
use depm_source::Result;
use signal_hook::consts::{SIGINT, SIGTERM};

pub(crate) fn write_file(target: &Path, text: &str, inputs: &[impl AsRef<Path>]) -> Result<()> {
    let write = || depm_source::write_file(target, text.as_bytes(), inputs);
    if depm_source::is_stream(target) { write() } else { uninterrupted(write) }
}

/// What a page says about this run.
pub(crate) fn provenance(inputs: &[impl AsRef<Path>]) -> Result<Provenance> {
    depm_report::provenance(std::env::args_os().skip(1).map(|it| it.to_string_lossy().into_owned()), inputs)
}

/// Whether a file's name ends in one of the `extensions`, in any case.
pub(crate) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|it| found.eq_ignore_ascii_case(it)))
}

/// Holds an interrupt back until `work` is done, so that no draft file is left behind.
pub(crate) fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    static FLAGS: LazyLock<(Arc<AtomicBool>, Arc<AtomicUsize>)> = LazyLock::new(|| {
        let (idle, caught) = (Arc::new(AtomicBool::new(true)), Arc::<AtomicUsize>::default());
        for signal in [SIGINT, SIGTERM] {
            // Without the handlers the target is still replaced in one step.
            let _ = signal_hook::flag::register_conditional_default(signal, idle.clone())
                .and_then(|_| signal_hook::flag::register_usize(signal, caught.clone(), signal as usize));
        }
        (idle, caught)
    });
    let (idle, caught) = &*FLAGS;
    idle.store(false, Ordering::SeqCst);
    let result = work();
    idle.store(true, Ordering::SeqCst);
    if let signal @ 1.. = caught.load(Ordering::SeqCst) {
        let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
    }
    result
}

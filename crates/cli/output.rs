//! Results as JSON, and as files that are either whole or untouched.

use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use depm_source::{Diagnostic, Result};
use serde::Serialize;
use signal_hook::consts::{SIGINT, SIGTERM};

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

/// Refuses a target that is one of the inputs. Call it before long work, to spare the user the wait.
pub(crate) fn check_target(target: &Path, inputs: &[impl AsRef<Path>]) -> Result<()> {
    let Ok(real) = target.canonicalize() else { return Ok(()) };
    if inputs.iter().any(|input| input.as_ref().canonicalize().is_ok_and(|input| input == real)) {
        return Err(Diagnostic::error(format!("{} is an input, so it is not overwritten", target.display()))
            .with_hint("choose another name for the output")
            .into());
    }
    Ok(())
}

/// Replaces `target` in one step, unless it is one of the `inputs`.
pub(crate) fn write_file(target: &Path, content: &[u8], inputs: &[impl AsRef<Path>]) -> Result<()> {
    check_target(target, inputs)?;
    let written = match fs::metadata(target) {
        // A pipe or a device must be written to, not replaced.
        Ok(metadata) if !metadata.is_file() => fs::write(target, content),
        _ => uninterrupted(|| replace(target, content)),
    };
    written.map_err(|error| {
        Diagnostic::error(format!("cannot write {}: {}", target.display(), error.kind()))
            .with_hint("name a file in a folder that exists and that you may write to")
            .into()
    })
}

fn replace(target: &Path, content: &[u8]) -> io::Result<()> {
    let target = target.canonicalize().or_else(|_| std::path::absolute(target))?;
    let folder = target.parent().unwrap_or(&target);
    // Created as any file is, so that its mode follows the umask.
    let mut draft = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    if let Ok(metadata) = fs::metadata(&target) {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    draft.write_all(content)?;
    draft.persist(target).map(drop).map_err(|error| error.error)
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

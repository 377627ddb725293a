//! Files that are written whole or not at all, and never over an input.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::diagnostic::{Diagnostic, Result};

/// Refuses a target that is one of the inputs. Call it before long work, to spare the user the wait.
pub fn check_target(target: &Path, inputs: &[impl AsRef<Path>]) -> Result<()> {
    let Ok(real) = target.canonicalize() else { return Ok(()) };
    if inputs.iter().any(|input| input.as_ref().canonicalize().is_ok_and(|input| input == real)) {
        return Err(Diagnostic::error(format!("{} is an input, so it is not overwritten", target.display()))
            .with_hint("choose another name for the output")
            .into());
    }
    Ok(())
}

/// A pipe or a device must be written to, not replaced, and its reader may keep the writer waiting.
pub fn is_stream(target: &Path) -> bool {
    fs::metadata(target).is_ok_and(|metadata| !metadata.is_file())
}

/// Replaces `target` in one step, unless it is one of the `inputs`.
pub fn write_file(target: &Path, content: &[u8], inputs: &[impl AsRef<Path>]) -> Result<()> {
    check_target(target, inputs)?;
    let written = if is_stream(target) { fs::write(target, content) } else { replace(target, content) };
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
    let mut draft = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    if let Ok(metadata) = fs::metadata(&target) {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    draft.write_all(content)?;
    draft.persist(target).map(drop).map_err(|error| error.error)
}

/// Creates all of the files in `folder`, or none. It overwrites nothing.
pub fn create_files(folder: &Path, files: &[(PathBuf, String)]) -> Result<()> {
    if let Some((taken, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
        return Err(Diagnostic::error(format!("{} exists, so nothing was written", taken.display()))
            .with_hint("name a new or empty folder")
            .into());
    }
    create_all(folder, files).map_err(|error| {
        Diagnostic::error(format!("cannot write into {}: {error}", folder.display()))
            .with_hint("name a folder that you may write to")
            .into()
    })
}

fn create_all(folder: &Path, files: &[(PathBuf, String)]) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let mut created = Vec::new();
    let written = files.iter().try_for_each(|(path, text)| {
        let mut file = File::create_new(path)?;
        created.push(path);
        file.write_all(text.as_bytes())
    });
    written.inspect_err(|_| created.iter().for_each(|path| _ = fs::remove_file(path)))
}

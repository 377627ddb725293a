//! How a file in one folder refers to another file.

use std::io;
use std::path::{Component, Path, PathBuf};

use crate::diagnostic::{Diagnostic, Result};

/// The path of `file` from `folder`, which need not exist yet, with `/` between its names.
pub fn path_from(folder: &Path, file: &Path) -> Result<String> {
    let refusal = |cause: &str| {
        Diagnostic::error(format!("cannot refer to {} from {}: {cause}", file.display(), folder.display()))
    };
    // The file keeps its own name, even if that is a link.
    let home = file.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let [from, to] = [folder, home].map(|path| real(path).map_err(|error| refusal(&error.to_string())));
    let (from, to) = (from?, to?.join(file.file_name().unwrap_or_default()));
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    let upwards = from.components().skip(shared).map(|_| Component::ParentDir);
    let path: PathBuf =
        if shared == 0 { to.clone() } else { upwards.chain(to.components().skip(shared)).collect() };
    let text =
        path.to_str().ok_or_else(|| refusal("its path is not Unicode").with_hint("rename the file"))?;
    Ok(text.replace(std::path::MAIN_SEPARATOR, "/"))
}

/// Without links, since `..` leaves the folder that a link leads to.
fn real(path: &Path) -> io::Result<PathBuf> {
    let mut real = PathBuf::new();
    for component in std::path::absolute(path)?.components() {
        if component == Component::ParentDir {
            real.pop();
        } else {
            real.push(component);
            real = real.canonicalize().unwrap_or(real);
        }
    }
    Ok(real)
}

//! Lists the files under `samples/`, so that `depm init` carries all of them.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=samples");
    let mut list = String::from("&[\n");
    for sample in entries(&Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("samples"))? {
        for file in entries(&sample).unwrap_or_default().iter().filter(|file| is_source(file)) {
            let [sample, name] = [&sample, file].map(|path| path.file_name().unwrap_or_default());
            writeln!(list, "    ({sample:?}, {name:?}, include_str!({file:?})),")?;
        }
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("samples.rs"), list + "]")?)
}

fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// Leaves out what a user may have written there, such as a report.
fn is_source(file: &Path) -> bool {
    let extensions = ["md", "uml", "xml", "toml", "csv", "pi", "props", "prism"];
    file.extension().is_some_and(|found| extensions.iter().any(|known| found == *known))
}

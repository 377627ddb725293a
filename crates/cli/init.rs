//! `depm init`: a copy of a sample, with the profile beside it.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::PossibleValuesParser;
use depm_source::{Diagnostic, Result};

use crate::console::Console;
use crate::{Outcome, output};

/// Each file's sample, name and text.
const FILES: &[(&str, &str, &str)] = include!(concat!(env!("OUT_DIR"), "/samples.rs"));
const PROFILE: (&str, &str) = ("UDP.profile.uml", include_str!("../../profiles/UDP.profile.uml"));

/// Copy a sample into a folder, with the Papyrus profile beside it
#[derive(Args)]
#[command(after_help = "Examples:\n  depm init demo\n  depm init drone --sample hexacopter")]
pub(crate) struct Arguments {
    /// The folder, which is created if need be; no file in it is overwritten
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Which sample to copy
    #[arg(long, default_value = "imufusion", value_name = "NAME", value_parser = sample_names())]
    sample: String,
}

fn sample_names() -> PossibleValuesParser {
    PossibleValuesParser::new(FILES.chunk_by(|a, b| a.0 == b.0).map(|files| files[0].0))
}

pub(crate) fn run(Arguments { folder, sample }: &Arguments, console: &Console) -> Result<Outcome> {
    // In the repository, a sample reaches the profile, and its README reaches the sample, by longer paths.
    let relocated =
        |text: &str| text.replace("../../profiles/", "").replace(&format!("samples/{sample}/"), "");
    let own = FILES.iter().filter(|file| file.0 == sample).map(|&(_, name, text)| (name, text));
    let mut files: Vec<(PathBuf, String)> =
        own.chain([PROFILE]).map(|(name, text)| (folder.join(name), relocated(text))).collect();
    // A second sample may join a folder that has the profile already.
    files.retain(|(path, text)| {
        !path.ends_with(PROFILE.0) || fs::read_to_string(path).ok().as_ref() != Some(text)
    });
    if let Some((taken, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
        return Err(Diagnostic::error(format!("{} exists, so nothing was written", taken.display()))
            .with_hint("name a new or empty folder")
            .into());
    }
    output::uninterrupted(|| write_all(folder, &files)).map_err(|error| {
        Diagnostic::error(format!("cannot write into {}: {error}", folder.display()))
            .with_hint("name a folder that you may write to")
    })?;
    console.print(&files.iter().map(|(path, _)| format!("{}\n", path.display())).collect::<String>())?;
    Ok(Outcome::Done)
}

/// All of the files, or none.
fn write_all(folder: &Path, files: &[(PathBuf, String)]) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let mut created = Vec::new();
    let written = files.iter().try_for_each(|(path, text)| {
        let mut file = File::create_new(path)?;
        created.push(path);
        file.write_all(text.as_bytes())
    });
    written.inspect_err(|_| created.iter().for_each(|path| _ = fs::remove_file(path)))
}

//! `depm init`: a copy of a sample, with the profile beside it.

use std::fs;
use std::path::PathBuf;

use clap::Args;
use clap::builder::PossibleValuesParser;
use depm_source::{Result, create_files};

use crate::console::Console;
use crate::outcome::Outcome;
use crate::output;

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
    output::uninterrupted(|| create_files(folder, &files))?;
    console.print(&files.iter().map(|(path, _)| format!("{}\n", path.display())).collect::<String>())?;
    Ok(Outcome::Done)
}

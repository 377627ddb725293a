//! `depm init`: a copy of a sample with the profile beside it, or the files that start the analysis of a model.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::PossibleValuesParser;
use depm_analysis::open_plain;
use depm_report::starter_files;
use depm_source::{Diagnostic, Result, create_files, path_from};

use crate::console::Console;
use crate::outcome::Outcome;
use crate::output;

/// Each file's sample, name and text.
const FILES: &[(&str, &str, &str)] = include!(concat!(env!("OUT_DIR"), "/samples.rs"));
const PROFILE: (&str, &str) = ("UDP.profile.uml", include_str!("../../profiles/UDP.profile.uml"));

/// Start a folder: with a sample and the Papyrus profile, or with an analysis file for your own model
#[derive(Args)]
#[command(
    after_help = "Examples:\n  depm init demo\n  depm init drone --sample hexacopter\n  depm init study --from spacecraft.mdzip"
)]
pub(crate) struct Arguments {
    /// The folder, which is created if need be; no file in it is overwritten
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Which sample to copy
    #[arg(long, default_value = "imufusion", value_name = "NAME", value_parser = sample_names())]
    sample: String,
    /// Write an analysis file and a parts table for this SysML model, with proposals in comments
    #[arg(long, value_name = "MODEL", conflicts_with = "sample")]
    from: Option<PathBuf>,
    /// The outermost block of that model, where it has several
    #[arg(long, value_name = "BLOCK", requires = "from")]
    root: Option<String>,
}

fn sample_names() -> PossibleValuesParser {
    PossibleValuesParser::new(FILES.chunk_by(|a, b| a.0 == b.0).map(|files| files[0].0))
}

pub(crate) fn run(
    Arguments { folder, sample, from, root }: &Arguments,
    console: &Console,
) -> Result<Outcome> {
    let files = match from {
        Some(model) => {
            let system = console.with_warnings(|warnings| open_plain(model, root.as_deref(), warnings))?;
            let files = starter_files(&system, &path_from(folder, model)?, root.as_deref());
            files.map(|(name, text)| (folder.join(name), text)).to_vec()
        }
        None => sample_files(folder, sample),
    };
    output::uninterrupted(|| create_files(folder, &files))?;
    console.print(&files.iter().map(|(path, _)| format!("{}\n", path.display())).collect::<String>())?;
    if let (Some(_), [(analysis, _), (table, _)]) = (from, &files[..]) {
        let next = format!("fill in {}, then run `depm analyze {}`", table.display(), analysis.display());
        console.tell(&Diagnostic::note(next).into());
    }
    Ok(Outcome::Done)
}

fn sample_files(folder: &Path, sample: &str) -> Vec<(PathBuf, String)> {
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
    files
}

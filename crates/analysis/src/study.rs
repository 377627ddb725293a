//! A satellite study, from its file to its findings.

use std::path::{Path, PathBuf};

use depm_ram::{Environment, Findings, OutputCost, Study};
use depm_source::{Budget, Diagnostics, Progress, Result, Source};

use crate::platforms::Models;

pub struct StudyOptions<'a> {
    /// Each as `NAME=VALUE`.
    pub set: &'a [String],
    /// Each as `NAME=VALUES`. They take the place of the study's own sweeps and questions.
    pub sweeps: &'a [String],
    /// Leaves the study's own sweeps and questions out.
    pub brief: bool,
    pub with_prism: bool,
    pub digits: u32,
    pub budget: Budget,
    pub output: OutputCost,
    pub progress: &'a dyn Progress,
}

pub struct StudyResults {
    pub findings: Findings,
    /// The study's Markov model in the PRISM language, if it was asked for.
    pub prism: Option<String>,
    /// Every file that was read, the study first.
    pub inputs: Vec<PathBuf>,
}

impl StudyResults {
    /// Whether every design question has an answer.
    pub fn meets_targets(&self) -> bool {
        self.findings.answers.iter().all(|answer| answer.solution.is_some())
    }
}

pub fn run_study(
    path: &Path,
    options: &StudyOptions<'_>,
    warnings: &mut Diagnostics,
) -> Result<StudyResults> {
    let &StudyOptions { set, sweeps, brief, with_prism, digits, budget, output, progress } = options;
    let mut study = Study::read(&Source::read(path, warnings)?, set, budget)?;
    if brief || !sweeps.is_empty() {
        study.drop_sweeps_and_questions();
    }
    sweeps.iter().try_for_each(|sweep| study.add_sweep(sweep, budget))?;

    let folder = path.parent().unwrap_or(Path::new(""));
    let (platforms, mut of_study) = (Models::new(folder, progress), Diagnostics::new());
    let environment = Environment { digits, budget, output, progress, platforms: &platforms, folder };
    let prism = with_prism.then(|| study.prism(environment)).transpose();
    let solved = prism.and_then(|prism| Ok((prism, study.run(environment, &mut of_study)?)));
    warnings.extend(platforms.warnings().into_iter().chain(of_study));
    let (prism, findings) = solved?;
    warnings.extend(platforms.notes());
    let inputs = [vec![path.to_owned()], platforms.inputs(), findings.details.inputs.clone()].concat();
    Ok(StudyResults { findings, prism, inputs })
}

//! Exit statuses.

use std::process::ExitCode;

use depm_source::Result;

/// How a subcommand that ran to its end came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Done,
    RequirementMissed,
}

impl Outcome {
    pub(crate) fn of_requirements(all_met: bool) -> Self {
        if all_met { Self::Done } else { Self::RequirementMissed }
    }
}

pub(crate) fn exit_status(result: &Result<Outcome>) -> ExitCode {
    ExitCode::from(match result {
        Ok(Outcome::Done) => 0,
        Ok(Outcome::RequirementMissed) => 1,
        Err(errors) if errors.reached_limit() => 3,
        Err(_) => 2,
    })
}

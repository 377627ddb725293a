//! How a study shares its memory among the points that it solves, the results that it keeps and their output.

use depm_markov::{LANE_BYTES, in_lanes, interval_bytes};
use depm_num::precision_for;
use depm_source::{Budget, Diagnostics, Result};

/// An exact number of a few digits in a list: its two integers are one allocation each.
pub(crate) const RATIONAL_BYTES: usize = 96;

/// The memory that the caller needs to write findings out.
#[derive(Clone, Copy, Debug, Default)]
pub struct OutputCost {
    pub number_bytes: usize,
    /// How often a sweep's title is held for each of its numbers.
    pub title_copies: usize,
    pub map_point_bytes: usize,
}

/// The memory of one interval at the working precision.
pub(crate) fn value_bytes(digits: u32) -> usize {
    interval_bytes(precision_for(digits))
}

/// The memory that one of several jobs may take.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    pub budget: Budget,
    /// Whether this is only a share, so that a job which stops at a limit is run again with more.
    pub is_share: bool,
}

/// Solves all jobs, first side by side with a share of the memory each, and at last alone with all of it.
/// Fails with the error of the first job that fails.
pub(crate) fn side_by_side<J: Sync, R: Send>(
    budget: Budget,
    jobs: &[J],
    solve: impl Fn(&J, Allowance) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let mut solved: Vec<Option<Result<R>>> = jobs.iter().map(|_| None).collect();
    let mut lanes = budget.free_bytes() / LANE_BYTES;
    while lanes > 1 {
        let share = Allowance { budget: budget.share(lanes), is_share: true };
        let open: Vec<usize> = (0..jobs.len()).filter(|&job| solved[job].is_none()).collect();
        let is_final = |result: &Result<R>| !result.as_ref().is_err_and(Diagnostics::reached_limit);
        let results = in_lanes(lanes, &open, |&job| Some(solve(&jobs[job], share)).filter(is_final));
        open.into_iter().zip(results).for_each(|(job, result)| solved[job] = result);
        lanes = if lanes > 2 { (lanes / 4).max(2) } else { 1 };
    }
    let alone = |job| solve(job, Allowance { budget, is_share: false });
    jobs.iter().zip(solved).map(|(job, result)| result.unwrap_or_else(|| alone(job))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_that_outgrows_its_share_is_solved_alone() {
        let solve = |megabytes: &usize, Allowance { budget, is_share }| {
            budget.allow_bytes(megabytes << 20, "the job").map(|()| (budget.free_bytes() >> 20, is_share))
        };
        let solved = side_by_side(Budget::default(), &[3000, 1, 300, 1500], solve).unwrap();
        assert_eq!(solved, [(4096, false), (256, true), (1024, true), (2048, true)]);
        assert!(side_by_side(Budget::default(), &[1, 5000], solve).unwrap_err().reached_limit());
    }
}

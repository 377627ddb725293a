//! Jobs that run side by side, as many at once as the memory allows.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

/// The least memory that is set aside for a job that runs beside others. It does not follow the number of
/// threads, because no result may.
pub const LANE_BYTES: usize = 256 << 20;

/// The results of all jobs in their order, with no more than `lanes` of them running at once.
pub fn in_lanes<J: Sync, R: Send>(lanes: usize, jobs: &[J], run: impl Fn(&J) -> R + Sync) -> Vec<R> {
    let lanes = lanes.min(rayon::current_num_threads()).min(jobs.len());
    if lanes <= 1 {
        // Another thread could not reuse the memory that this one has freed.
        return jobs.iter().map(run).collect();
    }
    let next = AtomicUsize::new(0);
    let take = || {
        let index = next.fetch_add(1, Ordering::Relaxed);
        jobs.get(index).map(|job| (index, run(job)))
    };
    let lanes = (0..lanes).into_par_iter().with_max_len(1);
    let mut results: Vec<(usize, R)> = lanes.flat_map_iter(|_| std::iter::from_fn(take)).collect();
    results.sort_unstable_by_key(|result| result.0);
    results.into_iter().map(|result| result.1).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_more_jobs_run_at_once_than_there_are_lanes() {
        let (running, most) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let double = |job: &usize| {
            most.fetch_max(running.fetch_add(1, Ordering::SeqCst) + 1, Ordering::SeqCst);
            std::thread::yield_now();
            running.fetch_sub(1, Ordering::SeqCst);
            2 * job
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(8).build().unwrap();
        let doubled = pool.install(|| in_lanes(3, &(0..500).collect::<Vec<_>>(), double));
        assert_eq!(doubled, (0..1000).step_by(2).collect::<Vec<_>>());
        assert!(most.into_inner() <= 3);
    }
}

//! Coverage and outages together: how often a ground point has a working satellite in view.

use depm_num::Interval;
use rug::Rational;

use crate::coverage::{Census, Scene};
use crate::lifetime::binomial;

pub(super) struct Service<'a> {
    census: &'a Census,
    pub histogram: Vec<u64>,
    instants: u64,
    doubtful: u64,
    satellites: usize,
    /// For each number in view, the probability that one of them works, and that none does.
    outcomes: Vec<[Interval; 2]>,
    /// The probabilities that 0, 1, 2, ... satellites are down.
    pub states: Vec<Interval>,
    precision: u32,
}

impl<'a> Service<'a> {
    pub(super) fn new(scene: &Scene, census: &'a Census, up: &Interval, down: &Interval) -> Self {
        let (histogram, precision) = (census.histogram(), up.precision());
        let satellites = scene.satellites - scene.failed.len();
        let none = [Interval::zero(precision), Interval::one(precision)];
        let one_more =
            |[served, unserved]: &[Interval; 2]| Some([served + &(unserved * up), unserved * down]);
        Self {
            census,
            outcomes: std::iter::successors(Some(none), one_more).take(histogram.len()).collect(),
            histogram,
            instants: scene.instants as u64,
            doubtful: census.doubtful.iter().copied().map(u64::from).sum(),
            satellites,
            states: binomial(satellites, down, up),
            precision,
        }
    }

    pub(super) fn samples(&self) -> u64 {
        self.instants * self.census.in_view.len() as u64
    }

    fn ratio(&self, part: u64, whole: u64) -> Interval {
        Interval::from_rational(&Rational::from((part, whole)), self.precision)
    }

    /// A count of samples or of instants, give or take the doubtful samples.
    pub(super) fn counted(&self, count: u64) -> Interval {
        self.ratio(count.saturating_sub(self.doubtful), 1).hull(&self.ratio(count + self.doubtful, 1))
    }

    pub(super) fn share(&self, samples: u64) -> Interval {
        (&self.counted(samples) / &self.ratio(self.samples(), 1)).clamped_to_unit()
    }

    pub(super) fn covered(&self) -> u64 {
        self.samples() - self.histogram[0]
    }

    /// The mean over some samples of a chance that depends on the number in view, and either only rises
    /// with it or only falls. A doubtful sample may have any number above its count.
    fn mean(
        &self,
        counts: impl Iterator<Item = u64>,
        doubtful: u64,
        rises: bool,
        chance: impl Fn(usize) -> Interval,
    ) -> Interval {
        let (mut sum, mut samples, mut fewest) = (Interval::zero(self.precision), 0, None);
        for (seen, count) in counts.enumerate().filter(|(_, count)| *count > 0) {
            sum += &(&chance(seen) * &self.ratio(count, 1));
            samples += count;
            fewest.get_or_insert(seen);
        }
        let worst = chance(fewest.unwrap_or(0));
        let change = &if rises { worst.complement() } else { -&worst } * &self.ratio(doubtful, 1);
        (&sum.hull(&(&sum + &change)) / &self.ratio(samples, 1)).clamped_to_unit()
    }

    pub(super) fn availability(&self) -> Interval {
        self.mean(self.histogram.iter().copied(), self.doubtful, true, |seen| self.outcomes[seen][0].clone())
    }

    pub(super) fn unavailability(&self) -> Interval {
        self.mean(self.histogram.iter().copied(), self.doubtful, false, |seen| self.outcomes[seen][1].clone())
    }

    /// One point's coverage with no satellite down, and its unavailability.
    pub(super) fn at_point(&self, point: usize) -> [Interval; 2] {
        let (counts, doubtful) =
            (self.census.in_view[point].iter().copied().map(u64::from), self.census.doubtful[point].into());
        [
            self.mean(counts.clone(), doubtful, true, |seen| self.ratio((seen > 0).into(), 1)),
            self.mean(counts, doubtful, false, |seen| self.outcomes[seen][1].clone()),
        ]
    }

    /// The mean coverage over all sets of `failures` failed satellites. All j in view are among
    /// them in a share C(k, j) / C(N, j) of the sets.
    pub(super) fn coverage(&self, failures: usize) -> Interval {
        let mut all_failed = vec![Interval::one(self.precision)];
        for seen in 1..self.histogram.len() {
            let factor =
                self.ratio((failures + 1).saturating_sub(seen) as u64, (self.satellites + 1 - seen) as u64);
            all_failed.push(&all_failed[seen - 1] * &factor);
        }
        self.mean(self.histogram.iter().copied(), self.doubtful, true, |seen| all_failed[seen].complement())
    }

    /// For each number of failures up to `most`: its probability, the cumulative probability, the coverage,
    /// the sum truncated there, and that sum plus the probability of more failures.
    pub(super) fn by_failures(&self, most: usize) -> Vec<[Interval; 5]> {
        let zero = Interval::zero(self.precision);
        let mut beyond = vec![zero.clone()];
        for probability in self.states[1..].iter().rev() {
            beyond.push(&beyond[beyond.len() - 1] + probability);
        }
        let (mut cumulative, mut truncated) = (zero.clone(), zero);
        let row = |(failures, (probability, beyond)): (usize, (&Interval, &Interval))| {
            let coverage = self.coverage(failures);
            cumulative += probability;
            truncated += &(probability * &coverage);
            [probability, &cumulative, &coverage, &truncated, &(&truncated + beyond)]
                .map(Interval::clamped_to_unit)
        };
        self.states.iter().zip(beyond.iter().rev()).enumerate().take(most + 1).map(row).collect()
    }

    pub(super) fn worst_point(&self) -> Interval {
        let uncovered = self.census.in_view.iter().map(|counts| u64::from(counts[0])).max().unwrap_or(0);
        self.share_of_instants(self.instants - uncovered)
    }

    pub(super) fn share_of_instants(&self, instants: u64) -> Interval {
        (&self.counted(instants) / &self.ratio(self.instants, 1)).clamped_to_unit()
    }
}

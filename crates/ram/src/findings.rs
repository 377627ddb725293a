//! What a study found, in terms that no output format owns.

use depm_num::Interval;

use crate::details::Details;
use crate::measure::Measure;
use crate::parameter::ParameterValue;
use crate::question::Answer;
use crate::ranking::Ranking;
use crate::sweep::Swept;

pub struct Findings {
    pub kind: &'static str,
    pub title: String,
    pub parameters: Vec<ParameterValue>,
    pub results: Vec<(&'static Measure, Interval)>,
    pub details: Details,
    pub ranking: Option<Ranking>,
    pub answers: Vec<Answer>,
    pub sweeps: Vec<Swept>,
}

impl Findings {
    /// Every computed number but those of the map.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = &Interval> {
        let listed = self.details.listings.iter().flat_map(|listing| &listing.rows);
        let swept = self.sweeps.iter().flat_map(|sweep| &sweep.curves).flat_map(|curve| &curve.points);
        let solutions = self.answers.iter().filter_map(|answer| answer.solution.as_ref());
        let classes = self.ranking.iter().flat_map(|ranking| &ranking.classes);
        self.results
            .iter()
            .map(|(_, value)| value)
            .chain(solutions.map(|solution| &solution.threshold))
            .chain(classes.flat_map(|class| [&class.cost, &class.worsened]))
            .chain(listed.chain(swept).flat_map(|(_, values)| values))
    }
}

//! Measures with no horizon. Weights may be probabilities, with rewards for each step, or rates, with
//! rewards for each unit of time. Self-loops make no difference, and an empty row is absorbing.

use depm_num::Interval;
use depm_source::Result;

use super::elimination::Eliminated;
use super::model::Chain;
use crate::graph::{Components, interval_bytes};
use crate::limits::WorkLimits;

impl Chain<'_> {
    /// The probability of reaching a `target` state through `allowed` states alone.
    pub fn reach_probability(&self, target: &[bool], allowed: impl Fn(u32) -> bool) -> Result<Vec<Interval>> {
        let (may, may_not) = self.prospects(target, allowed);
        let values =
            may_not.iter().map(|&it| Interval::from_integer(u8::from(!it), self.precision)).collect();
        let values = self.complete(values, |state| may[state] && may_not[state], None)?;
        Ok(values.iter().map(Interval::clamped_to_unit).collect())
    }

    /// The reward expected before a `target` state is reached; infinite where that may never happen.
    pub fn reward_until(&self, target: &[bool], rewards: &[Interval]) -> Result<Vec<Interval>> {
        let (_, may_not) = self.prospects(target, |_| true);
        let values = self.zero_or_infinite(&may_not);
        self.complete(values, |state| !target[state] && !may_not[state], Some(rewards))
    }

    /// The reward expected in an endless run; infinite where it may go on accruing for ever.
    pub fn total_reward(&self, rewards: &[Interval]) -> Result<Vec<Interval>> {
        let recurrent = self.recurrent(&Components::new(self.rows));
        let earning: Vec<bool> =
            recurrent.iter().zip(rewards).map(|(&it, gain)| it && !gain.is_zero()).collect();
        let endless = self.rows.predecessors().closure(&earning, |_| true);
        self.complete(self.zero_or_infinite(&endless), |it| !recurrent[it] && !endless[it], Some(rewards))
    }

    /// The average reward in the long run.
    pub fn long_run_average(&self, rewards: &[Interval]) -> Result<Vec<Interval>> {
        let components = Components::new(self.rows);
        let recurrent = self.recurrent(&components);
        let mut values = self.zeros();
        for component in components.iter().filter(|it| recurrent[it[0] as usize]) {
            let mut average = Interval::zero(self.precision);
            for (share, &state) in self.eliminate(component)?.stationary().iter().zip(component) {
                average.add_product(share, &rewards[state as usize]);
            }
            component.iter().for_each(|&state| values[state as usize] = average.clone());
        }
        self.complete(values, |state| !recurrent[state], None)
    }

    /// The share of time spent in each state in the long run, when starting from `initial`.
    pub fn long_run_distribution(&self, initial: u32) -> Result<Vec<Interval>> {
        let components = Components::new(self.rows);
        let (mut inflows, mut distribution) = (self.zeros(), self.zeros());
        inflows[initial as usize] = Interval::one(self.precision);
        for component in components.iter().rev() {
            if component.iter().all(|&state| inflows[state as usize].is_zero()) {
                continue;
            }
            let entering = || component.iter().map(|&state| inflows[state as usize].clone());
            if components.is_bottom(component, self.rows) {
                let total = entering().reduce(|a, b| &a + &b).expect("a component has a state");
                if let [state] = *component {
                    distribution[state as usize] = total;
                    continue;
                }
                for (share, &state) in self.eliminate(component)?.stationary().iter().zip(component) {
                    distribution[state as usize] = share * &total;
                }
                continue;
            }
            let stays = match *component {
                [state] => vec![&inflows[state as usize] / &self.leaving(state)],
                _ => self.eliminate(component)?.stays(entering().collect()),
            };
            for (stay, &state) in stays.iter().zip(component) {
                self.rows.row(state).for_each(|(to, weight)| inflows[to as usize].add_product(stay, weight));
            }
        }
        Ok(distribution)
    }

    /// Which states may reach the target, and which may miss it.
    fn prospects(&self, target: &[bool], allowed: impl Fn(u32) -> bool) -> (Vec<bool>, Vec<bool>) {
        let predecessors = self.rows.predecessors();
        let may = predecessors.closure(target, allowed);
        let cannot: Vec<bool> = may.iter().map(|may| !may).collect();
        let may_not = predecessors.closure(&cannot, |state| !target[state as usize]);
        (may, may_not)
    }

    fn recurrent(&self, components: &Components) -> Vec<bool> {
        let mut recurrent = vec![false; self.rows.len()];
        let bottom = components.iter().filter(|component| components.is_bottom(component, self.rows));
        bottom.flatten().for_each(|&state| recurrent[state as usize] = true);
        recurrent
    }

    /// Fills in the `unknown` states, whose `values` are zero so far and which the chain surely leaves.
    fn complete(
        &self,
        mut values: Vec<Interval>,
        unknown: impl Fn(usize) -> bool,
        rewards: Option<&[Interval]>,
    ) -> Result<Vec<Interval>> {
        let components =
            Components::among(values.len(), |it| self.rows.targets(it), |it| unknown(it as usize));
        for component in components.iter() {
            let gain = |&state: &u32| {
                let mut gain =
                    rewards.map_or(Interval::zero(self.precision), |it| it[state as usize].clone());
                self.rows.row(state).for_each(|(to, weight)| gain.add_product(weight, &values[to as usize]));
                gain
            };
            let gains: Vec<Interval> = component.iter().map(gain).collect();
            let solved = match *component {
                _ if gains.iter().all(Interval::is_zero) => continue,
                [state] => vec![&gains[0] / &self.leaving(state)],
                _ => self.eliminate(component)?.values(gains),
            };
            component.iter().zip(solved).for_each(|(&state, value)| values[state as usize] = value);
        }
        Ok(values)
    }

    fn eliminate(&self, component: &[u32]) -> Result<Eliminated> {
        // Each caller holds a value and a gain for each state meanwhile.
        let held = (self.rows.len() + component.len()) * interval_bytes(self.precision);
        let budget = &self.budget.holding(held, "solving the chain")?;
        Eliminated::within(Chain { budget, ..*self }, component, &mut budget.products())
    }

    fn zero_or_infinite(&self, infinite: &[bool]) -> Vec<Interval> {
        let value = |&it: &bool| if it { Interval::infinity } else { Interval::zero }(self.precision);
        infinite.iter().map(value).collect()
    }
}

//! The ways along a connector that its flows open, and the values that they give.

use std::sync::Arc;

use crate::attributes::FREQUENCY;
use crate::definitions::{Connector, EndId, Flow};
use crate::given::Values;

/// The values of two flows that go the same way: the higher frequency, and else the first's before the second's.
pub fn of_both_flows(first: Values, second: &Values) -> Values {
    let is_slower = first.has(&FREQUENCY) && first.get(&FREQUENCY) <= second.get(&FREQUENCY);
    let mut both = first.or(second);
    if let Some(faster) = second.given(&FREQUENCY).filter(|_| is_slower) {
        both.set(Arc::clone(faster));
    }
    both
}

/// For the way from the first of two ends to the second, and for the way back: its values, if it is open.
pub(crate) type Ways = [Option<Values>; 2];

fn open(ways: &mut Ways, way: usize, values: &Values) {
    ways[way] = Some(of_both_flows(ways[way].take().unwrap_or_default(), values));
}

/// For each way between two ends: how many of the flow's source and target fit it.
pub(crate) fn fit(flow: &Flow, pair: [EndId; 2]) -> [u8; 2] {
    [0, 1].map(|way| u8::from(flow.from.contains(&pair[way])) + u8::from(flow.to.contains(&pair[1 - way])))
}

/// The ways of the flows that a connector carries. One that fits neither way better gives only its values.
pub(crate) fn bound_ways(connector: &Connector, pair: [EndId; 2], undirected: &mut Values) -> Ways {
    let mut ways = Ways::default();
    for flow in connector.flows.iter().filter(|flow| flow.is_bound) {
        let [forward, back] = fit(flow, pair);
        if forward == back {
            *undirected = of_both_flows(std::mem::take(undirected), &flow.values);
        } else {
            open(&mut ways, usize::from(back > forward), &flow.values);
        }
    }
    ways
}

/// The ways of the other flows, which count only where both their ends fit.
pub(crate) fn fitting_ways(connector: &Connector, pair: [EndId; 2]) -> Ways {
    let mut ways = Ways::default();
    for flow in connector.flows.iter().filter(|flow| !flow.is_bound) {
        let fit = fit(flow, pair);
        (0..2).filter(|&way| fit[way] == 2).for_each(|way| open(&mut ways, way, &flow.values));
    }
    ways
}

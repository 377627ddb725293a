//! The order in which a level runs its elements.

use crate::signals::Signal;

/// A level's own signal, or the compound element that holds every faster one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Member {
    Faster,
    Own(usize),
}

/// Takes the members in turn: the compound element, then the others by `rank`. Before each one it places
/// its producers, in the same way. A producer that is itself waiting to be placed closes a loop, which is
/// cut there.
pub(crate) fn order(signals: &[Signal], class: usize, has_faster: bool, rank: &[usize]) -> Vec<Member> {
    let member = |signal: usize| match signals[signal].class.cmp(&class) {
        std::cmp::Ordering::Less => None,
        std::cmp::Ordering::Equal => Some(Member::Own(signal)),
        std::cmp::Ordering::Greater => Some(Member::Faster),
    };
    let slot = |member: Member| match member {
        Member::Faster => 0,
        Member::Own(signal) => rank[signal] + 1,
    };
    let last_first = |mut members: Vec<Member>| {
        members.sort_unstable_by_key(|&member| std::cmp::Reverse(slot(member)));
        members.dedup();
        members
    };
    let producers = |consumer: Member| match consumer {
        Member::Own(signal) => last_first(signals[signal].inputs().filter_map(member).collect()),
        Member::Faster => {
            let faster = signals.iter().filter(|signal| signal.class > class);
            last_first(faster.flat_map(Signal::inputs).filter_map(member).collect())
        }
    };
    let own = (0..signals.len()).filter(|&signal| signals[signal].class == class).map(Member::Own);
    let mut waiting = vec![(None, last_first(own.chain(has_faster.then_some(Member::Faster)).collect()))];
    let (mut order, mut seen) = (Vec::new(), vec![false; signals.len() + 1]);
    while let Some((consumer, unplaced)) = waiting.last_mut() {
        if let Some(next) = unplaced.pop() {
            if !std::mem::replace(&mut seen[slot(next)], true) {
                waiting.push((Some(next), producers(next)));
            }
        } else {
            order.extend(*consumer);
            waiting.pop();
        }
    }
    order
}

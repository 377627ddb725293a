//! Strongly connected components, by Tarjan's method without recursion.

use super::rows::Rows;

const NONE: u32 = u32::MAX;

/// Every component comes after all those that it leads to.
pub struct Components {
    members: Rows<()>,
    numbers: Vec<u32>,
}

impl Components {
    pub fn new<W>(rows: &Rows<W>) -> Self {
        Self::among(rows.len(), |state| rows.targets(state), |_| true)
    }

    /// The components of the graph that the `included` states span.
    pub fn among<'a>(
        count: usize,
        targets: impl Fn(u32) -> &'a [u32],
        included: impl Fn(u32) -> bool,
    ) -> Self {
        Self::below(0..count as u32, count, targets, included)
    }

    /// Only those that can be reached from the `roots`.
    pub(crate) fn below<'a>(
        roots: impl Iterator<Item = u32>,
        count: usize,
        targets: impl Fn(u32) -> &'a [u32],
        included: impl Fn(u32) -> bool,
    ) -> Self {
        let (mut members, mut numbers) = (Rows::default(), vec![NONE; count]);
        // A state's index into the stack of unfinished states serves as its discovery index.
        let (mut indices, mut unfinished) = (vec![NONE; count], Vec::new());
        let mut path: Vec<(u32, std::slice::Iter<'a, u32>, u32)> = Vec::new();
        for root in roots.filter(|&state| included(state)) {
            let mut entering = (indices[root as usize] == NONE).then_some(root);
            loop {
                if let Some(state) = entering.take() {
                    indices[state as usize] = unfinished.len() as u32;
                    path.push((state, targets(state).iter(), unfinished.len() as u32));
                    unfinished.push(state);
                }
                let Some((state, edges, lowest)) = path.last_mut() else { break };
                if let Some(&target) = edges.next() {
                    if indices[target as usize] == NONE {
                        entering = included(target).then_some(target);
                    } else if numbers[target as usize] == NONE {
                        *lowest = indices[target as usize].min(*lowest);
                    }
                    continue;
                }
                let (index, lowest) = (indices[*state as usize], *lowest);
                path.pop();
                if lowest == index {
                    let component = &unfinished[index as usize..];
                    component.iter().for_each(|&member| numbers[member as usize] = members.len() as u32);
                    members.push_row(unfinished.drain(index as usize..).map(|member| (member, ())));
                } else if let Some(parent) = path.last_mut() {
                    parent.2 = lowest.min(parent.2);
                }
            }
        }
        Self { members, numbers }
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[u32]> + ExactSizeIterator {
        self.members.states().map(|number| self.members.targets(number))
    }

    /// The index of the state's component into [`Self::iter`], if the state was included.
    pub fn number_of(&self, state: u32) -> Option<u32> {
        Some(self.numbers[state as usize]).filter(|&number| number != NONE)
    }

    /// Whether no edge leaves the component.
    pub fn is_bottom<W>(&self, component: &[u32], rows: &Rows<W>) -> bool {
        let number = self.number_of(component[0]);
        component.iter().flat_map(|&state| rows.targets(state)).all(|&it| self.number_of(it) == number)
    }
}

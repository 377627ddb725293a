//! The minimal cut sets of a circuit, as a zero-suppressed diagram: counted and ranked, never listed whole.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use indexmap::IndexSet;
use rug::Integer;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::circuit::{Circuit, Step};
use crate::formula::{EventId, FALSE, TRUE};
use crate::limits::{TooLarge, deeply};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Family {
    /// No set for false; only the empty set for true.
    Constant(bool),
    Event(EventId),
    /// Each set of `module` joined to each of `with`, and the sets of `without`.
    Choice {
        level: u32,
        module: u32,
        with: u32,
        without: u32,
    },
}

pub(crate) struct Zbdd {
    families: IndexSet<Family, FxBuildHasher>,
    root: u32,
    node_limit: usize,
}

/// A value for each order that has a set, by rising order.
type ByOrder<T> = Vec<(u32, T)>;

impl Zbdd {
    /// The circuit must have [`crate::compile::Layout::Ordered`].
    pub(crate) fn minimal(circuit: &Circuit, node_limit: usize) -> Result<Self, TooLarge> {
        let families = [Family::Constant(false), Family::Constant(true)].into_iter().collect();
        let mut this = Self { families, root: FALSE, node_limit };
        let mut known = FxHashMap::default();
        let mut minimal: Vec<u32> = Vec::with_capacity(circuit.len());
        for step in &circuit.steps {
            let family = match *step {
                Step::Constant(value) => u32::from(value),
                Step::Event(event) => this.add(Family::Event(event))?,
                Step::Decision { level, condition, high, low } => {
                    let with = this.failing_to_satisfy(minimal[high as usize], low, circuit, &mut known)?;
                    let (module, without) = (minimal[condition as usize], minimal[low as usize]);
                    this.add(Family::Choice { level, module, with, without })?
                }
            };
            minimal.push(family);
        }
        this.root = minimal[circuit.root as usize];
        Ok(this)
    }

    fn add(&mut self, family: Family) -> Result<u32, TooLarge> {
        match family {
            Family::Choice { with: FALSE, without, .. } => Ok(without),
            _ if self.families.len() >= self.node_limit => Err(TooLarge),
            _ => Ok(self.families.insert_full(family).0 as u32),
        }
    }

    /// The sets of `family` that do not make the circuit's step `function` true.
    fn failing_to_satisfy(
        &mut self,
        family: u32,
        function: u32,
        circuit: &Circuit,
        known: &mut FxHashMap<(u32, u32), u32>,
    ) -> Result<u32, TooLarge> {
        let (
            Family::Choice { level, module, with, without },
            Step::Decision { level: tested, high, low, .. },
        ) = (self.families[family as usize], circuit.steps[function as usize])
        else {
            return Ok(if function == TRUE { FALSE } else { family });
        };
        if let Some(&result) = known.get(&(family, function)) {
            return Ok(result);
        }
        if known.len() >= self.node_limit.saturating_mul(2) {
            return Err(TooLarge);
        }
        let result = deeply(|| {
            if tested < level {
                return self.failing_to_satisfy(family, low, circuit, known);
            }
            let (high, low) = if tested == level { (high, low) } else { (function, function) };
            let with = self.failing_to_satisfy(with, high, circuit, known)?;
            let without = self.failing_to_satisfy(without, low, circuit, known)?;
            self.add(Family::Choice { level, module, with, without })
        })?;
        known.insert((family, function), result);
        Ok(result)
    }

    /// Folds every family's sets by order: `join` combines the two parts of a set, `merge` two sets.
    fn by_order<T: Clone>(
        &self,
        max_order: u32,
        (empty, of_event): (T, impl Fn(EventId) -> T),
        join: impl Fn(&T, &T) -> T,
        merge: impl Fn(&mut T, &T),
    ) -> Result<Vec<ByOrder<T>>, TooLarge> {
        let mut live = vec![false; self.families.len()];
        live[self.root as usize] = true;
        for (id, family) in self.families.iter().enumerate().rev() {
            if let (true, &Family::Choice { module, with, without, .. }) = (live[id], family) {
                [module, with, without].into_iter().for_each(|it| live[it as usize] = true);
            }
        }
        let (mut tables, mut work): (Vec<ByOrder<T>>, usize) = (Vec::new(), 0);
        for (family, live) in self.families.iter().zip(live) {
            let mut table = match *family {
                Family::Constant(true) => vec![(0, empty.clone())],
                Family::Event(event) => vec![(1, of_event(event))],
                Family::Choice { module, with, without, .. } if live => {
                    let mut table = tables[without as usize].clone();
                    work += table.len() + tables[module as usize].len() * tables[with as usize].len();
                    if work > self.node_limit.saturating_mul(2) {
                        return Err(TooLarge);
                    }
                    for (first, a) in &tables[module as usize] {
                        table
                            .extend(tables[with as usize].iter().map(|(rest, b)| (first + rest, join(a, b))));
                    }
                    table
                }
                _ => Vec::new(),
            };
            table.retain(|(order, _)| *order <= max_order);
            table.sort_by_key(|(order, _)| *order);
            table.dedup_by(|later, kept| {
                let same_order = later.0 == kept.0;
                if same_order {
                    merge(&mut kept.1, &later.1);
                }
                same_order
            });
            table.shrink_to_fit();
            tables.push(table);
        }
        Ok(tables)
    }

    pub(crate) fn count_by_order(&self, max_order: u32) -> Result<ByOrder<Integer>, TooLarge> {
        let ones = (Integer::from(1), |_| Integer::from(1));
        let mut tables =
            self.by_order(max_order, ones, |a, b| Integer::from(a * b), |sum, more| *sum += more)?;
        Ok(tables.swap_remove(self.root as usize))
    }

    /// The `count` sets of least total cost, cheapest first.
    ///
    /// A best-first search that knows the cheapest way to finish each partial set. Among equals it
    /// continues the latest, so it heads straight for a whole set however many tie.
    pub(crate) fn cheapest(
        &self,
        count: usize,
        max_order: u32,
        costs: &[u128],
    ) -> Result<Vec<Vec<EventId>>, TooLarge> {
        let of_event = |event: EventId| costs[event.index()];
        let least =
            self.by_order(max_order, (0, of_event), |a, b| a + b, |best, other| *best = (*best).min(*other))?;
        let cost = |family: u32, order: u32| {
            let table = &least[family as usize];
            table.binary_search_by_key(&order, |entry| entry.0).ok().map(|at| table[at].1)
        };
        let mut search = Search::default();
        for &(order, cost) in least[self.root as usize].iter().rev() {
            search.add(cost, Stack::default(), Stack::default().with((self.root, order)));
        }
        let mut sets = Vec::new();
        while sets.len() < count
            && let Some((Reverse(total), index)) = search.queue.pop()
        {
            if search.partial_sets.len() > self.node_limit {
                return Err(TooLarge);
            }
            let (chosen, pending) = std::mem::take(&mut search.partial_sets[index]);
            let Some(&((family, order), ref rest)) = pending.0.as_deref() else {
                sets.push(chosen.items().collect());
                continue;
            };
            match self.families[family as usize] {
                Family::Constant(_) => search.add(total, chosen, rest.clone()),
                Family::Event(event) => search.add(total, chosen.with(event), rest.clone()),
                Family::Choice { module, with, without, .. } => {
                    let others =
                        total - cost(family, order).expect("only orders that have a set are pending");
                    if let Some(cost) = cost(without, order) {
                        search.add(others + cost, chosen.clone(), rest.with((without, order)));
                    }
                    for &(first, first_cost) in least[module as usize].iter().take_while(|it| it.0 <= order) {
                        if let Some(cost) = cost(with, order - first) {
                            let pending = rest.with((with, order - first)).with((module, first));
                            search.add(others + first_cost + cost, chosen.clone(), pending);
                        }
                    }
                }
            }
        }
        Ok(sets)
    }
}

#[derive(Default)]
struct Search {
    queue: BinaryHeap<(Reverse<u128>, usize)>,
    partial_sets: Vec<PartialSet>,
}

/// The events chosen, and the families still to draw a set of some order from.
type PartialSet = (Stack<EventId>, Stack<(u32, u32)>);

impl Search {
    fn add(&mut self, cost: u128, chosen: Stack<EventId>, pending: Stack<(u32, u32)>) {
        self.queue.push((Reverse(cost), self.partial_sets.len()));
        self.partial_sets.push((chosen, pending));
    }
}

/// A stack whose copies share their common part.
#[derive(Clone)]
struct Stack<T>(Option<Rc<(T, Stack<T>)>>);

impl<T> Default for Stack<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T: Copy> Stack<T> {
    fn with(&self, item: T) -> Self {
        Self(Some(Rc::new((item, self.clone()))))
    }

    fn items(&self) -> impl Iterator<Item = T> {
        std::iter::successors(self.0.as_deref(), |(_, rest)| rest.0.as_deref()).map(|(item, _)| *item)
    }
}

/// A loop, since a cut set can be longer than the call stack is deep.
impl<T> Drop for Stack<T> {
    fn drop(&mut self) {
        while let Some((_, mut rest)) = self.0.take().and_then(Rc::into_inner) {
            self.0 = rest.0.take();
        }
    }
}

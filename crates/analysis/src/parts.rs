//! Importance, cut sets and single points of failure, by the names of the parts.

use std::cmp::Reverse;

use depm_faulttree::{EventId, Importance};
use depm_model::{Failure, Place};
use depm_num::{Interval, precision_for};
use depm_solve::{Horizon, Structure};
use depm_source::{Diagnostic, Diagnostics, Result};
use rug::float::OrdFloat;
use rug::{Float, Integer};
use rustc_hash::FxHashMap;

use crate::{Analyst, Model};

pub struct NamedCutSet {
    /// In order. A common cause stands as one part.
    pub parts: Vec<String>,
    pub probability: Interval,
}

pub struct NamedCutSets {
    /// The likeliest first.
    pub likeliest: Vec<NamedCutSet>,
    /// The number of minimal cut sets of each order that has any.
    pub count_by_order: Vec<(u32, Integer)>,
}

/// Sorts large values first. Bits far below the printed ones are dropped, so that rounding decides no tie.
pub(crate) fn rank(value: &Interval, digits: u32) -> Reverse<OrdFloat> {
    Reverse(Float::with_val(digits * 10 / 3 + 30, value.midpoint()).into())
}

/// What results call an element: its part or common cause, else its name after those of its hosts.
pub(crate) struct Names<'a> {
    model: &'a Model,
    of_sources: FxHashMap<Place, &'a str>,
    hosts: Vec<Option<Place>>,
}

impl<'a> Names<'a> {
    pub(crate) fn of(model: &'a Model) -> Self {
        let sources = model.design.iter().flat_map(|design| &design.mapping.sources);
        let mut hosts = vec![None; model.depm.levels.len()];
        for place in model.depm.places() {
            if let Some(sub_model) = place.of(&model.depm).sub_model {
                hosts[sub_model.index()] = Some(place);
            }
        }
        Self {
            model,
            of_sources: sources.map(|source| (source.place, source.name.as_str())).collect(),
            hosts,
        }
    }

    pub(crate) fn get(&self, place: Place) -> String {
        if let Some(&name) = self.of_sources.get(&place) {
            return name.to_owned();
        }
        let upwards = std::iter::successors(Some(place), |place| self.hosts[place.level.index()]);
        let mut names: Vec<&str> = upwards.map(|place| &*place.of(&self.model.depm).name).collect();
        names.reverse();
        names.join(".")
    }

    fn sorted(&self, events: &[EventId], structure: &Structure<'_>) -> Vec<String> {
        let mut names: Vec<String> =
            events.iter().map(|event| self.get(structure.elements[event.index()])).collect();
        names.sort_unstable();
        names
    }
}

impl Analyst<'_> {
    pub(crate) fn structure<'s>(
        &'s self,
        failure: &'s Failure,
        horizon: &Horizon,
        watched: &[Place],
        notes: &mut Diagnostics,
    ) -> Result<Structure<'s>> {
        let structure = self.solver.structure(failure, horizon, watched, self.settings)?;
        if structure.ignores_waits() {
            notes.push(Diagnostic::note(
                "importance, cut sets and fault trees count every fault within the horizon; \
                 the failure's probability leaves out those whose error is still on its way",
            ));
        }
        Ok(structure)
    }

    fn source_places(&self) -> Vec<Place> {
        self.model
            .design
            .iter()
            .flat_map(|design| &design.mapping.sources)
            .map(|source| source.place)
            .collect()
    }

    /// Every part and common cause, the most critical first. In a DEPM file, the faults that the failure depends on.
    pub fn importance(
        &self,
        failure: &Failure,
        horizon: &Horizon,
        notes: &mut Diagnostics,
    ) -> Result<Vec<(String, Importance)>> {
        let (places, names) = (self.source_places(), Names::of(self.model));
        let structure = self.structure(failure, horizon, &places, notes)?;
        let circuit =
            structure.tree.compile(structure.limits()).map_err(|error| structure.too_large(error))?;
        let measures = circuit.importance(
            |precision| structure.probabilities(precision),
            self.settings.digits,
            self.settings.budget,
        );
        let mut found: Vec<(Place, Importance)> = structure.elements.iter().copied().zip(measures).collect();
        let relevant: rustc_hash::FxHashSet<Place> = found.iter().map(|(place, _)| *place).collect();
        found.extend(
            places
                .into_iter()
                .filter(|place| !relevant.contains(place))
                .map(|place| (place, Importance::none())),
        );
        let mut rows: Vec<(String, Importance)> =
            found.into_iter().map(|(place, it)| (names.get(place), it)).collect();
        let digits = self.settings.digits;
        rows.sort_by_cached_key(|(name, it)| {
            (rank(&it.criticality, digits), rank(&it.birnbaum, digits), name.clone())
        });
        Ok(rows)
    }

    /// Of the parts that can fail.
    pub fn cut_sets(
        &self,
        failure: &Failure,
        horizon: &Horizon,
        top: usize,
        max_order: Option<u32>,
        notes: &mut Diagnostics,
    ) -> Result<NamedCutSets> {
        let (structure, names) = (self.structure(failure, horizon, &[], notes)?, Names::of(self.model));
        let (precision, too_large) =
            (precision_for(self.settings.digits), |error| structure.too_large(error));
        let sets = structure.tree.minimal_cut_sets(max_order, structure.limits()).map_err(too_large)?;
        let count_by_order = sets.count_by_order().map_err(too_large)?;
        let found = sets.likeliest(top, &structure.probabilities(precision), precision).map_err(too_large)?;
        let named = found.into_iter().map(|set| NamedCutSet {
            parts: names.sorted(&set.events, &structure),
            probability: set.probability,
        });
        let mut likeliest: Vec<NamedCutSet> = named.collect();
        likeliest.sort_by_cached_key(|set| (rank(&set.probability, self.settings.digits), set.parts.clone()));
        Ok(NamedCutSets { likeliest, count_by_order })
    }

    /// The parts and common causes whose fault alone causes the failure, with or without a rate.
    pub fn single_points(&self, failure: &Failure) -> Result<Vec<String>> {
        let structure =
            self.solver.structure(failure, &Horizon::Steps(0), &self.source_places(), self.settings)?;
        let circuit =
            structure.tree.compile(structure.limits()).map_err(|error| structure.too_large(error))?;
        Ok(Names::of(self.model).sorted(&circuit.single_points(structure.elements.len()), &structure))
    }
}

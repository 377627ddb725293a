//! One failure of a model that suits the engine.

use std::cell::OnceCell;
use std::rc::Rc;

use depm_faulttree::{Circuit, Limits, TooLarge};
use depm_model::Failure;
use depm_source::{Diagnostic, Diagnostics, Result};
use rug::Rational;

use super::latches::Latches;
use super::network::{Faults, Network};
use super::schedule::Schedule;
use super::stretches::EventProbabilities;
use super::unroll::{Unrolled, unroll};
use crate::question::Settings;

pub(crate) struct Problem<'a> {
    pub(super) schedule: &'a Schedule<'a>,
    pub(super) network: Network,
    pub(super) settings: Settings<'a>,
    failure: &'a Failure,
    faults: Vec<&'a Rational>,
    circuit: OnceCell<(Rc<Circuit>, Vec<u32>)>,
}

impl<'a> Problem<'a> {
    /// Fails with the reason why the engine does not apply.
    pub(crate) fn new(
        latches: &'a Latches<'a>,
        failure: &'a Failure,
        faults: Faults<'_>,
        settings: Settings<'a>,
    ) -> Result<Self> {
        Ok(Self {
            schedule: &latches.schedule,
            network: Network::of(latches, failure, faults)?,
            settings,
            failure,
            faults: latches.faults.iter().collect(),
            circuit: OnceCell::new(),
        })
    }

    pub(super) fn limits(&self) -> Limits<'a> {
        Limits::new(self.settings.budget, self.settings.digits, self.settings.progress)
    }

    pub(super) fn too_large(&self, _: TooLarge) -> Diagnostics {
        let (name, limit) = (&self.failure.name, self.limits().nodes);
        let parts = self.network.nodes.iter().filter(|node| node.fault.is_some()).count();
        Diagnostic::limit(format!(
            "the decision diagram of `{name}`, over {parts} parts, needs more than {limit} nodes"
        ))
        .at(&self.failure.span)
        .with_hint("raise --max-states and --max-memory, or ask about a smaller part of the system")
        .into()
    }

    pub(super) fn chances(&self, precision: u32) -> EventProbabilities<'_> {
        EventProbabilities { network: &self.network, faults: &self.faults, precision }
    }

    /// The failure with one event for each node and no waits.
    pub(super) fn untimed(&self) -> Result<Unrolled> {
        unroll(&self.network, None, self.limits().nodes).map_err(|error| self.too_large(error))
    }

    /// That tree compiled, and the node behind each event.
    pub(super) fn circuit(&self) -> Result<&(Rc<Circuit>, Vec<u32>)> {
        if let Some(known) = self.circuit.get() {
            return Ok(known);
        }
        let untimed = self.untimed()?;
        let circuit = untimed.tree.compile(self.limits()).map_err(|error| self.too_large(error))?;
        Ok(self.circuit.get_or_init(|| (Rc::new(circuit), untimed.nodes())))
    }
}

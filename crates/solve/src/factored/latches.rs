//! A DEPM as latches: data that go into error by a fault or through a monotone gate, and stay so.

use depm_lang::Command;
use depm_model::{DatumId, Depm, Element, ElementRef, Failure, LevelId, Meaning, Scope};
use depm_source::{Diagnostic, Result};
use indexmap::IndexSet;
use rug::Rational;
use rustc_hash::FxBuildHasher;

use super::gate::Gate;
use super::meaning::Reader;
use super::schedule::{Schedule, unsuited};

/// What one element writes to one datum. The inputs of its gate are other latches.
pub(super) struct Latch {
    /// An error if an input is no latch, which a certain fault can make harmless.
    pub gate: Result<Gate>,
    /// An index into [`Latches::faults`].
    pub fault: usize,
}

/// What the engine knows of a model before any failure is named.
pub(crate) struct Latches<'a> {
    depm: &'a Depm,
    scopes: Vec<Scope<'a>>,
    pub(super) schedule: Schedule<'a>,
    /// By level and datum.
    wires: Vec<Vec<Wire>>,
    /// Each atomic element that runs, with each datum that it writes.
    pub(super) outputs: Vec<(ElementRef, DatumId)>,
    /// One for each output. One that is no latch matters only to the failures that depend on it.
    pub(super) latches: Vec<Result<Latch>>,
    /// The different probabilities of a fault in one execution.
    pub(super) faults: IndexSet<Rational, FxBuildHasher>,
}

#[derive(Clone, Copy, Default)]
struct Wire {
    writer: Writer,
    /// The host's datum that it is copied from.
    outer: Option<DatumId>,
    /// Whether what is written lasts until the level's next run.
    lasts: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Writer {
    #[default]
    Nobody,
    /// The position is that of the element, in this level, that is or holds the latch.
    One {
        latch: u32,
        position: usize,
    },
    Unclear,
}

impl<'a> Latches<'a> {
    /// Fails with the reason why the engine does not apply.
    pub(crate) fn of(depm: &'a Depm) -> Result<Self> {
        let scopes: Vec<Scope<'a>> = depm.levels.iter().map(Scope::new).collect();
        let schedule = Schedule::of(depm, &scopes)?;
        let wires = depm.levels.iter().map(|level| vec![Wire::default(); level.data.len()]).collect();
        let (outputs, latches, faults) = Default::default();
        let mut this = Self { depm, scopes, schedule, wires, outputs, latches, faults };
        let running = this.schedule.running.clone();
        running.iter().rev().for_each(|&level| this.find_writers(level));
        running.iter().for_each(|&level| this.find_lasting(level));
        for latch in 0..this.outputs.len() {
            let read = this.read_latch(latch as u32);
            this.latches.push(read);
        }
        Ok(this)
    }

    fn reader(&self, level: LevelId) -> Reader<'_> {
        Reader { level: self.depm.level(level), scope: &self.scopes[level.index()] }
    }

    fn datum_named(&self, level: LevelId, name: &str) -> Option<DatumId> {
        let Meaning::Datum(datum) = self.scopes[level.index()].meaning(name)? else { return None };
        Some(datum)
    }

    /// The sub-model's datum that stands for one of its host's.
    fn inner(&self, level: LevelId, datum: DatumId, sub_model: LevelId) -> Option<(DatumId, bool)> {
        let outer = self.depm.level(level).datum(datum);
        let id = self.datum_named(sub_model, &outer.name)?;
        let inner = self.depm.level(sub_model).datum(id);
        Some((id, inner.values == outer.values && inner.initial == outer.initial))
    }

    fn find_writers(&mut self, level: LevelId) {
        for (position, id) in self.schedule.order(level).to_vec().into_iter().enumerate() {
            let element = self.depm.level(level).element(id);
            let written = match element.sub_model {
                Some(sub_model) => self.written_by_host(level, element, sub_model, position),
                None => {
                    let mut data = element.outputs.clone();
                    let assignments = element.propagation.iter().flat_map(Command::assignments);
                    data.extend(assignments.filter_map(|it| self.datum_named(level, &it.target)));
                    data.sort_unstable();
                    data.dedup();
                    let first = self.outputs.len() as u32;
                    self.outputs.extend(data.iter().map(|&datum| (ElementRef { level, element: id }, datum)));
                    data.into_iter()
                        .zip(first..)
                        .map(|(datum, latch)| (datum, Writer::One { latch, position }))
                        .collect()
                }
            };
            for (datum, writer) in written {
                let known = &mut self.wires[level.index()][datum.index()].writer;
                *known = if *known == Writer::Nobody || *known == writer { writer } else { Writer::Unclear };
            }
        }
    }

    fn written_by_host(
        &mut self,
        level: LevelId,
        host: &Element,
        sub_model: LevelId,
        position: usize,
    ) -> Vec<(DatumId, Writer)> {
        for &input in &host.inputs {
            if let Some((inner, is_alike)) = self.inner(level, input, sub_model) {
                let wire = &mut self.wires[sub_model.index()][inner.index()];
                wire.outer = Some(input);
                wire.writer = if is_alike { wire.writer } else { Writer::Unclear };
            }
        }
        let writer = |output: DatumId| {
            let Some((inner, true)) = self.inner(level, output, sub_model) else {
                return Some(Writer::Unclear);
            };
            match self.wires[sub_model.index()][inner.index()] {
                Wire { writer: Writer::One { latch, .. }, .. } => Some(Writer::One { latch, position }),
                Wire { writer: Writer::Nobody, outer: Some(_), .. } => None,
                _ => Some(Writer::Unclear),
            }
        };
        host.outputs.iter().filter_map(|&output| Some((output, writer(output)?))).collect()
    }

    fn find_lasting(&mut self, level: LevelId) {
        let host = self.schedule.host(level);
        for index in 0..self.wires[level.index()].len() {
            let wire = self.wires[level.index()][index];
            let outer =
                host.zip(wire.outer).map(|(host, datum)| self.wires[host.level.index()][datum.index()]);
            let comes_back = match (wire.writer, outer) {
                (
                    Writer::One { latch, .. },
                    Some(Wire { writer: Writer::One { latch: same, .. }, lasts, .. }),
                ) => latch == same && lasts,
                _ => false,
            };
            self.wires[level.index()][index].lasts = host.is_none() || comes_back;
        }
    }

    /// The latch whose latest value an element at `position` finds in a datum; none if that is never written.
    fn source(&self, mut level: LevelId, mut datum: DatumId, mut position: usize) -> Result<Option<u32>> {
        let fault = loop {
            let wire = self.wires[level.index()][datum.index()];
            match (wire.writer, self.schedule.host(level).zip(wire.outer)) {
                (Writer::Nobody, None) => return Ok(None),
                (Writer::Nobody, Some((host, outer))) => {
                    (level, datum, position) = (host.level, outer, self.schedule.position(host));
                }
                (Writer::One { latch, position: written }, _) if written < position || wire.lasts => {
                    return Ok(Some(latch));
                }
                (Writer::One { .. }, _) => {
                    break "does not keep its value from one run of its sub-model to the next";
                }
                (Writer::Unclear, _) => {
                    break "is written in more than one place, so an error in it may not last";
                }
            }
        };
        let datum = self.depm.level(level).datum(datum);
        Err(Diagnostic::error(format!("`{}` {fault}", datum.name)).at(&datum.span).into())
    }

    fn read_latch(&mut self, latch: u32) -> Result<Latch> {
        let (at, output) = self.outputs[latch as usize];
        let (level, element) = (self.depm.level(at.level), at.of(self.depm));
        let name = &level.datum(output).name;
        let Some(effect) = self.reader(at.level).effect(&level.effective_propagation(element), output) else {
            return Err(unsuited(
                element,
                &format!("sets `{name}` by more than a monotone gate and one fault"),
            ));
        };
        if effect.fault > 0 && effect.fault < 1 && !effect.gate.holds(&|input| input == output.0) {
            return Err(unsuited(element, &format!("may put `{name}` right again: its fault is transient")));
        }
        // A gate of latches never falls back, so what it reads of itself adds nothing.
        let gate = effect.gate.replaced(&mut |input, _| -> Result<Gate> {
            let source = self.source(at.level, DatumId(input), self.schedule.position(at))?;
            Ok(source.filter(|&it| it != latch).map_or(Gate::constant(false), |it| Gate::Input(it, true)))
        });
        Ok(Latch { gate, fault: self.faults.insert_full(effect.fault).0 })
    }

    /// Whether latches of one element, each with the probability `fault`, have that fault in common.
    pub(super) fn share_fault(&self, latches: &[u32], fault: &Rational) -> bool {
        let at = self.outputs[latches[0] as usize].0;
        let outputs: Vec<DatumId> = latches.iter().map(|&latch| self.outputs[latch as usize].1).collect();
        let commands = self.depm.level(at.level).effective_propagation(at.of(self.depm));
        *fault == 1 || self.reader(at.level).share_fault(&commands, &outputs, fault)
    }

    /// The failure as a gate over latches.
    pub(super) fn failure(&self, failure: &Failure) -> Result<Gate> {
        let Some(gate) = self.reader(LevelId(0)).condition(&failure.condition).and_then(Gate::into_monotone)
        else {
            let message = format!("`{}` is not a monotone condition on two-valued data", failure.name);
            return Err(Diagnostic::error(message).at(&failure.span).into());
        };
        gate.replaced(&mut |input, _| {
            Ok(self
                .source(LevelId(0), DatumId(input), 0)?
                .map_or(Gate::constant(false), |it| Gate::Input(it, true)))
        })
    }

    pub(super) fn element(&self, latch: u32) -> &'a Element {
        self.outputs[latch as usize].0.of(self.depm)
    }
}

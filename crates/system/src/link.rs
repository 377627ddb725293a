//! A directed link inside one block, and how it passes the hardware of a connector or a port.

use std::rc::Rc;

use depm_source::{Result, Span};

use crate::definitions::{Block, Direction, End, PartId};
use crate::given::Values;
use crate::limits::CHANNELS;
use crate::route::Route;

/// The instances of each of `from` feed those of each of `to`.
#[derive(Clone)]
pub(crate) struct Link<'a> {
    pub from: Rc<[End]>,
    pub to: Rc<[End]>,
    pub pairing: Pairing,
    pub values: Values,
    pub route: Route,
    /// Of the connector or the flow.
    pub span: &'a Span,
}

/// Which instances a link joins.
#[derive(Clone, Copy)]
pub(crate) enum Pairing {
    EachWithEach,
    /// Each target has one source, which changes after so many targets and starts again after the last.
    OneSource(usize),
    /// The same for the target of each source.
    OneTarget(usize),
}

impl Pairing {
    pub(crate) fn count(self, sources: usize, targets: usize) -> usize {
        match self {
            Self::OneSource(_) if sources > 0 => targets,
            Self::OneTarget(_) if targets > 0 => sources,
            _ => sources.saturating_mul(targets),
        }
    }

    /// The indexes of a source and a target, for each channel.
    pub(crate) fn pairs(self, sources: usize, targets: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..self.count(sources, targets)).map(move |index| match self {
            Self::EachWithEach => (index / targets, index % targets),
            Self::OneSource(stride) => (index / stride % sources, index),
            Self::OneTarget(stride) => (index, index / stride % targets),
        })
    }
}

fn whole(part: PartId) -> End {
    End { parts: vec![part], port: None }
}

impl Link<'_> {
    /// Into the `hardware` and out of it. With `strides`, for the source and the target, each pair has its own.
    pub(crate) fn through(self, hardware: PartId, strides: Option<[usize; 2]>) -> [Self; 2] {
        let between: Rc<[End]> = Rc::from([whole(hardware)]);
        let [entering, leaving] = strides.map_or([Pairing::EachWithEach; 2], |[source, target]| {
            [Pairing::OneSource(source), Pairing::OneTarget(target)]
        });
        [
            Self { to: Rc::clone(&between), pairing: entering, ..self.clone() },
            Self { from: between, pairing: leaving, ..self },
        ]
    }
}

/// Lets the `links` that end at a port with hardware end at the hardware, and joins that to the port.
pub(crate) fn pass_hardware_of_ports<'a>(block: &'a Block, links: &mut Vec<Link<'a>>) -> Result<()> {
    if block.ports.iter().all(|port| port.hardware.is_none()) {
        return Ok(());
    }
    // For each port: a link that comes in by it, and one that goes out by it.
    let mut crossing: Vec<[Option<Link<'a>>; 2]> = vec![[None, None]; block.ports.len()];
    for link in links.iter_mut() {
        let before = link.clone();
        for (side, ends) in [&mut link.from, &mut link.to].into_iter().enumerate() {
            let hardware = |end: &End| {
                Some((end.port?, block.ports[end.port.filter(|_| end.parts.is_empty())?.0].hardware?))
            };
            if let [end] = &**ends
                && let Some((port, part)) = hardware(end)
            {
                let (outer, inner): (_, Rc<[End]>) = (Rc::clone(ends), Rc::from([whole(part)]));
                *ends = Rc::clone(&inner);
                let (from, to) = if side == 0 { (outer, inner) } else { (inner, outer) };
                let (values, route) = (before.values.clone(), Route::default());
                let joining =
                    Link { from, to, pairing: Pairing::EachWithEach, values, route, span: before.span };
                crossing[port.0][side].get_or_insert(joining);
            }
        }
    }
    let inner = (0..block.parts.len()).map(PartId).filter(|part| !block.parts[part.0].is_in_path);
    let (inner, mut channels): (Rc<[End]>, usize) = (inner.map(whole).collect(), 0);
    for (port, crossing) in block.ports.iter().zip(crossing) {
        // A port with no connector inside stands for every part, its hardware too. What comes in passes that first.
        if let (Some(hardware), [None, None]) = (port.hardware, &crossing)
            && port.direction != Direction::Out
        {
            channels += inner.len();
            CHANNELS.check(channels, || port.span.clone())?;
            let (from, to) = (Rc::from([whole(hardware)]), Rc::clone(&inner));
            let (values, route) = (Values::default(), Route::default());
            links.push(Link { from, to, pairing: Pairing::EachWithEach, values, route, span: &port.span });
        }
        links.extend(crossing.into_iter().flatten());
    }
    Ok(())
}

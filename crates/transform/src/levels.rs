//! One DEPM level for each class: its elements, data, flows and commands.

use std::sync::LazyLock;

use depm_lang::{Assignment, BinaryOp, Branch, ChainOp, Command, Expr, Identifiers, Name};
use depm_model::{CONTROL, Datum, DatumId, Depm, Element, ElementId, ElementRef, Level, LevelId, STOP};
use depm_system::System;
use rug::Rational;

use crate::classes::FrequencyClass;
use crate::order::{Member, order};
use crate::rates::FaultSource;
use crate::signals::{Signal, Signals};

const CLOCK: &str = "Clock";
static OK: LazyLock<Name> = LazyLock::new(|| "ok".into());
static ERROR: LazyLock<Name> = LazyLock::new(|| "error".into());

/// The DEPM without its failures, and the name of each signal's datum. Gives each source its element.
pub(crate) fn build(
    system: &System,
    classes: &[FrequencyClass],
    signals: &Signals,
    sources: &mut [FaultSource],
) -> (Depm, Vec<Name>) {
    let signals = &signals.all[..];
    let label = |index: usize| {
        signals[index].port.map_or_else(|| sources[index].name.as_str(), |port| system.graph[port].path())
    };
    let mut by_label: Vec<usize> = (0..signals.len()).collect();
    by_label.sort_by_key(|&index| label(index));
    let reserved = [CLOCK, CONTROL, STOP, &OK, &ERROR]
        .into_iter()
        .chain(classes.iter().map(|class| class.name.as_str()));
    let mut identifiers = Identifiers::reserving(reserved);
    let (mut rank, mut names) = (vec![0; signals.len()], vec![OK.clone(); signals.len()]);
    for (position, &index) in by_label.iter().enumerate() {
        (rank[index], names[index]) = (position, identifiers.fresh(label(index)));
    }
    let data: Vec<Name> = names.iter().map(|name| identifiers.fresh(&format!("d_{name}"))).collect();

    // A datum appears from the top level down to the fastest that writes or reads it.
    let mut depth: Vec<usize> = signals.iter().map(|signal| signal.class).collect();
    for signal in signals {
        signal.inputs().for_each(|input| depth[input] = depth[input].max(signal.class));
    }

    let mut depm = Depm::default();
    let mut ids = vec![DatumId(0); signals.len()];
    for class in 0..classes.len() {
        let present: Vec<usize> = by_label.iter().copied().filter(|&index| depth[index] >= class).collect();
        present.iter().enumerate().for_each(|(id, &index)| ids[index] = DatumId::new(id));
        let mut level = Level {
            data: present.iter().map(|&index| Datum::new(data[index].clone())).collect(),
            ..Level::default()
        };
        for member in order(signals, class, class + 1 < classes.len(), &rank) {
            level.elements.push(match member {
                Member::Faster => Element {
                    repetitions: classes[class + 1].repetitions,
                    sub_model: Some(LevelId::new(class + 1)),
                    inputs: present.iter().filter(|&&it| depth[it] > class).map(|&it| ids[it]).collect(),
                    outputs: present
                        .iter()
                        .filter(|&&it| signals[it].class > class)
                        .map(|&it| ids[it])
                        .collect(),
                    ..Element::new(classes[class + 1].name.as_str().into())
                },
                Member::Own(index) => {
                    let mut inputs: Vec<DatumId> =
                        signals[index].inputs().chain([index]).map(|it| ids[it]).collect();
                    inputs.sort_unstable();
                    inputs.dedup();
                    let at = ElementRef {
                        level: LevelId::new(class),
                        element: ElementId::new(level.elements.len()),
                    };
                    let fault = sources.get_mut(index).map_or(Rational::ZERO, |source| {
                        source.element = at;
                        &source.probability
                    });
                    let propagation =
                        latch_commands(&data[index], gate(&signals[index], index, &data), fault);
                    Element {
                        inputs,
                        outputs: vec![ids[index]],
                        propagation,
                        ..Element::new(names[index].clone())
                    }
                }
            });
        }
        if class == 0 {
            let time = classes[0].effective_frequency.clone().recip();
            level.elements.push(Element {
                time,
                successors: vec![ElementId(0)],
                ..Element::new(CLOCK.into())
            });
        }
        for next in 1..level.elements.len() {
            level.elements[next - 1].successors = vec![ElementId::new(next)];
        }
        depm.levels.push(level);
    }
    (depm, data)
}

/// "One of these signals is in error".
pub(crate) fn any_in_error(signals: &[usize], data: &[Name]) -> Expr {
    let in_error = |&signal: &usize| {
        Expr::binary(BinaryOp::Equal, Expr::name(data[signal].clone()), Expr::name(ERROR.clone()))
    };
    Expr::chain(ChainOp::Or, signals.iter().map(in_error))
}

/// When the element writes an error without a new fault.
fn gate(signal: &Signal, own: usize, data: &[Name]) -> Expr {
    if signal.threshold == 1 {
        return any_in_error(&std::iter::once(own).chain(signal.inputs()).collect::<Vec<_>>(), data);
    }
    let channels = signal.channels.iter().map(|channel| any_in_error(channel, data)).collect();
    Expr::chain(ChainOp::Or, [any_in_error(&[own], data), Expr::at_least(signal.threshold, channels)])
}

/// The complement is written as `1 - fault`, which is exact however small the fault.
pub(crate) fn latch_commands(datum: &Name, in_error: Expr, fault: &Rational) -> Vec<Command> {
    let branch = |weight: Option<Expr>, value: &Name| Branch {
        weight,
        assignments: vec![Assignment::new(datum.clone(), Expr::name(value.clone()))],
    };
    let otherwise = if fault.is_zero() {
        vec![branch(None, &OK)]
    } else {
        let fault = Expr::real(fault.clone());
        vec![
            branch(Some(Expr::binary(BinaryOp::Subtract, Expr::int(1), fault.clone())), &OK),
            branch(Some(fault), &ERROR),
        ]
    };
    vec![Command::new(!in_error.clone(), otherwise), Command::new(in_error, vec![branch(None, &ERROR)])]
}

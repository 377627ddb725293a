//! From the cheapest method to dearer ones, until a property's answer has its digits or is decided.

use std::cell::Cell;
use std::sync::Arc;

use depm_lang::prism::Property;
use depm_markov::mdp::Method;
use depm_num::{Interval, precision_for};
use depm_source::{Diagnostic, Diagnostics, Result};

use crate::answer::Answer;
use crate::evaluate::Evaluator;
use crate::finding::Finding;
use crate::strategy::Strategy;
use crate::subject::Subject;

/// The kind of the warning for an answer that falls short.
pub(crate) const IMPRECISE: &str = "imprecise answer";
/// The most digits that machine floats are tried for.
pub(crate) const MACHINE_DIGITS: u32 = 11;
/// The highest precision that is tried to recover an exact fraction.
const MOST_BITS: u64 = 1 << 16;
/// The most transitions times bits for which a precision beyond the first is tried.
const MOST_TRANSITION_BITS: u64 = 1 << 28;

/// The answer, why it is infinite if it is, and the strategy if that is asked for.
pub(crate) fn solve(
    property: &Property,
    subject: Subject<'_>,
    notes: &mut Diagnostics,
) -> Result<(Finding, Option<Arc<Strategy>>)> {
    let evaluator = |method| Evaluator { subject, method, denominator_bits: Cell::new(0) };
    let is_unbounded = |it: &Interval| it.lower().is_infinite() || it.upper().is_infinite();
    let finding = refine(property, subject, notes).map_err(|mut errors| {
        // Infinity minus infinity is an error. If the cause is another, there is nothing to explain.
        if !errors.reached_limit() {
            evaluator(Method::Sign).explain_infinities(&property.value, &mut errors).ok();
        }
        errors
    })?;
    if matches!(&finding.answer, Answer::Number(it) | Answer::Range(_, it) if is_unbounded(it)) {
        evaluator(Method::Sign).explain_infinities(&property.value, notes)?;
    }
    if !subject.options.strategies {
        return Ok((finding, None));
    }
    let wanted = finding.digits(subject.options.digits);
    let strategy =
        refine_strategy(property, subject, wanted, notes).map_err(|errors| located(errors, property))?;
    Ok((finding, strategy.map(Arc::new)))
}

/// Moves whose worth differs only past the working precision may differ much in the long run. So the precision
/// rises until the strategy's own bounds have the `wanted` digits.
fn refine_strategy(
    property: &Property,
    subject: Subject<'_>,
    wanted: u32,
    warnings: &mut Diagnostics,
) -> Result<Option<Strategy>> {
    let (digits, size) = (subject.options.digits, subject.space.mdp.rows().entry_count() as u64);
    let first_bits = precision_for(digits.max(MACHINE_DIGITS));
    let solve = |method| -> Result<_> {
        let (evaluator, mut notes) =
            (Evaluator { subject, method, denominator_bits: Cell::new(0) }, Diagnostics::new());
        Ok((evaluator.strategy(property, &mut notes)?, notes))
    };
    let proved = |found: &(Option<Strategy>, _)| found.0.as_ref().map_or(digits, |it| it.digits);
    let mut best = solve(if digits <= MACHINE_DIGITS {
        machine(MACHINE_DIGITS)
    } else {
        Method::Precise { bits: first_bits }
    })?;
    for bits in [2, 4, 16].map(|factor| factor * first_bits) {
        if proved(&best) >= wanted || u64::from(bits) * size > MOST_TRANSITION_BITS {
            break;
        }
        match solve(Method::Precise { bits }) {
            Ok(found) if proved(&found) >= proved(&best) => best = found,
            Err(errors) if !errors.reached_limit() => return Err(errors),
            _ => break,
        }
    }
    if proved(&best) < digits {
        let message =
            format!("the strategy is proved optimal to {} of the {digits} digits asked for", proved(&best));
        warnings.push(
            Diagnostic::note(message).at(&property.span).with_hint("it secures the bound on its own side"),
        );
    }
    warnings.extend(best.1);
    Ok(best.0)
}

fn machine(digits: u32) -> Method {
    Method::Machine { tolerance: 0.25 * 0.1f64.powi(digits as i32) }
}

fn refine(property: &Property, subject: Subject<'_>, warnings: &mut Diagnostics) -> Result<Finding> {
    let (digits, size) = (subject.options.digits, subject.space.mdp.rows().entry_count() as u64);
    let first_bits = precision_for(digits);
    let mut evaluator = Evaluator {
        subject,
        method: machine(digits.clamp(3, MACHINE_DIGITS)),
        denominator_bits: Cell::new(0),
    };
    let (mut best, mut obstacle): (Option<Finding>, _) = (None, None);
    loop {
        match evaluator.finding(&property.value) {
            Ok(found) if found.digits(digits) == digits => return Ok(found),
            Ok(found) if best.as_ref().is_some_and(|best| best.digits(digits) > found.digits(digits)) => {}
            Ok(found) => best = Some(found),
            Err(errors) if errors.reached_limit() && best.is_some() => {
                obstacle = errors.first().map(|it| it.message.clone());
                break;
            }
            Err(errors) => return Err(located(errors, property)),
        }
        evaluator.method = match evaluator.method {
            Method::Precise { bits } => {
                let for_fractions = 2 * evaluator.denominator_bits.get() + 2 * u64::from(first_bits);
                let most = u64::from(16 * first_bits).max(if for_fractions <= MOST_BITS {
                    for_fractions
                } else {
                    0
                });
                let next = most.min(4 * u64::from(bits));
                if next <= u64::from(bits) || next * size > MOST_TRANSITION_BITS {
                    break;
                }
                Method::Precise { bits: next as u32 }
            }
            method if method == machine(MACHINE_DIGITS) => Method::Precise { bits: first_bits },
            _ => machine(MACHINE_DIGITS),
        };
    }
    let best = best.expect("the loop ends only after a finding");
    let message = match best.digits(digits) {
        _ if best.answer == Answer::Undecided => {
            "this is undecided: the bounds lie on both sides of a threshold".to_owned()
        }
        0 => "the bounds on this support no digit".to_owned(),
        found => format!("the bounds on this support {found} of the {digits} digits asked for"),
    };
    let mut warning = Diagnostic::warning(message).at(&property.span).of_kind(IMPRECISE);
    warning.hints.extend(obstacle.map(|it| format!("narrower bounds were out of reach: {it}")));
    warnings.push(warning);
    Ok(best)
}

/// A solver's limit has no place of its own.
fn located(errors: Diagnostics, property: &Property) -> Diagnostics {
    errors.into_iter().map(|it| if it.span.source().is_none() { it.at(&property.span) } else { it }).collect()
}

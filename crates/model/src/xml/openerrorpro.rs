//! Rewriting a model into one with the same results that OpenErrorPro's loader and checker accept.
//!
//! Each rewrite leaves alone what is acceptable already, so converting an export again changes nothing.

mod arcs;
mod commands;
mod names;
mod sub_models;

use depm_source::{Diagnostic, Diagnostics};

use crate::{Depm, Literal};
pub(super) use names::respelt;

const GREATEST_VALUE: i64 = 1000;

/// The model with acceptable arcs and commands, still under its own names.
pub(super) fn adapted(depm: &Depm, notes: &mut Diagnostics) -> Depm {
    let mut depm = depm.clone();
    for level in &mut depm.levels {
        arcs::match_commands(level);
        commands::rewrite_commands(level);
    }
    sub_models::match_hosts(&mut depm, notes);
    depm.levels.iter_mut().for_each(commands::rewrite_failures);
    let is_refused =
        |value: &Literal| matches!(value, Literal::Int(it) if !(0..=GREATEST_VALUE).contains(it));
    for datum in depm.levels.iter().flat_map(|it| &it.data).filter(|it| it.values.iter().any(is_refused)) {
        let message = format!(
            "OpenErrorPro will object to `{}`: its integers must be from 0 to {GREATEST_VALUE}",
            datum.name
        );
        let hint = "shift the values into that range, or name them; `depm` reads the file as it is";
        notes
            .push(Diagnostic::warning(message).at(&datum.span).with_hint(hint).of_kind("value not portable"));
    }
    depm
}

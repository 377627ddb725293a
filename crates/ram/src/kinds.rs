//! The kinds of study. Each is one module, and one line here.

mod constellation;
mod flight;
mod maintenance_game;
mod remote_sensing;
mod satellite;
mod weibull;

use crate::kind::Kind;

/// The name that a study's `kind` gives, and what solves it.
pub(crate) type Entry = (&'static str, fn() -> Box<dyn Kind>);

pub(crate) const KINDS: &[Entry] = &[
    ("satellite", || Box::new(satellite::Satellite)),
    ("constellation", || Box::new(constellation::Constellation)),
    ("remote-sensing", || Box::<remote_sensing::RemoteSensing>::default()),
    ("weibull", || Box::new(weibull::Weibull)),
    ("flight", || Box::<flight::Flight>::default()),
    ("maintenance-game", || Box::<maintenance_game::MaintenanceGame>::default()),
];

//! The probabilistic π-calculus, translated to the guarded commands of an MDP.
//!
//! The translation is that of Norman, Palamidessi, Parker and Wu, as rules 1 to 9 of Lu, Peng, Miller,
//! Zhao and Johnson (2015) state it.

mod commands;
mod finite;
mod flow;
mod graph;
mod labels;
mod parser;
mod scope;
mod syntax;
mod unfold;

use depm_lang::prism::{Model, ModelKind};
use depm_source::{Diagnostics, Result, Source};

pub use parser::is_pi;

pub fn translate(source: &Source, warnings: &mut Diagnostics) -> Result<Model> {
    let program = scope::Program::new(parser::parse(source)?, source)?;
    finite::check_finite_control(&program)?;
    let network = unfold::unfold(&program)?;
    let flow = flow::Flow::of(&network)?;
    warnings.extend(flow.without_partner(&network));
    let mut encoding = commands::Encoding::new(&program.file, &network, &flow);
    let modules = encoding.modules();
    let (labels, rewards) = labels::translate(&program, &mut encoding, warnings)?;
    let constants = program.file.constants.iter().cloned().chain(encoding.name_constants()).collect();
    Ok(Model { kind: ModelKind::Mdp, constants, modules, labels, rewards, ..Model::default() })
}

//! What each part class of a linked model costs the study.

use depm_num::Interval;
use depm_source::Result;

use crate::case::{Case, Environment};
use crate::kind::Kind;
use crate::measure::Measure;
use crate::memory::{Allowance, side_by_side};
use crate::reliability::request;

/// The factor on a class's failure rates that shows how much a worse part would harm.
pub const WORSENING: u32 = 10;

/// The part classes of a linked model, the costliest first.
pub struct Ranking {
    pub measure: &'static Measure,
    pub classes: Vec<ClassCost>,
}

pub struct ClassCost {
    pub name: String,
    /// How much lower the measure would be if the class never failed.
    pub cost: Interval,
    /// The measure if the class failed [`WORSENING`] times as often.
    pub worsened: Interval,
}

impl Ranking {
    pub(crate) fn of(kind: &dyn Kind, case: &Case) -> Result<Option<Self>> {
        let Some(request) = request(case) else { return Ok(None) };
        let measure = kind.measures().iter().find(|measure| measure.name == kind.loss());
        let measure = measure.expect("a kind that takes a reliability declares its loss");
        let Environment { platforms, budget, .. } = case.environment;
        let loss = |unreliability: &Interval, allowance| {
            let environment = Environment { digits: request.digits, ..case.environment };
            Case { unreliability: Some(unreliability), ..Case::new(case.values, environment) }
                .within(allowance)
                .solve_one(kind, measure.name)
        };
        let own = loss(&platforms.unreliability(&request)?, Allowance { budget, is_share: false })?;
        let [mut perfect, mut worse] =
            [platforms.by_class(&request, &0.into())?, platforms.by_class(&request, &WORSENING.into())?];
        for classes in [&mut perfect, &mut worse] {
            classes.sort_by(|a, b| a.0.cmp(&b.0));
        }
        let classes: Vec<_> = perfect.into_iter().zip(worse).collect();
        let mut classes = side_by_side(budget, &classes, |((name, perfect), (_, worse)), allowance| {
            // A worsened satellite may be too sure to fail for a rate to be found; nothing is known then.
            let worsened =
                if *worse.upper() < 1 { loss(worse, allowance)? } else { case.whole(0).hull(&case.whole(1)) };
            Ok(ClassCost { name: name.clone(), cost: &own - &loss(perfect, allowance)?, worsened })
        })?;
        classes.sort_by(|a, b| b.cost.midpoint().total_cmp(&a.cost.midpoint()));
        Ok((!classes.is_empty()).then_some(Self { measure, classes }))
    }
}

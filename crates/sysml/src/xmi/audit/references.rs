//! Blocks that the root reaches without having them as parts.

use std::rc::Rc;

use depm_source::{Diagnostics, Result};
use rustc_hash::FxHashMap;

use crate::xmi::classifier::Classifier;
use crate::xmi::classifiers::Classifiers;
use crate::xmi::elements::Target;
use crate::xmi::index::Id;
use crate::xmi::ledger::{Ledger, Use};
use crate::xmi::meaning::Meaning;
use crate::xmi::model::Model;
use crate::xmi::types::{self, Type};

/// Of the `references`, each with its type, those that look like parts and whose block the system lacks.
/// One with an association and no diamond or rate is a plain reference, as to the assembly around the root.
pub(super) fn left_out(
    classifiers: &Classifiers<'_>,
    references: &[(Id, Type<'_>)],
    ledger: &Ledger,
) -> Result<Diagnostics> {
    let (model, xmi) = (classifiers.model, &classifiers.model.xmi);
    let mut warnings = Diagnostics::new();
    for &(id, kind) in references {
        // Papyrus gives a part that is drawn in a block no aggregation. A private one is more likely a variable.
        let is_drawn =
            xmi.reference(id, "association").is_none() && xmi.value(id, "visibility") != Some("private");
        let is_shared = xmi.value(id, "aggregation") == Some("shared");
        let cause = match kind {
            Type::Block(kind) if !ledger.has(kind, Use::Block) => {
                let block = classifiers.get(kind)?;
                model.spend(block.lineage.len(), id)?;
                let is_rated = block.lineage.iter().any(|&it| model.has_rate(it));
                (is_shared || is_rated || (is_drawn && model.stereotypes.has(kind, Meaning::Block)))
                    .then(|| format!("no part has its type `{}`", block.name))
            }
            Type::Missing(target)
                if is_shared || (is_drawn && xmi.referred_metaclass(id, "type").is_some()) =>
            {
                Some(format!("its type {}", types::absence(target).0))
            }
            _ => None,
        };
        warnings.extend(cause.map(|cause| {
            let message = format!(
                "`{}` is left out: it is neither composite nor connected, and {cause}",
                xmi.full_label(id)
            );
            xmi.warning(id, "reference left out", message, "set its aggregation to composite if it is a part")
        }));
    }
    Ok(warnings)
}

/// The stereotypes of the profile that are applied to the missing type of a part.
pub(super) fn rates_of_absent_types(model: &Model<'_>, blocks: &[Rc<Classifier>]) -> Diagnostics {
    let (xmi, mut warnings) = (&model.xmi, Diagnostics::new());
    let mut applied: FxHashMap<&str, Id> =
        model.stereotypes.on_absent.iter().map(|(href, id)| (&**href, *id)).collect();
    for part in blocks.iter().flat_map(|block| &block.members.parts).filter(|part| part.kind.is_none()) {
        let reference = xmi.reference(part.id, "type").and_then(Target::missing);
        if let Some(application) = reference.and_then(|it| applied.remove(it)) {
            let message =
                format!("these values are not used: the type of `{}` is not read", xmi.full_label(part.id));
            let fix = "apply the stereotype to the part, or give the values in a parts table";
            warnings.push(xmi.warning(application, "value not used", message, fix).urgent());
        }
    }
    warnings
}

//! Item flows and connectors that no block owns, and whose ends the root reaches.

use depm_source::{Diagnostic, Diagnostics, Result};

use crate::xmi::chains::Connector;
use crate::xmi::index::Id;
use crate::xmi::item_flows::{ItemFlow, ItemFlows};
use crate::xmi::ledger::{Ledger, Use};
use crate::xmi::model::Model;
use crate::xmi::types;

/// Of the pairs of ends that a flow does not join.
const MOST_NAMED: usize = 8;

pub(super) fn check(
    model: &Model<'_>,
    flows: &ItemFlows<'_>,
    ledger: &Ledger,
    diagnostics: &mut Diagnostics,
) -> Result<()> {
    let xmi = &model.xmi;
    for flow in &flows.all {
        diagnostics.extend(item_flow(model, flows, flow, ledger));
    }
    let is_stray =
        |&id: &Id| xmi.parent(id).is_some_and(|owner| matches!(xmi.metaclass(owner), "Package" | "Model"));
    for id in xmi.all("Connector").filter(is_stray) {
        if let Some(connector) = Connector::new(model, id)?
            && connector.ends.iter().flatten().any(|chain| ledger.has(chain[0], Use::Reached))
        {
            let message = format!("{} is left out: no block owns it", connector_label(model, &connector));
            let fix = "draw it again in the block's internal diagram";
            diagnostics.push(xmi.warning(id, "connector left out", message, fix).urgent());
        }
    }
    Ok(())
}

fn item_flow(
    model: &Model<'_>,
    flows: &ItemFlows<'_>,
    flow: &ItemFlow<'_>,
    ledger: &Ledger,
) -> Option<Diagnostic> {
    let xmi = &model.xmi;
    let is_reached = |&id: &Id| ledger.has(id, Use::Reached) || ledger.has(id, Use::Block);
    let reached = flow.sources.iter().chain(&flow.targets).find(|id| is_reached(id))?;
    let what =
        xmi.name(flow.id).map_or("an unnamed item flow".to_owned(), |name| format!("the item flow `{name}`"));
    let between = |(source, target)| format!("from `{}` to `{}`", xmi.label(source), xmi.label(target));
    // A flow between a part and the block around it says no more than that it is in that block.
    let touched = flows.touched.get(&flow.id);
    let is_carried = |ends: [Id; 2]| touched.is_none_or(|touched| ends.iter().all(|it| touched.contains(it)));
    let is_lost = |&(source, target): &(Id, Id)| {
        let encloses = |block, part| xmi.parent(part) == Some(block) && !model.is_port(part);
        is_reached(&source)
            && is_reached(&target)
            && !(flow.is_bound && is_carried([source, target]))
            && !flows.used.contains(&(source, target))
            && !(flow.is_mirrored && (encloses(source, target) || encloses(target, source)))
    };
    let warning = |kind, message, fix| Some(xmi.warning(flow.id, kind, message, fix));
    if let Some(missing) = flow.missing.filter(|_| !flow.is_bound) {
        let (cause, fix) = types::absence(missing);
        let message =
            format!("{what} at `{}` is not followed to one of its ends: {cause}", xmi.label(*reached));
        warning("item flow left out", message, fix).map(Diagnostic::urgent)
    } else if flow.pairs().any(|pair| is_lost(&pair)) {
        let mut lost = flow.pairs().filter(is_lost);
        let mut ways: Vec<String> = lost.by_ref().take(MOST_NAMED).map(between).collect();
        ways.extend(lost.next().map(|_| "between further ends".to_owned()));
        let message = format!(
            "{what} {} is left out: it fits no connector, and no two parts of one block",
            ways.join(" and ")
        );
        warning("item flow left out", message, "draw the connector that carries it").map(Diagnostic::urgent)
    } else if flow.is_mirrored {
        let message =
            format!("{what} lists its ends both ways, and counts only {}", between(flow.pairs().next()?));
        warning("item flow with mirrored ends", message, "if it runs back too, draw a second flow")
    } else {
        None
    }
}

/// What messages call a connector: by its name, else by its ends.
pub(super) fn connector_label(model: &Model<'_>, connector: &Connector) -> String {
    let path = |chain: &Vec<Id>| chain.iter().map(|&id| model.xmi.label(id)).collect::<Vec<_>>().join(".");
    let ends: Vec<String> = connector.ends.iter().flatten().take(2).map(path).collect();
    depm_system::connector_label(model.xmi.name(connector.id).as_deref(), &ends)
}

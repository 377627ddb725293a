//! Refuses the processes that have no finite translation.

use depm_lang::ExprKind;
use depm_source::{Diagnostic, Diagnostics, Result};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::scope::Program;
use crate::syntax::{TermId, TermKind};

pub(crate) fn check_finite_control(program: &Program) -> Result<()> {
    let (terms, mut errors) = (&program.file.terms, Diagnostics::new());
    let owner = |term: TermId| &program.file.definitions[program.owner[term]];
    for cycle in cycles(program, |kind| !kind.takes_a_step()) {
        let call = cycle.iter().find(|&&term| matches!(terms[term].kind, TermKind::Call { .. }));
        errors.extend(call.map(|&call| {
            Diagnostic::error(format!("`{}` calls itself without taking a step", owner(call).word.name))
                .at(&terms[call].span)
                .with_hint("put an input, an output or `tau.` before the call")
        }));
    }
    errors.take_errors()?;
    for term in cycles(program, |_| true).into_iter().flatten() {
        let refusal = |reason: &str| {
            let name = &owner(term).word.name;
            Diagnostic::error(format!("`{name}` is not finite-control: {reason}")).at(&terms[term].span)
        };
        match &terms[term].kind {
            TermKind::Parallel(_) => errors.push(
                refusal("it recurs through a parallel composition, so processes pile up without end")
                    .with_hint("start a fixed number of copies outside the recursion"),
            ),
            TermKind::Restrict { binder, .. } => errors.push(
                refusal(&format!("it recurs through `new {}`, which makes a name on each turn", binder.name))
                    .with_hint("move `new` out of the recursion, and pass the name as a parameter"),
            ),
            TermKind::Call { arguments, .. } => {
                let mut changes = false;
                for argument in arguments.iter().filter(|it| !matches!(it.kind, ExprKind::Name(_))) {
                    argument.for_each_name(&mut |name, _| {
                        changes |= owner(term).parameters.iter().any(|it| it.word.name == *name);
                    });
                }
                errors.extend(changes.then(|| {
                    refusal("it recurs with a number worked out from a parameter, which may never repeat")
                        .with_hint("pass the parameter on as it is, or pass an expression of constants")
                }));
            }
            _ => {}
        }
    }
    errors.take_errors()
}

/// The sets of terms that lead back to themselves, passing only through the kinds that `follow` admits.
fn cycles(program: &Program, follow: impl Fn(&TermKind) -> bool) -> Vec<Vec<TermId>> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<NodeIndex> = program.file.terms.iter().map(|_| graph.add_node(())).collect();
    for (term, &node) in program.file.terms.iter().zip(&nodes).filter(|(term, _)| follow(&term.kind)) {
        let next = match &term.kind {
            TermKind::Call { callee, .. } => vec![program.definition(callee).body],
            other => other.parts(),
        };
        graph.extend_with_edges(next.into_iter().map(|next| (node, nodes[next])));
    }
    let components = kosaraju_scc(&graph).into_iter();
    let cyclic = components.filter(|it| it.len() > 1 || graph.contains_edge(it[0], it[0]));
    let mut cycles: Vec<Vec<TermId>> =
        cyclic.map(|it| it.into_iter().map(NodeIndex::index).collect()).collect();
    cycles.iter_mut().for_each(|cycle| cycle.sort_unstable());
    cycles.sort();
    cycles
}

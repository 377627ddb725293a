//! The flows of a system: which part passes its errors to which.

use depm_source::{Result, Span};
use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;

use crate::limits::FLOW_STEPS;
use crate::route::Carrier;
use crate::system::{Node, System};

pub struct Flow<'a> {
    pub from: NodeIndex,
    pub to: NodeIndex,
    /// For each way between the two, the rule that adds it or the first connector that it takes.
    pub carriers: Vec<&'a Carrier>,
}

impl System {
    /// The pairs of different parts that channels join through ports alone, in order.
    pub fn flows(&self) -> Result<Vec<Flow<'_>>> {
        let mut steps = 0;
        let mut flows = Vec::new();
        let mut seen_from = vec![NodeIndex::end(); self.graph.node_count()];
        for (source, _) in self.parts() {
            let (mut pending, mut reached) = (vec![(source, None)], Vec::new());
            while let Some((node, carrier)) = pending.pop() {
                for edge in self.graph.edges(node) {
                    steps += 1;
                    let next = (edge.target(), carrier.or_else(|| edge.weight().route.main_carrier()));
                    match self.graph[next.0] {
                        Node::Part(_) if next.0 != source => reached.push(next),
                        Node::Port(_)
                            if std::mem::replace(&mut seen_from[next.0.index()], source) != source =>
                        {
                            pending.push(next);
                        }
                        _ => {}
                    }
                }
            }
            FLOW_STEPS.check(steps, Span::default)?;
            reached
                .sort_by_key(|&(node, carrier): &(_, Option<&Carrier>)| (node, carrier.map(|it| &it.origin)));
            flows.extend(reached.chunk_by(|a, b| a.0 == b.0).map(|ways| Flow {
                from: source,
                to: ways[0].0,
                carriers: ways.iter().filter_map(|&(_, carrier)| carrier).collect(),
            }));
        }
        Ok(flows)
    }
}

//! What a failure means that its author may not expect.

use depm_lang::{Expr, ExprKind};
use depm_source::{Diagnostic, Diagnostics};
use indexmap::IndexSet;
use petgraph::graph::NodeIndex;

use crate::hierarchy::{Fate, Kind, Scope};
use crate::lookup::Subject;
use crate::names::listed;
use crate::spread::can_fail;
use crate::system::{Failure, System};

impl Failure {
    /// The paths that the expression names, from its scope.
    pub fn paths(&self) -> Vec<Vec<String>> {
        fn paths(expression: &Expr) -> Vec<Vec<String>> {
            match &expression.kind {
                ExprKind::Name(name) if matches!(&**name, "ok" | "error") => Vec::new(),
                ExprKind::Name(name) => vec![vec![name.to_string()]],
                ExprKind::Path(names) => vec![names.clone()],
                _ => expression.operands().iter().flat_map(paths).collect(),
            }
        }
        paths(&self.expression)
    }
}

impl System {
    pub fn remarks<'a>(&self, failures: impl IntoIterator<Item = &'a Failure>) -> Diagnostics {
        let mut remarks = Diagnostics::new();
        let mut seen = IndexSet::new();
        for failure in failures {
            for names in failure.paths() {
                let Some(Subject::Instance(scope)) = self.subject(failure.scope, &names) else { continue };
                let entry = &self.hierarchy[scope];
                if (entry.kind == Kind::Atomic && entry.fate == Fate::Kept) || !seen.insert(scope) {
                    continue;
                }
                let remark = match (entry.fate, entry.kind) {
                    (Fate::LeftOut, _) => {
                        Some(never(self, failure, scope, "is left out", "keep it in the parts table"))
                    }
                    (Fate::InBox(whole), _) => Some(self.boxed(failure, scope, whole)),
                    (_, Kind::Port) => {
                        let is_dead = !can_fail(self, &self.nodes_of(scope));
                        let fix = "name a part, or a port that parts feed; `depm inspect` lists the flows";
                        is_dead.then(|| never(self, failure, scope, "has too few parts that feed it", fix))
                    }
                    _ => self.unshielded(failure, scope),
                };
                remarks.extend(remark);
            }
        }
        remarks
    }

    fn boxed(&self, failure: &Failure, scope: Scope, whole: Scope) -> Diagnostic {
        let (name, [path, whole]) = (&failure.name, [scope, whole].map(|it| self.path(it)));
        let message = format!(
            "in the failure `{name}`, `{path}` stands for all of `{whole}`, which has a datasheet rate"
        );
        Diagnostic::note(message).of_kind("failure within a box")
    }

    /// Redundancy on a port does not shield the name of the assembly around it.
    fn unshielded(&self, failure: &Failure, scope: Scope) -> Option<Diagnostic> {
        let scope =
            self.hierarchy.stand_in(scope).filter(|&it| self.hierarchy[it].kind == Kind::Composite)?;
        let (graph, entry) = (&self.graph, &self.hierarchy[scope]);
        let is_inside = |node: &NodeIndex| entry.nodes.contains(&(node.index() as u32));
        let has_inner_channel = |node: &NodeIndex| {
            let mut pending = vec![*node];
            let mut seen = IndexSet::new();
            while let Some(next) = pending.pop() {
                if graph[next].as_part().is_some() && is_inside(&next) {
                    return true;
                }
                if graph[next].as_port().is_some() && seen.insert(next) {
                    pending.extend(graph.neighbors_directed(next, petgraph::Incoming));
                }
            }
            false
        };
        let vote = entry.nodes().filter(|&node| self.threshold(node) > 1).find(has_inner_channel)?;
        let ports = entry.children.clone().map(Scope).filter(|&it| self.hierarchy[it].kind == Kind::Port);
        let outputs: Vec<String> = ports
            .filter(|&port| self.hierarchy[port].nodes().any(|node| has_inner_channel(&node)))
            .map(|port| self.path(port))
            .collect();
        let assembly = if scope == Scope::ROOT { self.root.clone() } else { self.path(scope) };
        let message = format!(
            "the failure `{}` counts a fault of any part of `{assembly}`, despite the Redundancy on `{}`",
            failure.name,
            self.path(graph[vote].scope())
        );
        let fix = match outputs.is_empty() {
            true => "to credit it, name the parts behind that port, or make the redundant parts a group"
                .to_owned(),
            false => format!("to credit it, name an output port: {}", listed(outputs)),
        };
        Some(Diagnostic::note(message).with_hint(fix).of_kind("assembly with redundancy inside"))
    }
}

fn never(system: &System, failure: &Failure, scope: Scope, cause: &str, fix: &str) -> Diagnostic {
    let message =
        format!("in the failure `{}`, `{}` is never in error: it {cause}", failure.name, system.path(scope));
    Diagnostic::warning(message).at(&failure.span).with_hint(fix).of_kind("failure that cannot hold").urgent()
}

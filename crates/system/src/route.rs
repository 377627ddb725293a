//! What carries a flow.

use std::fmt;
use std::sync::Arc;

use depm_source::Span;

/// A connector, an item flow that acts as one, or a rule that adds flows.
#[derive(Debug)]
pub struct Carrier {
    pub origin: FlowOrigin,
    /// What a rule's `via` finds it by: its own name and type, and those of the ports at its ends.
    pub names: Vec<Arc<str>>,
    /// Whether errors also pass it the other way, as the model stands.
    pub is_two_way: bool,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FlowOrigin {
    Connector(Option<Arc<str>>),
    ItemFlow(Option<Arc<str>>),
    /// Counted from 1.
    Rule(usize),
}

impl fmt::Display for FlowOrigin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Connector(None) => f.write_str("connector"),
            Self::Connector(Some(name)) => write!(f, "connector {name}"),
            Self::ItemFlow(None) => f.write_str("item flow"),
            Self::ItemFlow(Some(name)) => write!(f, "item flow {name}"),
            Self::Rule(number) => write!(f, "flow rule {number}"),
        }
    }
}

/// The carriers that a channel takes, from its source on. The way between a part and its own port takes none.
#[derive(Clone, Debug, Default)]
pub struct Route(Option<Arc<[Arc<Carrier>]>>);

impl Route {
    pub fn carriers(&self) -> &[Arc<Carrier>] {
        self.0.as_deref().unwrap_or_default()
    }

    /// The rule that adds the flow, else the first connector that it takes.
    pub fn main_carrier(&self) -> Option<&Carrier> {
        let carriers = self.carriers();
        let rule = carriers.iter().find(|carrier| matches!(carrier.origin, FlowOrigin::Rule(_)));
        rule.or(carriers.first()).map(|carrier| &**carrier)
    }

    /// An order that does not go by the order in a file.
    pub(crate) fn compare(&self, other: &Self) -> std::cmp::Ordering {
        let [own, others] = [self, other].map(|it| it.carriers().iter().map(|it| (&it.origin, &it.names)));
        own.cmp(others)
    }
}

impl FromIterator<Arc<Carrier>> for Route {
    fn from_iter<I: IntoIterator<Item = Arc<Carrier>>>(carriers: I) -> Self {
        let carriers: Arc<[_]> = carriers.into_iter().collect();
        Self((!carriers.is_empty()).then_some(carriers))
    }
}

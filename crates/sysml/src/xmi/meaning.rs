//! The stereotypes that the reader knows. They are known by name, never by namespace.

use depm_system::attributes::STEREOTYPES;

/// What an application says about its element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// It carries the values of a stereotype of UDP.
    Udp(&'static depm_system::Stereotype),
    Block,
    PartProperty,
    /// A property of an association block that stands for one of its ends.
    Participant,
    /// A part that is the association block of a connector.
    ConnectorProperty,
    FullPort,
    ProxyPort,
    FlowPort,
    FlowProperty,
    Binding,
    NestedEnd,
    InterfaceBlock,
    /// A type or a property that stands for a value, an equation or a behaviour.
    Value,
}

const OF_SYSML: [(&str, Meaning); 17] = [
    ("Block", Meaning::Block),
    ("PartProperty", Meaning::PartProperty),
    ("ParticipantProperty", Meaning::Participant),
    ("ConnectorProperty", Meaning::ConnectorProperty),
    ("FullPort", Meaning::FullPort),
    ("ProxyPort", Meaning::ProxyPort),
    ("BindingConnector", Meaning::Binding),
    ("FlowPort", Meaning::FlowPort),
    ("FlowProperty", Meaning::FlowProperty),
    ("NestedConnectorEnd", Meaning::NestedEnd),
    ("InterfaceBlock", Meaning::InterfaceBlock),
    ("ConstraintBlock", Meaning::Value),
    ("ValueType", Meaning::Value),
    ("ConstraintProperty", Meaning::Value),
    ("ValueProperty", Meaning::Value),
    ("AdjunctProperty", Meaning::Value),
    ("ClassifierBehaviorProperty", Meaning::Value),
];

/// Each name in UDP, with the stereotype that it is or specialises.
pub(crate) fn of_udp() -> impl Iterator<Item = (&'static str, Meaning)> {
    STEREOTYPES
        .iter()
        .flat_map(|&it| it.specials.iter().chain([&it.name]).map(move |&name| (name, Meaning::Udp(it))))
}

impl Meaning {
    pub(crate) fn of(name: &str) -> Option<Self> {
        of_udp()
            .chain(OF_SYSML)
            .find(|(known, _)| known.eq_ignore_ascii_case(name))
            .map(|(_, meaning)| meaning)
    }
}

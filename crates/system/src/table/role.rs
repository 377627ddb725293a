//! What a column can be for.

use crate::attributes::{self, FAILURE_RATE, GROUP, IGNORE, SAME_AS};
use crate::schema::Spec;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Part,
    /// The unit of each row's rate.
    Units,
    Quantity,
    Mode,
    Ratio,
    Value(&'static Spec),
}

pub(super) const RATE: Role = Role::Value(&FAILURE_RATE.spec);

/// The attributes that a table gives, the failure rate first.
pub(super) fn given_attributes() -> impl Iterator<Item = &'static Spec> {
    attributes::in_parts_table().chain([&GROUP.spec, &SAME_AS.spec, &IGNORE.spec])
}

impl Role {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        let own = [Self::Part, Self::Units, Self::Quantity, Self::Mode, Self::Ratio];
        own.into_iter().chain(given_attributes().map(Self::Value))
    }

    /// The exact name of its column.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Part => "part",
            Self::Units => "unit",
            Self::Quantity => "quantity",
            Self::Mode => "failure_mode",
            Self::Ratio => "mode_ratio",
            Self::Value(attribute) => attribute.column,
        }
    }

    pub(super) fn attribute(self) -> Option<&'static Spec> {
        if let Self::Value(attribute) = self { Some(attribute) } else { None }
    }
}

/// The hint for a column that the user has to choose.
pub(super) fn how_to_choose(role: Role, heading: &str) -> String {
    let (key, name) = (role.name(), if role == RATE { "failure rate`, with its unit" } else { role.name() });
    let tick = if role == RATE { "" } else { "`" };
    format!(
        "head the right column `{name}{tick}, or name it in an analysis file: `[columns]`, then `{key} = \"{heading}\"`"
    )
}

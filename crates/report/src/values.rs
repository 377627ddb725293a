//! The column of an attribute, in any table.

use depm_render::Column;
use depm_system::{Spec, ValueKind};

/// Names are aligned as text, and other values as numbers.
pub(crate) fn column(attribute: &Spec, heading: &str) -> Column {
    if attribute.kind == ValueKind::Name { Column::text(heading) } else { Column::number(heading) }
}

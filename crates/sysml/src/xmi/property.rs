//! A property of a block that may turn out to be a part.

use depm_source::Result;

use super::index::Id;
use super::model::{Model, REDEFINED};
use super::multiplicity::Multiplicity;
use super::types::{self, Type};

pub(crate) struct Property<'a> {
    pub id: Id,
    /// Its own, else that of its type.
    pub name: String,
    pub is_unnamed: bool,
    pub kind: Type<'a>,
    pub is_composite: bool,
    /// Whether a connector of the block starts at it.
    pub is_connected: bool,
    pub multiplicity: Multiplicity,
    /// The number of parts that bear its name. None if it is no part.
    pub count: Option<usize>,
    /// Indexes into the block's properties: those that it stands for besides itself.
    pub stands_for: Vec<usize>,
    /// Whether it is settled what becomes of it, so that nothing is lost if it is no part.
    pub is_settled: bool,
}

impl<'a> Property<'a> {
    /// None for a value, or anything else that cannot be a part.
    pub(crate) fn new(model: &Model<'a>, id: Id, is_connected: bool) -> Result<Option<Self>> {
        let (xmi, kind) = (&model.xmi, types::of(model, id)?);
        if matches!(kind, Type::Value | Type::Other(_)) {
            return Ok(None);
        }
        // A redefinition cannot undo composition, and people seldom repeat it.
        let is_composite = model.is_composite(id)
            || model.related(id, &REDEFINED)?.into_iter().any(|other| model.is_composite(other));
        let is_part = match kind {
            Type::Unknown(_) => is_composite && (is_connected || types::is_marked_as_part(model, id)),
            _ => is_composite || is_connected,
        };
        let (name, multiplicity) = (xmi.name(id), Multiplicity::of(model, id)?);
        let of_type = || kind.block().map_or_else(|| xmi.referred_name(id, "type"), |kind| xmi.name(kind));
        Ok(Some(Self {
            id,
            is_unnamed: name.is_none(),
            name: name.or_else(of_type).unwrap_or_else(|| "part".to_owned()),
            kind,
            is_composite,
            is_connected,
            count: is_part.then(|| multiplicity.count()),
            multiplicity,
            stands_for: Vec::new(),
            is_settled: false,
        }))
    }
}

//! What the type of a property makes of it: a part, a value, or neither.

use depm_source::Result;
use depm_system::attributes::COMPONENT;

use super::elements::Target;
use super::index::Id;
use super::meaning::Meaning;
use super::metaclasses;
use super::model::{Model, REDEFINED_OR_SUBSETTED};

/// In the location of a library that comes with a modelling language or a tool, and so is unlikely to hold hardware.
const STANDARD_LIBRARIES: [&str; 9] = [
    "omg.org/",
    "eclipse.org/",
    "pathmap://uml_",
    "pathmap://sysml",
    "pathmap://papyrus",
    "uml_standard_profile",
    "sysml profile",
    "sysml%20profile",
    "md_customization",
];
/// In the name of a file of value types.
const VALUE_LIBRARIES: [&str; 8] =
    ["primitive", "valuetype", "datatype", "iso80000", "qudv", "quantities", "siunits", "sidefinitions"];
#[rustfmt::skip]
const PRIMITIVES: [&str; 16] = [
    "real", "integer", "int", "long", "short", "double", "float", "number", "complex", "unlimitednatural",
    "string", "char", "byte", "boolean", "bool", "void",
];

#[derive(Clone, Copy)]
pub(crate) enum Type<'a> {
    Block(Id),
    /// A block, as far as one can tell, that is not at hand.
    Missing(Target<'a>),
    /// It has none, or only a name that leads nowhere.
    Unknown(Option<&'a str>),
    Value,
    /// An interface, a signal or the like.
    Other(Id),
}

impl<'a> Type<'a> {
    /// Without its file, whose path depends on the file that refers to it.
    pub(crate) fn absent_id(self) -> Option<&'a str> {
        match self {
            Self::Missing(target) => target.missing()?.rsplit('#').next(),
            _ => None,
        }
    }

    pub(crate) fn block(self) -> Option<Id> {
        match self {
            Self::Block(id) => Some(id),
            _ => None,
        }
    }
}

/// The property that states the type of `id`: itself, else the nearest that it redefines or subsets.
pub(crate) fn typed(model: &Model<'_>, id: Id) -> Result<Id> {
    let has_type = |&id: &Id| model.xmi.reference(id, "type").is_some();
    if has_type(&id) {
        return Ok(id);
    }
    Ok(model.related(id, &REDEFINED_OR_SUBSETTED)?.into_iter().find(has_type).unwrap_or(id))
}

pub(crate) fn of<'a>(model: &Model<'a>, property: Id) -> Result<Type<'a>> {
    if model.stereotypes.has(property, Meaning::Value) {
        return Ok(Type::Value);
    }
    let typed = typed(model, property)?;
    Ok(match model.xmi.reference(typed, "type") {
        None if has_literal_default(model, property) => Type::Value,
        None => Type::Unknown(None),
        Some(Target::Found(kind)) if can_be_block(model, kind) => Type::Block(kind),
        Some(Target::Found(kind)) if is_value(model, kind) => Type::Value,
        Some(Target::Found(kind)) => Type::Other(kind),
        Some(target) => not_at_hand(model, typed, target),
    })
}

fn not_at_hand<'a>(model: &Model<'a>, property: Id, target: Target<'a>) -> Type<'a> {
    let reference = target.missing().unwrap_or_default();
    match model.xmi.referred_metaclass(property, "type") {
        Some(metaclass) if metaclasses::is_data(metaclass) => Type::Value,
        _ if is_marked_as_part(model, property) => Type::Missing(target),
        _ if is_standard(reference) && names_a_value(reference) => Type::Value,
        Some(metaclass) if metaclasses::is_block(metaclass) => Type::Missing(target),
        Some(_) => Type::Unknown(Some(reference)),
        None if is_standard(reference)
            || names_a_value(reference)
            || has_literal_default(model, property) =>
        {
            Type::Value
        }
        // A file of units may hold those of measure, or boxes.
        None if file_name(reference).starts_with("units.") => Type::Unknown(Some(reference)),
        // Enterprise Architect writes `EAJava_Name` for a type that was typed in and is no element.
        None if reference.starts_with("EA")
            && !reference.starts_with("EAID_")
            && !reference.contains('#') =>
        {
            Type::Unknown(Some(reference))
        }
        None => Type::Missing(target),
    }
}

/// Whether a stereotype on the property says that it is a part.
pub(crate) fn is_marked_as_part(model: &Model<'_>, property: Id) -> bool {
    [Meaning::PartProperty, Meaning::Udp(&COMPONENT)].iter().any(|&it| model.stereotypes.has(property, it))
}

pub(crate) fn is_standard(reference: &str) -> bool {
    let location = reference.split('#').next().unwrap_or_default().to_ascii_lowercase();
    STANDARD_LIBRARIES.iter().any(|mark| location.contains(mark))
}

/// In lower case, and with nothing between its words.
fn file_name(reference: &str) -> String {
    let location = reference.split_once('#').map_or("", |(location, _)| location);
    location
        .rsplit('/')
        .next()
        .unwrap_or_default()
        .to_ascii_lowercase()
        .replace("%20", "")
        .replace([' ', '-', '_'], "")
}

fn names_a_value(reference: &str) -> bool {
    let (file, reference) = (file_name(reference), reference.to_ascii_lowercase());
    VALUE_LIBRARIES.iter().any(|mark| file.contains(mark))
        || reference.rsplit(['#', '/', '.', '_', '-']).next().is_some_and(|name| PRIMITIVES.contains(&name))
}

fn has_literal_default(model: &Model<'_>, property: Id) -> bool {
    let mut defaults = model.xmi.children_named(property, "defaultValue");
    let is_number = |id| {
        matches!(model.xmi.metaclass(id), "LiteralReal" | "LiteralInteger" | "LiteralBoolean")
            || model.xmi.value(id, "value").is_some_and(|value| value.parse::<f64>().is_ok())
    };
    defaults.any(is_number) && !is_marked_as_part(model, property)
}

fn is_value(model: &Model<'_>, kind: Id) -> bool {
    model.stereotypes.has(kind, Meaning::Value) || metaclasses::is_data(model.xmi.metaclass(kind))
}

pub(crate) fn can_be_block(model: &Model<'_>, id: Id) -> bool {
    let has = |meaning| model.stereotypes.has(id, meaning);
    let metaclass = model.xmi.metaclass(id);
    let is_block = metaclasses::is_block(metaclass)
        || has(Meaning::Block)
        || (metaclasses::is_class(metaclass) && has(Meaning::Udp(&COMPONENT)));
    is_block && !has(Meaning::Value) && !has(Meaning::InterfaceBlock)
}

/// Why an element is not at hand, to follow its name in a message, and what to do about that.
pub(crate) fn absence(target: Target<'_>) -> (String, &'static str) {
    let reference = target.missing().unwrap_or_default();
    match target {
        Target::Library(_) => (
            format!("`{reference}` lies in a library, which is not read"),
            "refer to the library by a path on the disk, or copy the block into the model",
        ),
        _ => (
            format!("`{reference}` is missing"),
            "export that element too, or put its file where the reference points",
        ),
    }
}

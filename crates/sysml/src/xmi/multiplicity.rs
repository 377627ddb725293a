//! How many instances a property has.

use depm_source::{Diagnostic, Result};

use super::elements::Xmi;
use super::index::Id;
use super::model::{Model, REDEFINED};

/// Each as it is written, if it is.
#[derive(Clone, Default)]
pub(crate) struct Multiplicity {
    lower: Option<String>,
    upper: Option<String>,
}

/// A count too large for the machine is past the limit on parts all the same.
fn number(text: &str) -> Option<usize> {
    let is_number = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    is_number.then(|| text.parse().unwrap_or(usize::MAX))
}

fn bound(xmi: &Xmi<'_>, id: Id, element: &str, attribute: &'static str) -> Option<String> {
    let is_it = |&child: &Id| xmi.element(child).name() == element;
    // Cameo moves some bounds into its own extension of the property.
    let extensions = xmi.children(id).filter(|&child| xmi.element(child).local_name() == "Extension");
    let extended = extensions.flat_map(|it| xmi.children(it)).flat_map(|it| xmi.children(it));
    let Some(literal) = xmi.children(id).chain(extended).find(is_it) else {
        return xmi.value(id, attribute).map(str::to_owned);
    };
    if !xmi.metaclass(literal).ends_with("Expression") {
        return Some(xmi.value(literal, "value").filter(|it| !it.is_empty()).unwrap_or("0").to_owned());
    }
    let inline = xmi.element(literal).attribute("body").map(|body| body.excerpt());
    let body = inline.or_else(|| Some(xmi.element(xmi.children_named(literal, "body").next()?).text()));
    let plain = body.map(|body| body.text().trim().to_owned()).filter(|it| it == "*" || number(it).is_some());
    Some(plain.unwrap_or_else(|| "an expression".to_owned()))
}

impl Multiplicity {
    /// A redefinition that states none cannot have fewer than what it redefines.
    pub(crate) fn of(model: &Model<'_>, id: Id) -> Result<Self> {
        let stated = |id| Self {
            lower: bound(&model.xmi, id, "lowerValue", "lower"),
            upper: bound(&model.xmi, id, "upperValue", "upper"),
        };
        let own = stated(id);
        if own.is_stated() {
            return Ok(own);
        }
        let inherited = model.related(id, &REDEFINED)?.into_iter().map(stated).find(Self::is_stated);
        Ok(inherited.filter(|it| it.least() > 1).unwrap_or(own))
    }

    pub(crate) fn is_stated(&self) -> bool {
        self.lower.is_some() || self.upper.is_some()
    }

    fn bounds(&self) -> [Option<usize>; 2] {
        [&self.lower, &self.upper].map(|bound| bound.as_deref().map_or(Some(1), number))
    }

    pub(crate) fn least(&self) -> usize {
        self.bounds()[0].unwrap_or(1)
    }

    pub(crate) fn is_open(&self) -> bool {
        self.bounds()[1].is_none()
    }

    /// The upper bound, or the lower one where that is more or there is no upper limit.
    pub(crate) fn count(&self) -> usize {
        match self.bounds()[1] {
            Some(0) if self.lower.is_none() => 0,
            Some(upper) => upper.max(self.least()),
            None => self.least().max(1),
        }
    }

    /// A warning, unless the count is beyond doubt. `name` is what it calls the property.
    pub(crate) fn doubt(&self, xmi: &Xmi<'_>, id: Id, name: &dyn Fn() -> String) -> Option<Diagnostic> {
        if matches!(self.bounds(), [Some(lower), Some(upper)] if (lower == upper && upper > 0) || (lower, upper) == (0, 1))
        {
            return None;
        }
        let stated = match (self.lower.as_deref().unwrap_or("1"), self.upper.as_deref()) {
            (lower, None) => format!("the lower bound {lower} and no upper bound"),
            (lower, Some("-1")) => format!("the multiplicity {lower}..*"),
            (lower, Some(upper)) => format!("the multiplicity {lower}..{upper}"),
        };
        let message = format!("`{}` has {stated}; it counts as {}", name(), self.count());
        Some(xmi.warning(id, "open multiplicity", message, "give it one exact number"))
    }
}

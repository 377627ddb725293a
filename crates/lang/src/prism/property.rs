//! Properties: expressions that may hold the operators `P`, `R`, `S`, `T` and `filter`.

use depm_source::Span;

use super::{Constant, Definition};
use crate::{Expr, Name};

/// The content of a properties file.
#[derive(Clone, Debug, Default)]
pub struct Properties {
    pub constants: Vec<Constant>,
    pub formulas: Vec<Definition>,
    pub labels: Vec<Definition>,
    pub list: Vec<Property>,
}

impl Properties {
    pub fn append(&mut self, other: Self) {
        self.constants.extend(other.constants);
        self.formulas.extend(other.formulas);
        self.labels.extend(other.labels);
        self.list.extend(other.list);
    }
}

#[derive(Clone, Debug)]
pub struct Property {
    pub name: Option<Name>,
    pub value: Expr,
    pub span: Span,
}

impl Property {
    /// As it was written, on one line and without its name.
    pub fn text(&self) -> String {
        let lines = self.span.text().lines().map(|line| line.split("//").next().unwrap_or_default().trim());
        lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
    }
}

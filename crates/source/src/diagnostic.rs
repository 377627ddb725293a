//! Errors and warnings: what is wrong, where, and what to do about it.

use crate::Span;

pub type Result<T> = std::result::Result<T, Diagnostics>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// Asks for nothing.
    Note,
    /// Asks for a decision or a fix.
    Warning,
    /// The input may be sound, but it is past a stated limit or a budget.
    Limit,
    Error,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub span: Span,
    pub hints: Vec<String>,
    /// Diagnostics of one kind are shown together, and only the first few of them.
    pub kind: Option<&'static str>,
    /// Whether it bears so much on the results that it goes before other warnings, as where input is left out.
    pub is_urgent: bool,
}

impl Diagnostic {
    fn new(severity: Severity, message: String) -> Self {
        Self { severity, message, span: Span::default(), hints: Vec::new(), kind: None, is_urgent: false }
    }

    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message.into())
    }

    pub fn limit(message: impl Into<String>) -> Self {
        Self::new(Severity::Limit, message.into())
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message.into())
    }

    pub fn note(message: impl Into<String>) -> Self {
        Self::new(Severity::Note, message.into())
    }

    #[must_use]
    pub fn at(mut self, span: &Span) -> Self {
        self.span = span.clone();
        self
    }

    #[must_use]
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hints.push(hint.into());
        self
    }

    #[must_use]
    pub fn of_kind(mut self, kind: &'static str) -> Self {
        self.kind = Some(kind);
        self
    }

    #[must_use]
    pub fn urgent(mut self) -> Self {
        self.is_urgent = true;
        self
    }

    /// Adds "did you mean" if one of the `known` names is close to the `typed` one.
    #[must_use]
    pub fn suggesting<S: AsRef<str>>(self, typed: &str, known: impl IntoIterator<Item = S>) -> Self {
        match closest(typed, known) {
            Some(name) => self.with_hint(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity >= Severity::Limit
    }
}

/// The known name that `typed` is most likely a slip for. The order of `known` does not matter.
pub fn closest<S: AsRef<str>>(typed: &str, known: impl IntoIterator<Item = S>) -> Option<String> {
    const LONGEST_COMPARED: usize = 200;
    if typed.len() > LONGEST_COMPARED {
        return None;
    }
    let typed = typed.to_lowercase();
    let allowed = (typed.chars().count() / 3).max(1);
    let scored = known.into_iter().filter_map(|name| {
        let name = name.as_ref();
        let comparable = name.len().abs_diff(typed.len()) <= 4 * allowed;
        let distance = comparable.then(|| strsim::osa_distance(&typed, &name.to_lowercase()))?;
        (distance <= allowed).then(|| (distance, name.to_owned()))
    });
    scored.min().map(|(_, name)| name)
}

/// The error type of every reader and solver, and the list in which they leave warnings.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.0.push(diagnostic);
    }

    /// Adds those whose message is not here yet.
    pub fn merge(&mut self, others: &Self) {
        for other in others.iter() {
            if self.iter().all(|known| known.message != other.message) {
                self.push(other.clone());
            }
        }
    }

    pub fn has_errors(&self) -> bool {
        self.iter().any(Diagnostic::is_error)
    }

    /// Whether a limit, and nothing else, stopped the work.
    pub fn reached_limit(&self) -> bool {
        self.iter().map(|diagnostic| diagnostic.severity).max() == Some(Severity::Limit)
    }

    /// Keeps the errors of a step that failed, so that the next step can add its own.
    pub fn keep<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|errors| self.extend(errors)).ok()
    }

    /// Runs steps that leave their errors in a list and go on. It fails with those errors, and keeps the warnings.
    pub fn gather<T>(&mut self, steps: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mut found = Self::new();
        let result = steps(&mut found);
        let value = found.keep(result);
        let errors = found.take_errors();
        self.extend(found);
        errors.and_then(|()| value.ok_or_else(Self::new))
    }

    /// Fails with the errors gathered so far, if there are any. Warnings stay.
    pub fn take_errors(&mut self) -> Result<()> {
        let errors: Self = self.0.extract_if(.., |diagnostic| diagnostic.is_error()).collect();
        if errors.is_empty() { Ok(()) } else { Err(errors) }
    }
}

impl std::ops::Deref for Diagnostics {
    type Target = [Diagnostic];

    fn deref(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}

impl Extend<Diagnostic> for Diagnostics {
    fn extend<I: IntoIterator<Item = Diagnostic>>(&mut self, diagnostics: I) {
        self.0.extend(diagnostics);
    }
}

impl FromIterator<Diagnostic> for Diagnostics {
    fn from_iter<I: IntoIterator<Item = Diagnostic>>(diagnostics: I) -> Self {
        Self(diagnostics.into_iter().collect())
    }
}

impl IntoIterator for Diagnostics {
    type Item = Diagnostic;
    type IntoIter = std::vec::IntoIter<Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl std::error::Error for Diagnostics {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggests_only_near_names() {
        assert_eq!(closest("mastre", ["slave", "master"]).as_deref(), Some("master"));
        assert_eq!(closest("GPS1", ["gps2", "gps1"]).as_deref(), Some("gps1"));
        assert_eq!(closest("battery", ["slave", "master"]), None);
    }
}

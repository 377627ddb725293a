//! The failures that are defined: a model's, one for each instance of their owner, and an analysis file's.

use depm_lang::{Dialect, Expr};
use depm_source::{Diagnostic, Diagnostics, Excerpt, Result};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::definitions::{self, Definitions, FailureId};
use crate::given::Values;
use crate::hierarchy::{Fate, Scope, by_name};
use crate::instances::Instances;
use crate::limits::FAILURE_BYTES;
use crate::names::{UniqueNames, tidy};
use crate::overlay::StatedFailure;
use crate::system::Failure;

pub(crate) fn defined(
    definitions: &Definitions,
    instances: &Instances<'_>,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Failure>> {
    diagnostics.extend(definitions.unread_failures.iter().cloned());
    let mut parsed: FxHashMap<FailureId, Option<Failure>> = FxHashMap::default();
    let (mut failures, mut bytes) = (Vec::new(), 0);
    let owners = instances.scopes().filter(|&scope| instances.hierarchy[scope].fate != Fate::LeftOut);
    for (scope, layout) in owners.filter_map(|scope| Some((scope, instances.layout(scope)?))) {
        let adopted = if scope == Scope::ROOT { &definitions.failures_of_root[..] } else { &[] };
        for &id in layout.block.failures.iter().chain(adopted) {
            let Some(failure) =
                parsed.entry(id).or_insert_with(|| parse(&definitions.failures[id.0], diagnostics))
            else {
                continue;
            };
            let name = match scope {
                Scope::ROOT => failure.name.clone(),
                _ => format!("{}.{}", instances.hierarchy.path(scope), failure.name),
            };
            bytes += failure.text.len().max(failure.name.len());
            FAILURE_BYTES.check(bytes, || failure.span.clone())?;
            failures.push(Failure { name, scope, ..failure.clone() });
        }
    }
    failures.sort_by(|a, b| {
        by_name(&a.name, &b.name).then_with(|| a.text.cmp(&b.text)).then_with(|| a.values.compare(&b.values))
    });
    let mut names = UniqueNames::default();
    for failure in &mut failures {
        let name = names.claim(&failure.name);
        if *name != failure.name {
            let message = format!("there is more than one failure `{}`; this one is `{name}`", failure.name);
            let warning =
                Diagnostic::warning(message).at(&failure.span).with_hint("give each a name of its own");
            diagnostics.push(warning.of_kind("repeated name"));
            failure.name = name.to_string();
        }
    }
    Ok(failures)
}

fn parse(failure: &definitions::Failure, diagnostics: &mut Diagnostics) -> Option<Failure> {
    diagnostics.extend(failure.stated.errors.iter().cloned());
    let text = diagnostics.keep(failure.text.clone())?;
    let parsed = diagnostics.keep(Failure::parse(&failure.name, &text))?;
    Some(Failure { values: failure.stated.values.clone(), span: failure.span.clone(), ..parsed })
}

/// Adds the failures that an analysis file defines.
pub(crate) fn add_stated(
    failures: &mut Vec<Failure>,
    stated: &[StatedFailure],
    diagnostics: &mut Diagnostics,
) {
    let of_model: FxHashSet<String> = failures.iter().map(|failure| failure.name.clone()).collect();
    for StatedFailure { name, when, span, .. } in stated {
        let Some(when) = when else { continue };
        if of_model.contains(name) {
            let error = Diagnostic::error(format!("the model has a failure `{name}` already")).at(span);
            diagnostics.push(
                error.with_hint("choose another name, or leave out `when` to add a requirement to that one"),
            );
        } else {
            failures.extend(
                diagnostics.keep(Failure::parse(name, when)).map(|it| Failure { span: span.clone(), ..it }),
            );
        }
    }
}

/// Gives each failure the values that an analysis file has for it.
pub(crate) fn add_values(failures: &mut [Failure], stated: &[StatedFailure], diagnostics: &mut Diagnostics) {
    let indices: FxHashMap<String, usize> = failures.iter().map(|it| it.name.clone()).zip(0..).collect();
    for StatedFailure { name, when, values, span } in stated {
        match indices.get(name) {
            Some(&index) => failures[index].values = values.clone().or(&failures[index].values),
            None if when.is_some() => {}
            None => {
                let error = Diagnostic::error(format!(
                    "the model has no failure `{name}`, and this one has no `when`"
                ));
                let error = error.at(span).suggesting(name, indices.keys());
                diagnostics.push(error.with_hint("say when it holds, as in when = \"computer | radio\""));
            }
        }
    }
}

impl Failure {
    /// A failure of the root, with no values.
    pub fn parse(name: &str, text: &Excerpt) -> Result<Self> {
        Ok(Self {
            name: name.to_owned(),
            scope: Scope::ROOT,
            expression: Expr::parse(text, Dialect::Failure)?,
            text: tidy(text.text()),
            values: Values::default(),
            is_default: false,
            span: text.whole_span(),
        })
    }
}

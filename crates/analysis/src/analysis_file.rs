//! The analysis file: a model, and what is said beside it. docs/analysis-file.md has the format.

use std::path::{Path, PathBuf};

use depm_source::toml::{self, Fields, Node};
use depm_source::{Diagnostic, Diagnostics, Result, Source, Span};
use depm_system::attributes::{MAX_PROBABILITY, MISSION_TIME, SEVERITY};
use depm_system::{FlowRule, Given, Heading, Options, Origin, Overlay, Selector, Spec, StatedFailure, tidy};

const FORMAT: &str = "1";
const KEYS: [&str; 7] = ["format", "model", "root", "parts", "columns", "flow", "failure"];
const RULE_KEYS: [&str; 4] = ["from", "to", "via", "passes"];
static FAILURE_VALUES: [&Spec; 3] = [&SEVERITY.spec, &MAX_PROBABILITY.spec, &MISSION_TIME.spec];

pub(crate) struct AnalysisFile {
    pub model: PathBuf,
    pub model_span: Span,
    pub options: Options,
    /// The root and the tables as messages name them, each with its place in the file.
    mentions: Vec<(String, Span)>,
}

/// A study is TOML too, and has a `kind`.
pub(crate) fn is_analysis_file(path: &Path, source: &Source) -> bool {
    let sets = |key: &str| {
        let lines = source.text().lines().map(str::trim_start).take_while(|line| !line.starts_with('['));
        lines.filter_map(|line| line.strip_prefix(key)).any(|rest| rest.trim_start().starts_with('='))
    };
    let is_toml = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("toml"));
    !source.text().trim_start().starts_with('<')
        && !sets("kind")
        && (is_toml || (sets("format") && sets("model")))
}

impl AnalysisFile {
    /// What the command line has in `given` goes before the file.
    pub(crate) fn read(
        path: &Path,
        source: &Source,
        given: &Options,
        warnings: &mut Diagnostics,
    ) -> Result<Self> {
        toml::check_size(source, "analysis file")?;
        let document = Node::parse(source, "model = \"spacecraft.uml\"")?;
        // A later format may have other keys, so its number is judged first.
        if let Some(format) = document.get("format")
            && format.text("format")? != FORMAT
        {
            let error = format.error(format!("this depm reads analysis files of format {FORMAT} only"));
            return Err(error.with_hint(format!("write format = {FORMAT}, or install a later depm")).into());
        }
        let mut errors = Diagnostics::new();
        let items = |key: &str| document.get(key).map_or(&[][..], Node::items).iter();
        let rules = items("flow").filter_map(|node| errors.keep(rule(node, warnings))).collect();
        let failures: Vec<_> = items("failure").filter_map(|node| errors.keep(failure(node))).collect();
        errors.extend(repeated(&failures));
        let columns =
            errors.keep(document.get("columns").map_or(Ok(Vec::new()), columns)).unwrap_or_default();
        let overlay = Overlay { tables: Vec::new(), columns, rules, failures };
        let file = errors.keep(Self::of(&document, path, Options { overlay, ..given.clone() }, warnings));
        errors.take_errors().and_then(|()| file.ok_or_else(Diagnostics::new))
    }

    fn of(document: &Node, path: &Path, mut options: Options, warnings: &mut Diagnostics) -> Result<Self> {
        let fields = Fields::of(document, "analysis file", &KEYS)?;
        fields.require("format", FORMAT)?;
        let model = fields.require("model", "\"spacecraft.uml\"")?;
        let mut mentions = Vec::new();
        if let Some(node) = fields.get("root").filter(|_| options.root.is_none()) {
            let root = name(node, "root")?;
            mentions.push((format!("`{root}`"), node.span.clone()));
            options.root = Some(root);
        }
        match (fields.get("parts"), &options.parts) {
            (Some(node), Some(table)) => {
                let note = Diagnostic::note(format!(
                    "{} takes the place of the analysis file's `parts`",
                    table.display()
                ));
                warnings.push(note.at(&node.span).with_hint("to use both, list both there"));
            }
            (tables, _) => {
                for node in tables.map_or(&[][..], Node::items) {
                    let table = file_beside(path, node, "parts")?;
                    mentions.push((table.display().to_string(), node.span.clone()));
                    options.overlay.tables.push(table);
                }
            }
        }
        Ok(Self {
            model: file_beside(path, model, "model")?,
            model_span: model.span.clone(),
            options,
            mentions,
        })
    }

    /// Points an error that has no place of its own at the line that it is about.
    pub(crate) fn placed(&self, error: Diagnostic) -> Diagnostic {
        if error.span.source().is_some() {
            return error;
        }
        let mention = self.mentions.iter().find(|(text, _)| error.message.contains(text));
        let offers_roots = error.hints.iter().any(|hint| hint.contains("--root '"));
        let error = error.at(mention.map_or(&self.model_span, |(_, span)| span));
        if offers_roots {
            error.with_hint("in the analysis file, write it as root = \"BLOCK\"")
        } else {
            error
        }
    }
}

/// A path starts at the analysis file's folder, and may have been written on Windows.
fn file_beside(analysis_file: &Path, node: &Node, key: &str) -> Result<PathBuf> {
    let (text, folder) = (node.text(key)?, analysis_file.parent().unwrap_or(Path::new("")));
    let spellings = [text.to_owned(), text.trim().replace('\\', "/")].map(|text| folder.join(text));
    spellings.iter().find(|path| path.exists() && !path.is_dir()).cloned().ok_or_else(|| {
        let fix = match text.contains(char::is_control) {
            true => "write a path with / between its folders, or put it in 'single quotes'",
            false => "a path starts at the folder of the analysis file",
        };
        node.error(format!("there is no file {}", spellings[0].display())).with_hint(fix).into()
    })
}

fn name(node: &Node, key: &str) -> Result<String> {
    let name = tidy(node.text(key)?);
    if name.is_empty() {
        return Err(node
            .error(format!("`{key}` is empty"))
            .with_hint("fill it in, or delete the line")
            .into());
    }
    Ok(name)
}

/// The keys of a `[[flow]]` or `[[failure]]`. TOML gives it every line down to the next heading.
fn fields<'a>(node: &'a Node, what: &'a str, keys: &[&str]) -> Result<Fields<'a>> {
    let stray = node.entries(what)?.iter().find(|entry| KEYS.contains(&entry.key.as_str()));
    match stray {
        None => Fields::of(node, what, keys),
        Some(entry) => Err(Diagnostic::error(format!("`{}` is not a key of a {what}", entry.key))
            .at(&entry.key_span)
            .with_hint("move it to the top of the file, above the first line in square brackets")
            .into()),
    }
}

fn rule(node: &Node, warnings: &mut Diagnostics) -> Result<FlowRule> {
    let fields = fields(node, "flow rule", &RULE_KEYS)?;
    let selectors = |key: &str| -> Result<Vec<Selector>> {
        let Some(list) = fields.get(key) else { return Ok(Vec::new()) };
        if list.items().is_empty() {
            return Err(list
                .error(format!("`{key}` is empty"))
                .with_hint("fill it in, or delete the line")
                .into());
        }
        list.items()
            .iter()
            .map(|item| Ok(Selector { text: name(item, key)?, span: item.span.clone() }))
            .collect()
    };
    let (from, to, via) = (selectors("from")?, selectors("to")?, selectors("via")?);
    let passes = fields.boolean("passes")?.unwrap_or(true);
    let is_bare = from.is_empty() && to.is_empty() && via.is_empty();
    let to_cut = "to cut flows, add the line passes = false";
    match via.first() {
        Some(via) if passes => {
            let error = Diagnostic::error("a rule with `via` can only cut flows").at(&via.span);
            return Err(error.with_hint(to_cut).with_hint("to add a flow, give only `from` and `to`").into());
        }
        None if is_bare && passes => {
            return Err(node
                .error("this flow rule names nothing")
                .with_hint("give `from` and `to`, or delete it")
                .into());
        }
        None if is_bare => {
            let warning =
                Diagnostic::warning("this flow rule names nothing, so it cuts every flow").at(&node.span);
            warnings.push(warning.with_hint("if that is meant, write from = \"*\""));
        }
        _ => {}
    }
    let or_all = |selectors: Vec<Selector>| match selectors.is_empty() {
        true => vec![Selector { text: "*".to_owned(), span: node.span.clone() }],
        false => selectors,
    };
    Ok(FlowRule { from: or_all(from), to: or_all(to), via, passes, span: node.span.clone() })
}

fn failure(node: &Node) -> Result<StatedFailure> {
    let keys: Vec<&str> = ["name", "when"].into_iter().chain(FAILURE_VALUES.map(|it| it.column)).collect();
    let fields = fields(node, "failure", &keys)?;
    let title = fields.require("name", "\"LossOfMission\"")?;
    let given = |attribute: &'static Spec| {
        let node = fields.get(attribute.column)?;
        let value = node.excerpt(attribute.column).and_then(|text| attribute.parse(&text));
        Some(value.map(|value| {
            Given { attribute, value, origin: Origin::AnalysisFile, span: node.span.clone() }.into()
        }))
    };
    Ok(StatedFailure {
        name: name(title, "name")?,
        when: fields.get("when").map(|node| node.excerpt("when")).transpose()?,
        values: FAILURE_VALUES.into_iter().filter_map(given).collect::<Result<_>>()?,
        span: title.span.clone(),
    })
}

fn repeated(failures: &[StatedFailure]) -> impl Iterator<Item = Diagnostic> {
    let mut names = std::collections::HashSet::new();
    failures.iter().filter(move |failure| !names.insert(&failure.name)).map(
        |StatedFailure { name, span, .. }| {
            let error = Diagnostic::error(format!("there is a failure `{name}` already")).at(span);
            error.with_hint("give each a name of its own").of_kind("repeated name")
        },
    )
}

fn columns(node: &Node) -> Result<Vec<Heading>> {
    let heading = |entry: &toml::Entry| {
        Ok(Heading {
            column: entry.key.clone(),
            column_span: entry.key_span.clone(),
            heading: name(&entry.node, &entry.key)?,
            heading_span: entry.node.span.clone(),
        })
    };
    node.entries("columns")?.iter().map(heading).collect()
}

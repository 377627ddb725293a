//! Reading one `<model>`.

use depm_lang::{Command, Name};
use depm_num::{Duration, parse_decimal, rounded_text};
use depm_source::xml::{Attribute, Element as Tag};
use depm_source::{Diagnostic, Diagnostics, Excerpt, Result};
use rug::Rational;
use rustc_hash::{FxHashMap, FxHashSet};

use super::unknown::{expect_attributes, known_children};
use super::write::TIME_DIGITS;
use crate::suggestion::with_suggestion;
use crate::validate::is_word;
use crate::{Datum, DatumId, Element, ElementId, Failure, Level, Literal};

/// A level that is not joined to the others yet.
pub(super) struct Draft<'a> {
    pub level: Level,
    pub host: Option<Attribute<'a>>,
    pub compound: Vec<ElementId>,
    /// What `depm_name` and `depm_values` give back for the names that were written for OpenErrorPro.
    own_names: FxHashMap<Name, Name>,
}

impl Draft<'_> {
    pub(super) fn into_level(mut self) -> Level {
        self.level.rename(&self.own_names);
        self.level
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Element(ElementId),
    Datum(DatumId),
}

struct Reader<'a, 'p> {
    draft: Draft<'a>,
    nodes: FxHashMap<&'a str, Node>,
    arcs: FxHashSet<(Node, Node)>,
    marked_initial: Vec<(ElementId, Attribute<'a>)>,
    problems: &'p mut Diagnostics,
}

pub(super) fn read<'a>(model: Tag<'a>, problems: &mut Diagnostics) -> Draft<'a> {
    expect_attributes(model, &["initial_element", "host", "name"], problems);
    let tags = known_children(model, &["element", "data", "control_flow", "data_flow", "failure"], problems);
    let title = model.attribute("name").map(|name| name.value().to_owned());
    let level = Level { title, span: model.span(), ..Level::default() };
    let draft =
        Draft { level, host: model.attribute("host"), compound: Vec::new(), own_names: FxHashMap::default() };
    let (nodes, arcs) = Default::default();
    let mut reader = Reader { draft, nodes, arcs, marked_initial: Vec::new(), problems };
    let (declarations, uses): (Vec<_>, Vec<_>) =
        tags.into_iter().partition(|it| matches!(it.local_name(), "element" | "data"));
    for tag in declarations.into_iter().chain(uses) {
        let read = match tag.local_name() {
            "element" => reader.element(tag),
            "data" => reader.datum(tag),
            "failure" => reader.failure(tag),
            _ => reader.arc(tag),
        };
        reader.problems.keep(read);
    }
    let initial = reader.initial(model);
    reader.draft.level.initial = reader.problems.keep(initial).unwrap_or_default();
    reader.check_own_names();
    reader.draft
}

impl<'a> Reader<'a, '_> {
    fn declare(&mut self, tag: Tag<'a>, node: Node) -> Result<Name> {
        let name = required(tag, "name")?;
        if self.nodes.contains_key(name.value()) {
            return Err(bad(
                name,
                "is declared twice in this model",
                "give each element and datum its own name",
            ));
        }
        self.nodes.insert(name.value(), node);
        if let Some(own) = tag.attribute("depm_name") {
            self.draft.own_names.insert(name.value().into(), own.value().into());
        }
        Ok(name.value().into())
    }

    fn own_values(&mut self, attribute: Attribute<'_>, datum: &Datum) -> Result<()> {
        let own = values(attribute)?;
        let mut matches = |pair| match pair {
            (Literal::Name(written), Literal::Name(own)) => {
                *self.draft.own_names.entry(written).or_insert_with(|| own.clone()) == own
            }
            (written, own) => written == own,
        };
        if own.len() == datum.values.len() && datum.values.iter().cloned().zip(own).all(&mut matches) {
            return Ok(());
        }
        let fault = format!("does not match the values of `{}`", datum.name);
        Err(bad(attribute, &fault, "give each value the same name in every datum, or drop `depm_values`"))
    }

    /// Two things under one name would silently become one.
    fn check_own_names(&mut self) {
        let Draft { level, own_names, .. } = &mut self.draft;
        if own_names.is_empty() {
            return;
        }
        let values = level.data.iter().flat_map(|datum| datum.values.iter()).filter_map(Literal::name);
        let mut written_as = FxHashMap::default();
        let clash = level.names().chain(values).find_map(|written| {
            let own = own_names.get(written).map_or(written, |own| own);
            let other = written_as.insert(own, written).filter(|other| *other != written)?;
            Some(format!("`{other}` and `{written}` both stand for `{own}`"))
        });
        if let Some(message) = clash {
            let hint = "change or drop the `depm_name` or `depm_values` that says so";
            self.problems.push(Diagnostic::error(message).at(&level.span).with_hint(hint));
            own_names.clear();
        }
    }

    /// `time`, or the `depm_time` that it was rounded from.
    fn time(&mut self, tag: Tag<'a>) -> Rational {
        let written = self.optional(tag, "time", seconds).unwrap_or_else(|| 1.into());
        let Some(exact) = self.optional(tag, "depm_time", seconds) else { return written };
        if parse_decimal(&rounded_text(&exact, TIME_DIGITS)).is_ok_and(|rounded| rounded == written) {
            return exact;
        }
        let stale = Diagnostic::warning("`depm_time` is ignored, since `time` is not its rounded value");
        self.problems.push(stale.at(&tag.span()).with_hint("drop `depm_time`").of_kind("stale time"));
        written
    }

    /// The attribute's value. A bad one is reported, and then counts as absent.
    fn optional<T>(
        &mut self,
        tag: Tag<'a>,
        name: &str,
        parse: impl Fn(Attribute<'a>) -> Result<T>,
    ) -> Option<T> {
        self.problems.keep(parse(tag.attribute(name)?))
    }

    fn element(&mut self, tag: Tag<'a>) -> Result<()> {
        expect_attributes(
            tag,
            &["name", "time", "repetitions", "compound", "initial", "depm_name", "depm_time"],
            self.problems,
        );
        let id = ElementId::new(self.draft.level.elements.len());
        let mut element = Element { span: tag.span(), ..Element::new(self.declare(tag, Node::Element(id))?) };
        element.time = self.time(tag);
        element.repetitions = self.optional(tag, "repetitions", count).unwrap_or(1);
        if self.optional(tag, "compound", flag) == Some(true) {
            self.draft.compound.push(id);
        }
        if self.optional(tag, "initial", flag) == Some(true) {
            self.marked_initial.extend(tag.attribute("initial").map(|mark| (id, mark)));
        }
        for child in known_children(tag, &["cfc", "epc"], self.problems) {
            expect_attributes(child, &[], self.problems);
            let list =
                if child.local_name() == "cfc" { &mut element.control } else { &mut element.propagation };
            list.extend(self.problems.keep(commands(&child.text())).into_iter().flatten());
        }
        if !tag.text().text().trim().is_empty() {
            let stray = Diagnostic::error(format!("`{}` holds text outside its commands", element.name));
            self.problems
                .push(stray.at(&tag.text().whole_span()).with_hint("put each command in <epc> or <cfc>"));
        }
        self.draft.level.elements.push(element);
        Ok(())
    }

    fn datum(&mut self, tag: Tag<'a>) -> Result<()> {
        expect_attributes(
            tag,
            &["name", "values", "initial_value", "depm_name", "depm_values"],
            self.problems,
        );
        known_children(tag, &[], self.problems);
        let id = DatumId::new(self.draft.level.data.len());
        let mut datum = Datum { span: tag.span(), ..Datum::new(self.declare(tag, Node::Datum(id))?) };
        if let Some(values) = self.optional(tag, "values", values) {
            datum.values = values.into();
        }
        let initial = |initial: Attribute<'_>| {
            let wanted = literal(initial.value().trim());
            let index = datum.values.iter().position(|value| Some(value) == wanted.as_ref());
            let fault = format!("is not a value of `{}`", datum.name);
            index.ok_or_else(|| bad(initial, &fault, &format!("its values are {}", datum.listed_values())))
        };
        datum.initial = self.optional(tag, "initial_value", initial).unwrap_or(0);
        if let Some(own) = tag.attribute("depm_values") {
            let read = self.own_values(own, &datum);
            self.problems.keep(read);
        }
        self.draft.level.data.push(datum);
        Ok(())
    }

    fn failure(&mut self, tag: Tag<'a>) -> Result<()> {
        expect_attributes(tag, &["name", "max_probability", "mission_time", "depm_name"], self.problems);
        let name = tag.attribute("depm_name").unwrap_or(required(tag, "name")?).value();
        let max_probability = self.optional(tag, "max_probability", probability);
        let mission_time = self.optional(tag, "mission_time", duration);
        let condition = Failure::parse_condition(&tag.text())?;
        let failure =
            Failure { max_probability, mission_time, span: tag.span(), ..Failure::new(name, condition) };
        self.draft.level.failures.push(failure);
        Ok(())
    }

    fn node(&self, name: Attribute<'_>) -> Result<Node> {
        self.nodes.get(name.value()).copied().ok_or_else(|| {
            let error = Diagnostic::error(format!("this model has no element or datum `{}`", name.value()));
            with_suggestion(error.at(&name.span()), name.value(), self.draft.level.names(), self.problems)
                .into()
        })
    }

    fn arc(&mut self, tag: Tag<'a>) -> Result<()> {
        expect_attributes(tag, &["from", "to"], self.problems);
        let ends = ["from", "to"].map(|end| required(tag, end).and_then(|name| self.node(name)));
        let [Some(from), Some(to)] = ends.map(|end| self.problems.keep(end)) else { return Ok(()) };
        if !self.arcs.insert((from, to)) {
            let repeated = Diagnostic::note("this arc is given twice, and counts once");
            self.problems.push(repeated.at(&tag.span()).of_kind("repeated arc"));
            return Ok(());
        }
        let elements = &mut self.draft.level.elements;
        match (tag.local_name(), from, to) {
            ("control_flow", Node::Element(from), Node::Element(to)) => {
                elements[from.index()].successors.push(to)
            }
            ("data_flow", Node::Datum(from), Node::Element(to)) => elements[to.index()].inputs.push(from),
            ("data_flow", Node::Element(from), Node::Datum(to)) => elements[from.index()].outputs.push(to),
            _ => {
                return Err(Diagnostic::error(format!("a <{}> cannot join these two", tag.local_name()))
                    .at(&tag.span())
                    .with_hint(
                        "control flows between two elements; data flows between an element and a datum",
                    )
                    .into());
            }
        }
        Ok(())
    }

    fn initial(&mut self, model: Tag<'a>) -> Result<ElementId> {
        if let (None, [(marked, _)]) = (model.attribute("initial_element"), &self.marked_initial[..]) {
            return Ok(*marked);
        }
        let name = required(model, "initial_element")?;
        let Node::Element(initial) = self.node(name)? else {
            return Err(bad(name, "is a datum", "name the element that runs first"));
        };
        for (_, mark) in self.marked_initial.iter().filter(|(marked, _)| *marked != initial) {
            let message = format!("this mark is ignored: the model's initial element is `{}`", name.value());
            self.problems.push(Diagnostic::warning(message).at(&mark.span()));
        }
        Ok(initial)
    }
}

fn commands(text: &Excerpt) -> Result<Vec<Command>> {
    Command::parse_all(text).map_err(|errors| {
        let increments = text.text().contains("'+") || text.text().contains("'-");
        let explain = |error: Diagnostic| {
            if increments {
                error.with_hint("an update gives the new value in full, as in (n'=n+1)")
            } else {
                error
            }
        };
        errors.into_iter().map(|error| explain(error).of_kind("malformed command")).collect()
    })
}

fn required<'a>(tag: Tag<'a>, name: &str) -> Result<Attribute<'a>> {
    tag.attribute(name).ok_or_else(|| {
        let error = Diagnostic::error(format!("this <{}> has no `{name}`", tag.local_name()));
        error.at(&tag.span()).with_hint(format!("add {name}=\"...\"")).into()
    })
}

fn bad(attribute: Attribute<'_>, fault: &str, hint: &str) -> Diagnostics {
    Diagnostic::error(format!("`{}` {fault}", attribute.value())).at(&attribute.span()).with_hint(hint).into()
}

/// A decimal, or a quotient of two.
fn number(attribute: Attribute<'_>) -> Option<Rational> {
    let (dividend, divisor) = attribute.value().split_once('/').unwrap_or((attribute.value(), "1"));
    let divisor = parse_decimal(divisor.trim()).ok().filter(|divisor| *divisor != 0)?;
    Some(parse_decimal(dividend.trim()).ok()? / divisor)
}

fn seconds(attribute: Attribute<'_>) -> Result<Rational> {
    let hint = "write seconds, zero or more and with no unit, such as 0.02 or 1/30";
    number(attribute).filter(|time| *time >= 0).ok_or_else(|| bad(attribute, "is not a time", hint))
}

fn count(attribute: Attribute<'_>) -> Result<u64> {
    let count = number(attribute).filter(|count| count.is_integer() && *count >= 1);
    let hint = "write a whole number from 1 to 1e19";
    count
        .and_then(|count| count.numer().to_u64())
        .ok_or_else(|| bad(attribute, "is not a count of repetitions", hint))
}

fn probability(attribute: Attribute<'_>) -> Result<Rational> {
    let probability = number(attribute).filter(|it| *it >= 0 && *it <= 1);
    probability
        .ok_or_else(|| bad(attribute, "is not a probability", "write a number from 0 to 1, such as 1e-9"))
}

fn duration(attribute: Attribute<'_>) -> Result<Duration> {
    attribute
        .value()
        .parse()
        .map_err(|error| Diagnostic::error(format!("{error}")).at(&attribute.span()).into())
}

fn flag(attribute: Attribute<'_>) -> Result<bool> {
    match attribute.value().trim().to_ascii_lowercase().as_str() {
        "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        _ => Err(bad(attribute, "is neither true nor false", "write \"True\" or \"False\"")),
    }
}

fn literal(text: &str) -> Option<Literal> {
    let integer = text.parse::<i32>().ok().map(|value| Literal::Int(value.into()));
    integer.or_else(|| is_word(text).then(|| Literal::Name(text.into())))
}

fn values(attribute: Attribute<'_>) -> Result<Vec<Literal>> {
    let mut seen = FxHashSet::default();
    let value = |text: &str| {
        let error =
            |fault: &str| Diagnostic::error(format!("the value `{text}` {fault}")).at(&attribute.span());
        let hint = "list names or 32-bit integers with commas between them, as in \"ok, late, 3\"";
        let value = literal(text).ok_or_else(|| error("is neither a name nor an integer").with_hint(hint))?;
        if seen.insert(value.clone()) { Ok(value) } else { Err(error("is listed twice").into()) }
    };
    attribute.value().split(',').map(str::trim).map(value).collect()
}

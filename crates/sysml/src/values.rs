//! The values of the UDP profile: their ranges, and which of several holds.

use std::sync::Arc;

use depm_num::{exact_text, parse_decimal};
use depm_source::{Diagnostic, Diagnostics, Excerpt, Result};
use rug::Rational;

use crate::block::{Block, Feature};
use crate::model::Model;
use crate::stereotypes::Meaning;
use crate::xmi::{Id, tidy};
use crate::{Given, Origin, Setting};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quantity {
    Rate,
    Frequency,
    Beta,
    Probability,
    Required,
}

impl Quantity {
    /// The number, or what is wrong with it and what to do.
    pub(crate) fn checked(self, number: Rational) -> std::result::Result<Rational, (String, &'static str)> {
        let is_share = (0..=1).contains(&number);
        let (what, fault, fix) = match self {
            Self::Rate if number < 0 => {
                ("the failure rate", "is negative", "give failures per 10^9 hours (FIT), 0 or more")
            }
            Self::Frequency if number < 0 => {
                ("the frequency", "is negative", "give it in Hz, or 0 for an analog part")
            }
            Self::Beta if !is_share => ("beta", "is not from 0 to 1", "write 5 % as 0.05"),
            Self::Probability if !is_share => {
                ("the probability", "is not from 0 to 1", "give the most that is allowed, such as 1e-9")
            }
            Self::Required if number < 1 || !number.is_integer() => (
                "`required` =",
                "is not a whole number from 1 up",
                "give the number of channels that must be ok",
            ),
            _ => return Ok(number),
        };
        Err((format!("{what} {} {fault}", exact_text(&number)), fix))
    }

    pub(crate) fn parse(self, text: &Excerpt) -> Result<Rational> {
        let error = |message: String| Diagnostic::error(message).at(&text.whole_span());
        let number = parse_decimal(text.text()).map_err(|cause| error(cause.to_string()))?;
        Ok(self.checked(number).map_err(|(message, fix)| error(message).with_hint(fix))?)
    }
}

/// A count that passed as [`Quantity::Required`].
pub(crate) fn count(number: &Rational) -> usize {
    number.numer().to_usize().unwrap_or(usize::MAX)
}

/// What `Component` says of a part.
#[derive(Clone, Default)]
pub(crate) struct PartValues {
    pub failure_rate: Setting<Rational>,
    pub frequency: Setting<Rational>,
    pub class: Setting<String>,
    pub common_cause_group: Setting<String>,
    pub beta: Setting<Rational>,
}

impl PartValues {
    /// These values, and the `others` where there are none.
    pub(crate) fn or(self, others: &Self) -> Self {
        Self {
            failure_rate: self.failure_rate.or_else(|| others.failure_rate.clone()),
            frequency: self.frequency.or_else(|| others.frequency.clone()),
            class: self.class.or_else(|| others.class.clone()),
            common_cause_group: self.common_cause_group.or_else(|| others.common_cause_group.clone()),
            beta: self.beta.or_else(|| others.beta.clone()),
        }
    }

    /// A value that would change a result on an atomic part.
    pub(crate) fn any_effective(&self) -> Option<&depm_source::Span> {
        let numbers = [&self.failure_rate, &self.frequency, &self.beta].into_iter().flatten();
        let spans = numbers.filter(|given| given.value != 0).map(|given| &given.span);
        spans.chain(self.common_cause_group.as_ref().map(|given| &given.span)).next()
    }
}

/// Reads tags, and leaves the errors in `diagnostics`.
pub(crate) struct Tags<'a> {
    pub model: &'a Model<'a>,
    pub diagnostics: &'a mut Diagnostics,
}

type Parse<'a, T> = &'a dyn Fn(&Excerpt) -> Result<T>;

impl Tags<'_> {
    /// A tag of one element, which may have several stereotypes of one meaning.
    pub(crate) fn read<T: PartialEq>(
        &mut self,
        (id, meaning): (Id, Meaning),
        tag: &str,
        origin: &dyn Fn() -> Origin,
        parse: Parse<'_, T>,
    ) -> Setting<T> {
        let model = self.model;
        let texts = model.stereotypes.on(id, meaning).filter_map(|it| it.tag(&model.xmi, tag));
        let given = texts.filter_map(|text| {
            let value = self.diagnostics.keep(parse(&text))?;
            Some(Arc::new(Given { value, origin: origin(), span: text.whole_span() }))
        });
        let given = given.collect();
        self.agreed(given, tag, "keep it on one of the element's stereotypes")
    }

    fn agreed<T: PartialEq>(&mut self, given: Vec<Arc<Given<T>>>, tag: &str, fix: &str) -> Setting<T> {
        let first = given.iter().min_by_key(|given| given.origin.to_string())?;
        if let Some(other) = given.iter().find(|other| other.value != first.value) {
            let message = format!("`{tag}` is given as both {} and {}", first.span.text(), other.span.text());
            let place = format!("the other is at {}", first.span.place().unwrap_or_default());
            self.diagnostics.push(Diagnostic::error(message).at(&other.span).with_hint(place).with_hint(fix));
        }
        Some(Arc::clone(first))
    }

    /// The value of the block, else of the generals that no other one with a value specialises.
    fn inherited<T: PartialEq>(&mut self, block: &Block, tag: &str, parse: Parse<'_, T>) -> Setting<T> {
        let model = self.model;
        let mut overridden = rustc_hash::FxHashSet::default();
        let mut found = Vec::new();
        for &id in &block.lineage {
            let origin = || Origin::Block(model.xmi.name(id).unwrap_or_default());
            if !overridden.contains(&id)
                && let Some(given) = self.read((id, Meaning::Component), tag, &origin, parse)
            {
                overridden.extend(self.diagnostics.keep(model.block(id))?.lineage.iter().skip(1).copied());
                found.push((id, given));
            }
        }
        let nearest = found.into_iter().filter(|(id, _)| !overridden.contains(id)).map(|(_, given)| given);
        self.agreed(
            nearest.collect(),
            tag,
            &format!("`{}` inherits both; give it a value of its own", block.name),
        )
    }

    fn part_values(
        &mut self,
        number: impl Fn(&mut Self, &str, Parse<'_, Rational>) -> Setting<Rational>,
        name: impl Fn(&mut Self, &str, Parse<'_, String>) -> Setting<String>,
    ) -> PartValues {
        let text = |text: &Excerpt| Ok(tidy(text.text()));
        PartValues {
            failure_rate: number(self, "failureRate", &|text| Quantity::Rate.parse(text)),
            frequency: number(self, "updateFrequency", &|text| Quantity::Frequency.parse(text)),
            class: name(self, "componentClass", &text),
            common_cause_group: name(self, "commonCauseGroup", &text),
            beta: number(self, "beta", &|text| Quantity::Beta.parse(text)),
        }
    }

    pub(crate) fn of_block(&mut self, block: &Block) -> PartValues {
        self.part_values(
            |tags, tag, parse| tags.inherited(block, tag, parse),
            |tags, tag, parse| tags.inherited(block, tag, parse),
        )
    }

    /// The values on a part property, and on those that it redefines without a change of type.
    pub(crate) fn of_part(&mut self, part: &Feature, of_its_block: &PartValues) -> PartValues {
        let (mut values, mut for_another_type) = (PartValues::default(), PartValues::default());
        for id in self.with_redefined(part.id) {
            let on = (id, Meaning::Component);
            let own = self.part_values(
                |tags, tag, parse| tags.read(on, tag, &|| Origin::Part, parse),
                |tags, tag, parse| tags.read(on, tag, &|| Origin::Part, parse),
            );
            if self.model.xmi.targets(id, "type").next() == part.kind {
                values = values.or(&own);
            } else {
                for_another_type = for_another_type.or(&own);
            }
        }
        values.or(of_its_block).or(&for_another_type)
    }

    pub(crate) fn required(&mut self, port: &Feature) -> Setting<usize> {
        let model = self.model;
        let voted = |id| Some((id, model.stereotypes.on(id, Meaning::Redundancy).next()?));
        let (id, application) = self.with_redefined(port.id).into_iter().find_map(voted)?;
        let parse = |text: &Excerpt| Quantity::Required.parse(text).map(|number| count(&number));
        let stated = self.read((id, Meaning::Redundancy), "required", &|| Origin::Port, &parse);
        let value = stated.as_ref().map_or(1, |given| given.value);
        Some(Arc::new(Given { value, origin: Origin::Port, span: model.xmi.span(application.id) }))
    }

    /// The frequency of a connector or an item flow.
    pub(crate) fn flow_frequency(&mut self, id: Id) -> Setting<Rational> {
        let parse = |text: &Excerpt| Quantity::Frequency.parse(text);
        self.read((id, Meaning::Flow), "updateFrequency", &|| Origin::Flow, &parse).filter(|it| it.value > 0)
    }

    fn with_redefined(&self, id: Id) -> crate::model::Lineage {
        let xmi = &self.model.xmi;
        let mut all = crate::model::Lineage::from_iter([id]);
        let mut next = 0;
        while let Some(&id) = all.get_index(next) {
            all.extend(xmi.targets(id, "redefinedProperty").chain(xmi.targets(id, "redefinedPort")));
            next += 1;
        }
        all
    }
}

pub(crate) fn faster(a: Setting<Rational>, b: Setting<Rational>) -> Setting<Rational> {
    a.into_iter().chain(b).max_by(|a, b| a.value.cmp(&b.value))
}

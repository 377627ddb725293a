//! Adding up the rows of one part that name its failure modes.

use std::cmp::Ordering;

use depm_num::exact_text;
use depm_source::{Diagnostics, Result};
use indexmap::IndexMap;
use rug::Rational;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::entry::{Entry, is_near};
use super::header::Header;
use super::lines::LineKind;
use super::rate_heading::Basis;
use super::role::{RATE, Role};
use super::sheet::Cell;
use super::sums::{self, Sum};
use crate::names::folded;
use crate::targets::Targets;

type Number<'a> = (Rational, &'a Cell);

struct Mode<'a> {
    name: &'a Cell,
    /// None if it continues the row above.
    rate: Option<Number<'a>>,
    ratio: Option<Number<'a>>,
}

struct Part<'a> {
    key: &'a Cell,
    /// Indices into the entries.
    rows: Vec<usize>,
    /// From a row that names no mode.
    whole: Option<Number<'a>>,
    modes: Vec<Mode<'a>>,
}

/// What the rate beside a mode is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rates {
    OfPart,
    /// With its ratio already applied.
    OfMode,
}

impl<'a> Part<'a> {
    fn new(indices: &[usize], entries: &[Entry<'a>], diagnostics: &mut Diagnostics) -> Self {
        let mut part =
            Self { key: entries[indices[0]].key(), rows: Vec::new(), whole: None, modes: Vec::new() };
        let mut seen: FxHashMap<String, usize> = FxHashMap::default();
        for &index in indices {
            let entry = &entries[index];
            let is_own = |(_, cell): &Number<'_>| !cell.is_merged || part.rows.is_empty();
            let rate = entry.rate().map(|(fit, cell)| (fit.clone(), cell)).filter(is_own);
            // A ratio that is merged across two modes is that of both together.
            let ratio = entry.ratio.clone().map(|it| if is_own(&it) { it } else { (Rational::new(), it.1) });
            match entry.line.mode {
                // A second row for the whole part is checked against the first like any other.
                None if part.whole.is_some() && rate.is_some() => continue,
                None => part.whole = part.whole.or(rate),
                Some(name) => {
                    let position = *seen.entry(folded(&name.text)).or_insert(part.modes.len());
                    let mode = Mode { name, rate, ratio };
                    if position == part.modes.len() {
                        part.modes.push(mode);
                    } else {
                        diagnostics.keep(part.repeat(position, mode).map(drop));
                        let warning = name.warning(format!(
                            "`{}` has the mode `{}` twice, and it counts once",
                            part.key.text, name.text
                        ));
                        let has_numbers = entry.rate().is_some() || entry.ratio.is_some();
                        diagnostics.extend(
                            (has_numbers && !name.is_merged)
                                .then(|| warning.with_hint(TWO_MODES).of_kind("repeated mode")),
                        );
                    }
                }
            }
            part.rows.push(index);
        }
        part
    }

    /// An FMEA repeats a mode for each of its causes or effects.
    fn repeat(&mut self, position: usize, again: Mode<'a>) -> Result<()> {
        let first = &mut self.modes[position];
        for (known, new) in [(&mut first.rate, again.rate), (&mut first.ratio, again.ratio)] {
            match (&known, new.filter(|(_, cell)| !cell.is_merged)) {
                (Some((number, cell)), Some((other, place))) if *number != other => {
                    let cause = format!(
                        "`{}` has the mode `{}` twice, with `{}` here and `{}` in row {}",
                        self.key.text, again.name.text, place.text, cell.text, cell.row
                    );
                    return Err(place.error(cause).with_hint(TWO_MODES).of_kind("conflicting rows").into());
                }
                (None, new) => *known = new,
                _ => {}
            }
        }
        Ok(())
    }

    fn rates(&self) -> impl Iterator<Item = &Number<'a>> {
        self.modes.iter().filter_map(|mode| mode.rate.as_ref())
    }

    fn has_one_rate(&self) -> bool {
        let first = self.rates().next();
        self.rates().all(|(fit, _)| first.is_some_and(|(first, _)| first == fit))
    }

    fn sum_of_rates(&self) -> Rational {
        self.rates().map(|(fit, _)| fit).sum()
    }

    /// What the numbers of this part show by themselves.
    fn evidence(&self) -> Option<Rates> {
        let first = self.modes.first().filter(|_| self.modes.len() > 1)?;
        if let Some((whole, _)) = self.whole.as_ref().filter(|_| self.rates().next().is_some()) {
            let is_repeated = self.rates().all(|(fit, _)| fit == whole);
            return Some(if is_repeated { Rates::OfPart } else { Rates::OfMode });
        }
        let ratios: Vec<&Rational> =
            self.modes.iter().map(|mode| Some(&mode.ratio.as_ref()?.0)).collect::<Option<_>>()?;
        if self.has_one_rate() {
            let is_given_once = first.rate.is_some() && self.rates().nth(1).is_none();
            // Thirds are written 0.34, 0.33 and 0.33.
            let differ = ratios.iter().any(|it| !is_near(ratios[0], it, 25));
            return (is_given_once || differ).then_some(Rates::OfPart);
        }
        let (sum, all): (Rational, Rational) = (self.sum_of_rates(), ratios.iter().copied().sum());
        // Within two points in a hundred, each mode has its share of the sum.
        let has_share = |(mode, ratio): (&Mode<'_>, &Rational)| {
            mode.rate.as_ref().is_some_and(|(fit, _)| {
                (fit.clone() * &all - &(sum.clone() * ratio)).abs() * 50 <= sum.clone() * &all
            })
        };
        self.modes.iter().zip(ratios.iter().copied()).all(has_share).then_some(Rates::OfMode)
    }

    /// Whether it repeats one rate, which may be that of each mode or of the part.
    fn is_open(&self) -> bool {
        self.rates().nth(1).is_some_and(|(fit, _)| !fit.is_zero())
            && self.has_one_rate()
            && self.evidence().is_none()
    }

    fn total(
        &self,
        usual: Option<Rates>,
        has_own_rates: bool,
        diagnostics: &mut Diagnostics,
    ) -> Option<Number<'a>> {
        let (part, (first, cell)) = (&self.key.text, self.rates().next().or(self.whole.as_ref())?);
        let mut warn = |at: &Cell, cause: String, fix: &str, kind| {
            diagnostics.push(at.warning(cause).with_hint(fix).of_kind(kind))
        };
        let ratios = || self.modes.iter().filter_map(|mode| mode.ratio.as_ref());
        let (sum, has_ratios): (Rational, bool) =
            (ratios().map(|(ratio, _)| ratio).sum(), ratios().next().is_some());
        if let Some((_, at)) = ratios().next().filter(|_| !is_near(&Rational::from(1), &sum, 1000)) {
            let cause =
                format!("the ratios of the modes of `{part}` add up to {}, not to 1", exact_text(&sum));
            warn(at, cause, "correct them, or add the modes that are missing", "ratios of modes");
        }
        let (rates, count) = (self.evidence().or(usual), self.rates().count());
        let total = if count == 0 && !has_ratios {
            first.clone()
        } else if has_ratios && (count == 0 || rates != Some(Rates::OfMode)) {
            if !self.has_one_rate() {
                let cause = format!(
                    "the modes of `{part}` have different rates, and each is multiplied by its ratio"
                );
                warn(
                    cell,
                    cause,
                    "if the ratios are in the rates already, rename their column",
                    "rates of modes",
                );
            }
            let mut above = first;
            let mut total = Rational::new();
            for mode in &self.modes {
                above = mode.rate.as_ref().map_or(above, |(fit, _)| fit);
                match &mode.ratio {
                    Some((ratio, _)) => total += above.clone() * ratio,
                    None => {
                        let counts =
                            if mode.rate.is_some() { "its rate counts in full" } else { "it adds nothing" };
                        let cause =
                            format!("the mode `{}` of `{part}` has no ratio, so {counts}", mode.name.text);
                        warn(mode.name, cause, "give each mode of the part a ratio", "ratios of modes");
                        mode.rate.iter().for_each(|(fit, _)| total += fit);
                    }
                }
            }
            total
        } else if rates == Some(Rates::OfPart) && self.has_one_rate() {
            first.clone()
        } else {
            if count > 1 && self.has_one_rate() && rates.is_none() && !has_own_rates && !first.is_zero() {
                let cause =
                    format!("each mode of `{part}` has the rate `{}`, and they are added up", cell.text);
                warn(
                    cell,
                    cause,
                    "if that is the rate of the whole part, give it once, or give the ratios",
                    "rates of modes",
                );
            }
            // One rate in the first row is the whole part's.
            let is_whole = count == 1 && self.modes[0].rate.is_some() && !has_own_rates;
            for mode in self.modes.iter().filter(|mode| mode.rate.is_none() && !is_whole) {
                let cause =
                    format!("the mode `{}` of `{part}` has no rate, so it adds nothing", mode.name.text);
                warn(mode.name, cause, "give it a rate, or 0", "rates of modes");
            }
            self.sum_of_rates()
        };
        match &self.whole {
            Some((whole, at)) if count > 0 && rates == Some(Rates::OfMode) && !is_near(whole, &total, 50) => {
                let error = at.error(format!("`{}` is not the sum of the modes of `{part}`", at.text));
                diagnostics
                    .push(error.with_hint("correct it, or leave it blank").of_kind("conflicting rows"));
            }
            Some((whole, at)) if count > 0 && rates != Some(Rates::OfMode) && whole != first => {
                let error = at.error(format!(
                    "`{}` contradicts `{}` in row {}, for the only mode of `{part}`",
                    at.text, cell.text, cell.row
                ));
                diagnostics
                    .push(error.with_hint("name a mode in each row of the part").of_kind("conflicting rows"));
            }
            _ => {}
        }
        Some((total, cell))
    }
}

const TWO_MODES: &str = "if they are two modes or two parts, give them two names";

/// The reading of the open parts with which a total of the table is right, if only one is.
fn by_totals(entries: &[Entry<'_>], parts: &[Part<'_>], header: &Header) -> Option<Rates> {
    if !parts.iter().any(Part::is_open) || entries.iter().all(|entry| entry.line.kind == LineKind::Part) {
        return None;
    }
    let right_totals = |reading| {
        let mut rates: Vec<Option<f64>> = entries.iter().map(|it| Some(it.rate()?.0.to_f64())).collect();
        let mut is_part: Vec<bool> = entries.iter().map(|it| it.line.kind == LineKind::Part).collect();
        for part in parts {
            part.rows.iter().for_each(|&index| (rates[index], is_part[index]) = (None, true));
            let total = part.total(Some(reading), true, &mut Diagnostics::new());
            rates[part.rows[0]] = total.map(|(fit, _)| fit.to_f64());
        }
        let (mut all, mut section, mut last, mut totals) =
            (Sum::default(), Sum::default(), Sum::default(), Vec::new());
        for (index, entry) in entries.iter().enumerate() {
            if !is_part[index] {
                totals.extend(sums::stated(entry, header).map(|total| (total, [all, section, last])));
                section = Sum::default();
            } else if let Some(fit) = rates[index] {
                last = Sum::default();
                [&mut all, &mut section, &mut last].into_iter().for_each(|sum| sum.add_rate(fit, entry));
            }
        }
        totals.iter().filter(|(total, sums)| sums.iter().chain([&all]).any(|sum| sum.is(*total, 1))).count()
    };
    match right_totals(Rates::OfMode).cmp(&right_totals(Rates::OfPart)) {
        Ordering::Greater => Some(Rates::OfMode),
        Ordering::Less => Some(Rates::OfPart),
        Ordering::Equal => None,
    }
}

/// Leaves each part's whole rate in its first row, and none in the others.
pub(super) fn add_up(
    entries: &mut [Entry<'_>],
    header: &Header,
    model: Option<&Targets<'_>>,
    diagnostics: &mut Diagnostics,
) {
    let mut by_key: IndexMap<String, Vec<usize>, FxBuildHasher> = IndexMap::default();
    for (index, entry) in entries.iter().enumerate() {
        if entry.line.kind == LineKind::Part
            || (entry.line.kind == LineKind::PartOrTotal && entry.line.mode.is_some())
        {
            let key = &entry.key().text;
            by_key
                .entry(model.map_or_else(|| folded(key), |model| model.identity(key)))
                .or_default()
                .push(index);
        }
    }
    let with_modes =
        by_key.values().filter(|rows| rows.iter().any(|&index| entries[index].line.mode.is_some()));
    let parts: Vec<Part<'_>> = with_modes.map(|rows| Part::new(rows, entries, diagnostics)).collect();
    for entry in entries.iter().filter(|entry| entry.line.mode.is_none() && entry.line.kind == LineKind::Part)
    {
        if let Some((_, cell)) = entry.ratio.as_ref().filter(|(ratio, _)| *ratio != 1) {
            let warning =
                cell.warning(format!("`{}` is in a row that names no mode, and is not applied", cell.text));
            diagnostics.push(warning.with_hint("name the mode").of_kind("ratios of modes"));
        }
    }
    // Where a part's own numbers leave it open, a total decides, or the heading, or the other parts.
    let shown: Vec<Rates> = parts.iter().filter_map(Part::evidence).collect();
    let by_totals = by_totals(entries, &parts, header);
    let usual = match header.column(RATE).map_or(Basis::Unsaid, |column| column.meaning.basis) {
        Basis::Mode => Some(Rates::OfMode),
        _ if !shown.is_empty() && shown.iter().all(|it| *it == shown[0]) => Some(shown[0]),
        Basis::Part | Basis::Base if parts.iter().all(Part::has_one_rate) => Some(Rates::OfPart),
        _ => None,
    };
    let is_exact = [RATE, Role::Ratio]
        .iter()
        .any(|&role| header.column(role).is_some_and(|it| it.heading.text == role.name()));
    let has_own_rates = parts.iter().any(|part| !part.has_one_rate());
    for part in &parts {
        let usual = by_totals.filter(|_| part.is_open()).or(usual);
        let total = part.total(usual, has_own_rates, diagnostics);
        let may_be_halved =
            usual.is_none() && !is_exact && part.is_open() && part.modes.iter().all(|it| it.ratio.is_some());
        if let Some((_, cell)) = total.as_ref().filter(|_| may_be_halved) {
            let warning = cell.warning(format!(
                "`{}` is read as the rate of all of `{}`, though each of its modes may have that rate",
                cell.text, part.key.text
            ));
            let fix = "say which in the heading, like `Part FIT` or `Mode FIT`";
            diagnostics.push(warning.with_hint(fix).of_kind("rates of modes"));
        }
        let is_undivided = part.rows.iter().any(|&index| entries[index].is_undivided);
        for &index in &part.rows {
            entries[index].set_rate(None);
            entries[index].line.kind = LineKind::Part;
        }
        entries[part.rows[0]].set_rate(total);
        entries[part.rows[0]].is_undivided = is_undivided;
    }
}

//! What a heading means.

use depm_source::Span;

use super::rate_heading::{self, Basis, Doubt};
use super::role::{RATE, Role};
use super::unit::{Unit, is_among, squashed};
use crate::attributes::{self, FAILURE_RATE, FREQUENCY, GROUP, IGNORE, REQUIRED, SAME_AS};
use crate::names::folded;
use crate::schema::Spec;
use crate::value::ValueKind;

const LONGEST_HEADING: usize = 200;

const QUALIFIERS: [&str; 5] = ["predicted", "estimated", "calculated", "assumed", "specified"];
const UNITS: [&str; 9] =
    ["unit", "units", "rateunit", "failurerateunit", "mtbfunit", "mttfunit", "uom", "einheit", "unité"];
const MEAN_TIME: [&str; 4] = ["mtbf", "mttf", "meantimebetweenfailures", "meantimetofailure"];

/// The usual headings of the columns that a table once could not have. Of two, the earlier one is read.
const FURTHER: [(Role, &str); 7] = [
    (
        Role::Quantity,
        "quantity qty qnty qte qté quantité count partcount multiplicity numberofunits noofunits numberofparts \
        noofparts numberofitems noofitems numberinstalled installed instances pcs pieces totalquantity totalqty \
        quantityn qtyn anzahl menge stückzahl cantidad anz stück stueck stk stck quantità quantidade aantal antal counted",
    ),
    (
        Role::Mode,
        "failuremode failuremodes potentialfailuremode potentialfailuremodes componentfailuremode faultmode failmode \
        failuremodedescription failuremodename modeoffailure failuretype ausfallart fehlerart fehlermodus \
        modededéfaillance mode modes fm fault failure",
    ),
    (
        Role::Ratio,
        "moderatio failuremoderatio failuremoderatioα moderatioα failuremoderatioalpha failuremodedistribution \
        modedistribution failuredistribution failureratedistribution fmdistribution fmd fmr failuremodefraction \
        modefraction failuremodeshare modeshare modeprobability failuremodeprobability modepercentage \
        failuremodepercentage offailurerate distribution dist ratio α alpha fraction share percentage percent \
        proportion apportionment split anteil verteilung",
    ),
    (
        Role::Value(&REQUIRED.spec),
        "numberrequired norequired unitsrequired requiredunits minrequired minimumrequired requiredk krequired \
        needed unitsneeded numberneeded kofn koutofn koon k/n mofn moutofn moon m/n voting vote redundancy \
        redundancyscheme",
    ),
    (
        Role::Value(&GROUP.spec),
        "redundancygroup redundantgroup redgroup votinggroup redundanzgruppe group groupname gruppe",
    ),
    (Role::Value(&SAME_AS.spec), "sameas samepartas sameitemas aliasof"),
    (Role::Value(&IGNORE.spec), "ignore ignored exclude excluded omit skip leaveout dnp donotpopulate"),
];

/// How other headings of a quantity start.
const COUNTS: [&str; 5] = ["qty", "quantity", "totalqty", "totalquantity", "anzahlpro"];
/// What follows `Number`, `No.` or `#` in a heading of a quantity, with or without `of`.
const COUNTED: [&str; 14] = [
    "fitted",
    "installed",
    "used",
    "inuse",
    "onboard",
    "per",
    "units",
    "parts",
    "items",
    "components",
    "devices",
    "pieces",
    "pcs",
    "instances",
];

fn is_count(text: &str) -> bool {
    let number = ["number", "num", "no", "nr", "nb", "n°", "#"];
    let mut rests = number.iter().filter_map(|it| text.trim_start_matches("total").strip_prefix(it));
    COUNTS.iter().any(|it| text.starts_with(it))
        || rests.any(|rest| {
            rest == "off" || COUNTED.iter().any(|it| rest.trim_start_matches("of").starts_with(it))
        })
}

/// What would change a result, and is not read.
const UNSUPPORTED: &str = "active activeunits standby spares coverage diagnosticcoverage dc dutycycle duty \
    dormantfactor dormancyfactor offin weibullscale weibullshape scale shape η eta characteristiclife \
    failureprobability probabilityoffailure pfd repairtime meantimetorepair mttr mdt repairrate transientrate \
    transientratefit recoverytime errorfactor";

/// A line of an analysis file's `[columns]`.
#[derive(Clone, Debug)]
pub struct Heading {
    /// The column's exact name, such as `part`.
    pub column: String,
    pub column_span: Span,
    /// What the table calls it.
    pub heading: String,
    pub heading_span: Span,
}

/// How a heading is known, the weakest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Known {
    /// By a spelling that release 0.1 skipped, with its rank.
    Loosely(std::cmp::Reverse<usize>),
    Usually,
    Exactly,
    /// From `[columns]`.
    Named,
}

#[derive(Clone)]
pub(super) struct Meaning {
    pub role: Role,
    pub known: Known,
    pub unit: Option<Unit>,
    pub basis: Basis,
}

impl Heading {
    pub(super) fn is(&self, heading: &str) -> bool {
        let text = squashed(heading);
        if text.is_empty() { heading == self.heading } else { text == squashed(&self.heading) }
    }
}

impl Meaning {
    pub(super) fn loose(role: Role, rank: usize) -> Self {
        Self { role, known: Known::Loosely(std::cmp::Reverse(rank)), unit: None, basis: Basis::Unsaid }
    }

    pub(super) fn is_loose(&self) -> bool {
        self.known < Known::Usually
    }

    /// Whether release 0.1 read a value from such a column.
    pub(super) fn was_read(&self) -> bool {
        !self.is_loose() && attributes::in_parts_table().any(|it| self.role == Role::Value(it))
    }

    /// Of any column but that of the parts, unless `[columns]` names it.
    pub(super) fn of(heading: &str, named: &[Heading]) -> Option<Self> {
        if heading.len() > LONGEST_HEADING {
            return None;
        }
        let found = Self::unaided(heading);
        let Some(line) = named.iter().find(|line| line.is(heading)) else { return found };
        let role = Role::all().find(|role| role.name() == line.column)?;
        let mut meaning = found.filter(|it| it.role == role).unwrap_or_else(|| {
            let kind = role.attribute().map_or(ValueKind::Share, |it| it.kind);
            let mut endings = heading.match_indices([' ', '(', '[', '_']).map(|(at, _)| &heading[at..]);
            let unit = endings.find_map(|it| Unit::parse_for(kind, &squashed(it), it));
            match rate_heading::parse(heading).filter(|_| role == RATE) {
                Some(rate) => Self { unit: rate.unit, basis: rate.basis, ..Self::loose(role, 0) },
                None => Self { unit, ..Self::loose(role, 0) },
            }
        });
        meaning.known = Known::Named;
        Some(meaning)
    }

    fn unaided(heading: &str) -> Option<Self> {
        let text = squashed(heading);
        let usual = |role, unit| Self { known: Known::Usually, unit, ..Self::loose(role, 0) };
        let bare = text.trim_end_matches("in%").trim_matches(['%', '?']);
        let further = || {
            let has = |words: &[&str]| words.iter().any(|word| bare.contains(word));
            let is_listed = |text| FURTHER.iter().any(|(_, headings)| is_among(text, headings));
            let bare = match bare {
                "" if text == "%" => "percent",
                "failuremode" | "mode" | "fm" | "failurerate" if text.contains('%') => "moderatio",
                _ if is_listed(bare) || rate_heading::parse(heading).is_some() => bare,
                _ if has(&["mode"])
                    && has(&["ratio", "distribution", "fraction", "share", "percent"])
                    && !has(&["operation", "duration"]) =>
                {
                    "moderatio"
                }
                _ if bare.ends_with("failuremode") || bare.ends_with("failuremodes") => "fm",
                _ if is_count(bare)
                    && !has(&[
                        "req", "need", "spare", "min", "max", "stock", "order", "active", "fail", "test",
                    ]) =>
                {
                    "counted"
                }
                _ => bare,
            };
            FURTHER.iter().find_map(|&(role, headings)| {
                Some(Self::loose(role, headings.split_ascii_whitespace().position(|it| it == bare)?))
            })
        };
        let rate = || {
            let rate =
                rate_heading::parse(heading).filter(|it| matches!(it.doubt, None | Some(Doubt::Word(_))))?;
            Some(Self { unit: rate.unit, basis: rate.basis, ..Self::loose(RATE, 0) })
        };
        let mut meaning = (attribute_of(heading)
            .map(|(attribute, unit)| usual(Role::Value(attribute), unit)))
        .or_else(|| UNITS.contains(&text.as_str()).then(|| usual(Role::Units, None)))
        .or_else(further)
        .or_else(rate)?;
        if heading == meaning.role.name() {
            meaning.known = Known::Exactly;
        }
        Some(meaning)
    }
}

/// The attributes that go by their headings alone. The failure rate is also known by its units, and as a mean time.
pub(super) fn besides_the_rate() -> impl Iterator<Item = &'static Spec> {
    attributes::in_parts_table().filter(|&attribute| *attribute != *FAILURE_RATE)
}

/// The attribute of a heading and its unit, if all of the heading is understood.
fn attribute_of(heading: &str) -> Option<(&'static Spec, Option<Unit>)> {
    let text = squashed(heading);
    let text = QUALIFIERS.iter().find_map(|word| text.strip_prefix(word)).unwrap_or(&text);
    let unit_after = |kind, stems: &[&str]| {
        stems.iter().find_map(|stem| match text.strip_prefix(stem)? {
            "" => Some(None),
            // `MTTFd` counts dangerous failures, not days, and `MTBFs` is a plural.
            "d" | "s" | "a" if folded(heading).contains(text) => None,
            unit => Unit::parse_for(kind, unit, heading).map(Some),
        })
    };
    let after = |stems: &[&str]| unit_after(ValueKind::Rate, stems);
    let rate = &FAILURE_RATE.spec;
    // The unit may also be said twice: `FIT (1e-9/h)`.
    let fit = after(&["fitrate", "fitvalue", "fit", "failureratefit"])
        .filter(|unit| unit.as_ref().is_none_or(|it| *it == Unit::Rate(1.into())));
    if fit.is_some() {
        return Some((rate, Some(Unit::Rate(1.into()))));
    }
    if let Some(unit @ (None | Some(Unit::Time(_)))) = after(&MEAN_TIME) {
        return Some((rate, unit.or(Some(Unit::Time(1.into())))));
    }
    match after(rate.headings).or_else(|| after(&["rate", "fr", "f", ""])) {
        Some(unit @ Some(Unit::Rate(_))) => return Some((rate, unit)),
        Some(unit @ Some(Unit::Hertz(_))) if after(rate.headings).is_none() => {
            return Some((&FREQUENCY, unit));
        }
        Some(None) if text.chars().count() > 2 || text == "λ" => return Some((rate, None)),
        _ => {}
    }
    besides_the_rate().find_map(|attribute| {
        match (attribute.kind, unit_after(attribute.kind, attribute.headings)?) {
            (_, unit @ None)
            | (ValueKind::Rate, unit @ Some(Unit::Rate(_)))
            | (ValueKind::Frequency, unit @ Some(Unit::Hertz(_)))
            | (ValueKind::Duration, unit @ Some(Unit::Time(_)))
            | (ValueKind::Share, unit @ Some(Unit::Percent)) => Some((attribute, unit)),
            _ => None,
        }
    })
}

pub(super) fn is_unsupported(heading: &str) -> bool {
    let name = heading.split(['(', '[']).next().unwrap_or_default();
    let text = squashed(name);
    let words = || name.split([' ', '_']).map(squashed);
    is_among(text.trim_matches('%'), UNSUPPORTED)
        || words().any(|word| is_among(&word, "mttr weibull duty coverage η"))
        || ["repairtime", "recoverytime"].iter().any(|it| text.starts_with(it))
}

/// Whether a heading has one of these in it, or is a slip for one.
pub(super) fn resembles(heading: &str, stems: &[&str]) -> bool {
    let text = squashed(heading);
    // One letter turns any short word into another.
    let near = stems.iter().filter(|stem| {
        text.len() > 5 || (text.len() > 2 && stem.get(..1) == text.get(..1) && stem.is_ascii())
    });
    stems.iter().any(|stem| text.contains(stem)) || depm_source::closest(&text, near).is_some()
}

pub(super) fn resembles_a_rate(heading: &str) -> bool {
    [FAILURE_RATE.headings, &MEAN_TIME, &["failureratefit"]].iter().any(|stems| resembles(heading, stems))
}

pub(super) const RATE_HEADINGS: &str = "head the rates `failure_rate_fit`, `failure rate (1/h)`, `failure rate (per million hours)` or `MTBF (h)`";

//! The attribute table: every value that a part, port, flow or failure can have.
//!
//! The readers, the parts table, `inspect`, `convert` and the report all go by it. To add an attribute, add
//! it to profiles/UDP.profile.uml, give it a row here, and name that row at the end of [`ALL`].

use depm_num::Duration;
use rug::Rational;

use crate::schema::{Attribute, Effect, Owner, Range, Shown, Spec, Stereotype};
use crate::value::ValueKind;

pub static COMPONENT: Stereotype = Stereotype {
    name: "Component",
    specials: &["Sensor", "MCU", "PowerSystem", "GPS", "Actuator", "Memory", "Communication"],
    owners: &[Owner::Block, Owner::Part],
};
pub static REDUNDANCY: Stereotype = Stereotype { name: "Redundancy", specials: &[], owners: &[Owner::Port] };
pub static FLOW: Stereotype = Stereotype { name: "Flow", specials: &[], owners: &[Owner::Flow] };
pub static FAILURE: Stereotype = Stereotype { name: "Failure", specials: &[], owners: &[Owner::Failure] };

pub static STEREOTYPES: &[&Stereotype] = &[&COMPONENT, &REDUNDANCY, &FLOW, &FAILURE];

/// In the order of their columns.
pub static ALL: &[&Spec] = &[
    &FAILURE_RATE.spec,
    &FREQUENCY.spec,
    &CLASS.spec,
    &COMMON_CAUSE_GROUP.spec,
    &BETA.spec,
    &REQUIRED.spec,
    &MAX_PROBABILITY.spec,
    &MISSION_TIME.spec,
];

/// The attributes that `owner` can have.
pub fn on(owner: Owner) -> impl Iterator<Item = &'static Spec> + Clone {
    ALL.iter().copied().filter(move |spec| spec.is_on(owner))
}

/// The attributes that a parts table can give.
pub fn in_parts_table() -> impl Iterator<Item = &'static Spec> + Clone {
    ALL.iter().copied().filter(|spec| spec.is_on(Owner::Part) || spec.is_on(Owner::Port))
}

pub static FAILURE_RATE: Attribute<Rational> = Attribute::new(Spec {
    tag: "failureRate",
    stereotypes: &[&COMPONENT],
    implied: None,
    kind: ValueKind::Rate,
    range: Range::AtLeast(0),
    effect: Effect::UnlessZero,
    column: "failure_rate_fit",
    headings: &[
        "failurerateλ",
        "failureratelambda",
        "failurerates",
        "failurerate",
        "failrate",
        "faultrate",
        "hazardrate",
        "ausfallrate",
        "tauxdedéfaillance",
        "lambda",
        "λ",
        "fitrate",
    ],
    label: "Rate (FIT)",
    short: "rate",
    shown: Shown::Always,
    subject: "the failure rate",
    fix: "give failures per 10^9 hours (FIT), 0 or more",
});

/// In a finished system a part's is positive, and an analog part has none.
pub static FREQUENCY: Attribute<Rational> = Attribute::new(Spec {
    tag: "updateFrequency",
    stereotypes: &[&COMPONENT, &FLOW],
    implied: None,
    kind: ValueKind::Frequency,
    range: Range::AtLeast(0),
    effect: Effect::UnlessZero,
    column: "frequency_hz",
    headings: &[
        "updatefrequency",
        "frequency",
        "frequenz",
        "fréquence",
        "freq",
        "updaterate",
        "samplerate",
        "samplingrate",
    ],
    label: "Frequency (Hz)",
    short: "frequency",
    shown: Shown::Always,
    subject: "the frequency",
    fix: "give it in Hz, or 0 for an analog part",
});

pub static CLASS: Attribute<String> = Attribute::new(Spec {
    tag: "componentClass",
    stereotypes: &[&COMPONENT],
    implied: None,
    kind: ValueKind::Name,
    range: Range::Any,
    effect: Effect::Never,
    column: "class",
    headings: &["class", "componentclass", "partclass"],
    label: "Class",
    short: "class",
    shown: Shown::Always,
    subject: "the class",
    fix: "give a name",
});

pub static COMMON_CAUSE_GROUP: Attribute<String> = Attribute::new(Spec {
    tag: "commonCauseGroup",
    stereotypes: &[&COMPONENT],
    implied: None,
    kind: ValueKind::Name,
    range: Range::Any,
    effect: Effect::Always,
    column: "common_cause_group",
    headings: &["commoncausegroup", "commoncause", "ccfgroup", "ccgroup", "ccg", "ccf"],
    label: "Common cause",
    short: "group",
    shown: Shown::Always,
    subject: "the group",
    fix: "give a name",
});

/// In a finished system every part of a common-cause group has the same one, and no other part has any.
pub static BETA: Attribute<Rational> = Attribute::new(Spec {
    tag: "beta",
    stereotypes: &[&COMPONENT],
    implied: None,
    kind: ValueKind::Share,
    range: Range::Between(0, 1),
    effect: Effect::UnlessZero,
    column: "beta",
    headings: &["betafactor", "βfactor", "ccfbeta", "beta", "β"],
    label: "Beta",
    short: "beta",
    shown: Shown::Always,
    subject: "beta",
    fix: "write 5 % as 0.05",
});

/// A port is ok while this many of its channels are. In a finished system it has at least so many.
pub static REQUIRED: Attribute<usize> = Attribute::new(Spec {
    tag: "required",
    stereotypes: &[&REDUNDANCY],
    implied: Some("1"),
    kind: ValueKind::Count,
    range: Range::AtLeast(1),
    effect: Effect::Always,
    column: "required",
    headings: &["required", "requiredchannels", "channelsrequired"],
    label: "Required",
    short: "required",
    shown: Shown::Always,
    subject: "`required` =",
    fix: "give the number of channels that must be ok",
});

pub static MAX_PROBABILITY: Attribute<Rational> = Attribute::new(Spec {
    tag: "maxProbability",
    stereotypes: &[&FAILURE],
    implied: None,
    kind: ValueKind::Share,
    range: Range::Between(0, 1),
    effect: Effect::Always,
    column: "max_probability",
    headings: &[],
    label: "At most",
    short: "limit",
    shown: Shown::Always,
    subject: "the probability",
    fix: "give the most that is allowed, such as 1e-9",
});

pub static MISSION_TIME: Attribute<Duration> = Attribute::new(Spec {
    tag: "missionTime",
    stereotypes: &[&FAILURE],
    implied: None,
    kind: ValueKind::Duration,
    range: Range::AtLeast(0),
    effect: Effect::Always,
    column: "mission_time",
    headings: &[],
    label: "Mission time",
    short: "mission",
    shown: Shown::Always,
    subject: "the mission time",
    fix: "give a duration such as 5h",
});

/// A row for what the profile has no tag for, and so is said only beside a model.
const fn beside(
    column: &'static str,
    kind: ValueKind,
    range: Range,
    headings: &'static [&'static str],
    fix: &'static str,
) -> Spec {
    Spec {
        tag: column,
        stereotypes: &[],
        implied: None,
        kind,
        range,
        effect: Effect::Always,
        column,
        headings,
        label: column,
        short: column,
        shown: Shown::WhereGiven,
        subject: column,
        fix,
    }
}

/// The parts of one assembly that name it stand in for each other, if one of them has [`REQUIRED`].
pub static GROUP: Attribute<String> = Attribute::new(beside(
    "group",
    ValueKind::Name,
    Range::Any,
    &["group", "redundancygroup"],
    "give a name",
));

/// The 4 of `3 of 4` under [`REQUIRED`], which has to be the number of members or channels.
pub static OUT_OF: Attribute<usize> =
    Attribute::new(beside("out_of", ValueKind::Count, Range::AtLeast(1), &[], "write it like 3 of 4"));

/// The path of the one physical item that a part also stands for.
pub static SAME_AS: Attribute<String> =
    Attribute::new(beside("same_as", ValueKind::Name, Range::Any, &["sameas"], "give the path of a part"));

/// `yes` leaves a part out, with all within it.
pub static IGNORE: Attribute<String> = Attribute::new(beside(
    "ignore",
    ValueKind::Name,
    Range::OneOf(&["yes", "no"]),
    &["ignore"],
    "write yes or no",
));

/// Only an analysis file gives it.
pub static SEVERITY: Attribute<String> = Attribute::new(Spec {
    label: "Severity",
    subject: "the severity",
    ..beside(
        "severity",
        ValueKind::Name,
        Range::OneOf(&["catastrophic", "critical", "hazardous", "major", "minor"]),
        &[],
        "choose one of these words",
    )
});

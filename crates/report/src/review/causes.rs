//! Which faults cause the failures: importance, cut sets and the effects of single faults.

use std::collections::BTreeMap;

use depm_analysis::{CutSets, Finding, Review};
use depm_render::{Column, Section, Table, Tone};
use depm_source::Diagnostics;

use super::writer::{NOTHING_STUDIED, Writer, left_out, or_explain, reason};
use crate::words::{counted, heading, listed};
use crate::{cut_sets, importance};

const MEASURES: [(&str, &str); 5] = [
    ("Birnbaum", "The failure's probability with the part failed, less that with the part perfect."),
    ("Criticality", "Birnbaum times the part's own probability, over the failure's."),
    ("Fussell-Vesely", "The share of the failure's probability that a perfect part would remove."),
    ("RAW", "Risk achievement worth: the factor by which the probability rises with the part failed."),
    (
        "RRW",
        "Risk reduction worth: the factor by which it falls with the part perfect; inf if it falls to 0.",
    ),
];
/// The counts of more orders than this are a table, not a sentence.
const MOST_ORDERS_IN_WORDS: usize = 6;

impl Writer<'_> {
    pub(super) fn importance(&mut self) {
        let section = self.page.section("Importance");
        if !applies(section, self.review) {
            return;
        }
        section.facts(MEASURES);
        for (Finding { case, .. }, details) in self.review.studied() {
            section.subheading(heading(case));
            let name = &case.failure.name;
            let found = &details.importance;
            let Some(found) =
                or_explain(found, &format!("importance for `{name}`"), section, &mut self.notes)
            else {
                continue;
            };
            let (idle, rows): (Vec<_>, Vec<_>) = found.iter().partition(|(_, it)| it.birnbaum.is_zero());
            if rows.is_empty() {
                section.paragraph("No single part changes the probability.");
                continue;
            }
            let caption = format!("Importance for {name}, the most critical first.");
            section.table_of_names(&caption, importance::table(rows, &mut self.printer));
            if !idle.is_empty() {
                let names: Vec<&String> = idle.into_iter().map(|(name, _)| name).collect();
                section.paragraph(format!("Of no importance for {name}: {}.", listed(&names, 30)));
            }
        }
    }

    pub(super) fn cut_sets(&mut self) {
        let section = self.page.section("Cut sets");
        if !applies(section, self.review) {
            return;
        }
        section.paragraph(
            "A minimal cut set is a set of faults that together cause the failure, and of which none can be spared. \
             Its order is their number. Cut sets overlap, so their probabilities do not add up to the failure's."
        );
        for (Finding { case, .. }, details) in self.review.studied() {
            section.subheading(heading(case));
            let name = &case.failure.name;
            let found = &details.cut_sets;
            let Some(found) =
                or_explain(found, &format!("the cut sets of `{name}`"), section, &mut self.notes)
            else {
                continue;
            };
            section.paragraph(census(found));
            if !found.likeliest.is_empty() {
                section.table(
                    format!("The likeliest minimal cut sets of {name}."),
                    cut_sets::table(found, &mut self.printer),
                );
            }
            if found.count_by_order.len() > MOST_ORDERS_IN_WORDS {
                section.table(
                    format!("The minimal cut sets of {name}, counted by order."),
                    cut_sets::count_table(found),
                );
            }
        }
    }

    pub(super) fn effects(&mut self) {
        let findings = &self.review.findings;
        let section = self.page.section("Failure effects");
        let mut effects: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        let mut undetermined = 0;
        for finding in findings {
            match &finding.single_points {
                Ok(parts) => {
                    parts.iter().for_each(|part| effects.entry(part).or_default().push(finding.name()))
                }
                Err(errors) => {
                    undetermined += 1;
                    section.note(
                        Tone::Plain,
                        format!("Not determined for {}. {}.", finding.name(), reason(errors)),
                    );
                    let what = format!("the single points of failure of `{}`", finding.name());
                    self.notes.extend(errors.reached_limit().then(|| left_out(&what, errors)));
                }
            }
        }
        if undetermined == findings.len() {
            return;
        }
        let which = if undetermined == 0 { "the failures" } else { "the other failures" };
        if effects.is_empty() {
            section.paragraph(format!("No single fault causes any of {which}."));
            return;
        }

        let mut rows: Vec<(&str, &[&str])> = match self.review.model.design() {
            Some(design) => (design.mapping.sources.iter())
                .map(|source| {
                    (source.name.as_str(), effects.get(source.name.as_str()).map_or(&[][..], Vec::as_slice))
                })
                .collect(),
            None => effects.iter().map(|(part, failures)| (*part, failures.as_slice())).collect(),
        };
        rows.sort_by_key(|(_, failures)| std::cmp::Reverse(failures.len()));
        let mut table = Table::new(["Fault of", "Causes, with all else working"].map(Column::text));
        for (part, failures) in rows {
            table.push([
                part.to_owned(),
                if failures.is_empty() { format!("none of {which}") } else { failures.join(", ") },
            ]);
        }
        section.paragraph(format!(
            "{} can cause at least one of {which} alone.",
            counted(effects.len(), "fault")
        ));
        section.table_of_names("What each fault causes alone, the widest effects first.", table);
    }
}

/// Whether any of the failures may have a fault tree. If none has, the section says so once.
fn applies(section: &mut Section, review: &Review<'_>) -> bool {
    let may_have_tree = review
        .studied()
        .any(|(it, _)| it.single_points.as_ref().err().is_none_or(Diagnostics::reached_limit));
    if review.studied().next().is_none() {
        section.paragraph(NOTHING_STUDIED);
    } else if !may_have_tree {
        let text = "This does not apply: it needs a fault tree, which only permanent faults in a fixed schedule give. \
            See Failure effects.";
        section.note(Tone::Plain, text);
    }
    may_have_tree
}

fn census(found: &CutSets) -> String {
    let total = found.count();
    let by_order: Vec<String> =
        found.count_by_order.iter().map(|(order, count)| format!("{count} of order {order}")).collect();
    match by_order.len() {
        0 => "There is no cut set: the parts that can fail cannot cause this failure.".to_owned(),
        1..=MOST_ORDERS_IN_WORDS => format!("Minimal cut sets: {total} in all; {}.", by_order.join(", ")),
        _ => format!("Minimal cut sets: {total} in all."),
    }
}

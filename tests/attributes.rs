//! The attribute table: that it agrees with the profile, and that each row is read, checked, shown and written.
//!
//! The tests loop over the table, so a new row needs no new test.

use std::collections::BTreeSet;
use std::path::Path;

use depm_source::xml::{Document, Element};
use depm_source::{Diagnostics, Source};
use depm_system::attributes::{self, ALL, FREQUENCY, REQUIRED, STEREOTYPES};
use depm_system::{Owner, Range, Shown, Spec, ValueKind};
use serde_json::Value;

use crate::support::{REPOSITORY, Run, depm_in, scratch};

/// Some hints list tags or columns. Their snapshots pin the usual ones, so that a new row changes none.
pub(crate) fn with_usual_attributes(messages: &str) -> String {
    let further = ALL.iter().filter(|attribute| attribute.shown == Shown::WhereGiven);
    let items = further.flat_map(|it| [format!(", {}", it.tag), format!(", `{}`", it.column)]);
    items.fold(messages.to_owned(), |text, item| text.replace(&item, ""))
}

/// A line for each stereotype, each metaclass that it extends and each of its tags.
fn table_as_profile() -> BTreeSet<String> {
    let mut lines = BTreeSet::new();
    for stereotype in STEREOTYPES {
        let name = stereotype.name;
        lines.extend(stereotype.specials.iter().map(|special| format!("{special} is a {name}")));
        let metaclasses = stereotype.owners.iter().flat_map(|owner| match owner {
            Owner::Block => &["Class"][..],
            Owner::Part => &["Property"],
            Owner::Port => &["Port"],
            Owner::Flow => &["InformationFlow", "Connector"],
            Owner::Failure => &["Constraint"],
        });
        lines.extend(metaclasses.map(|metaclass| format!("{name}.base_{metaclass}: Class")));
    }
    for attribute in ALL {
        let kind = match attribute.kind {
            ValueKind::Count => "Integer",
            ValueKind::Duration | ValueKind::Name => "String",
            ValueKind::Rate | ValueKind::Frequency | ValueKind::Share | ValueKind::Number => "Real",
        };
        lines.extend(attribute.stereotypes.iter().map(|it| format!("{}.{}: {kind}", it.name, attribute.tag)));
    }
    lines
}

#[test]
fn the_table_and_the_profile_agree() {
    fn text<'a>(element: Element<'a>, name: &str) -> &'a str {
        element.attribute(name).map_or("", |it| it.value())
    }
    fn children<'a>(element: Element<'a>, name: &'a str) -> impl Iterator<Item = Element<'a>> {
        element.children().filter(move |it| it.name() == name)
    }
    let last_word = |reference: &str| reference.rsplit(['#', '/', '-']).next().unwrap().to_owned();
    let path = Path::new(REPOSITORY).join("profiles/UDP.profile.uml");
    let document = Document::parse(&Source::read(&path, &mut Diagnostics::new()).unwrap()).unwrap();
    let profile = document.root();

    // The profile says everything twice: in UML, and in the Ecore definitions from which Papyrus works, the newest first.
    let in_uml = profile.children().filter(|it| text(*it, "xmi:type") == "uml:Stereotype").collect();
    let newest = children(profile, "eAnnotations").flat_map(|it| children(it, "contents")).next().unwrap();
    let in_ecore: Vec<Element<'_>> = children(newest, "eClassifiers").collect();
    for (stereotypes, feature, kind) in
        [(in_uml, "ownedAttribute", "type"), (in_ecore, "eStructuralFeatures", "eType")]
    {
        let mut lines = BTreeSet::new();
        for stereotype in stereotypes {
            let name = text(stereotype, "name");
            let generals = children(stereotype, "generalization").map(|it| text(it, "general"));
            let generals = generals.chain(text(stereotype, "eSuperTypes").split_whitespace());
            lines.extend(generals.map(|general| format!("{name} is a {}", last_word(general))));
            for feature in children(stereotype, feature) {
                let tag = text(feature, "name");
                let kind = last_word(text(children(feature, kind).next().unwrap(), "href"));
                lines.insert(format!(
                    "{name}.{tag}: {}",
                    if tag.starts_with("base_") { "Class" } else { &kind }
                ));
                let default = children(feature, "defaultValue").map(|it| text(it, "value")).next();
                if let Some(implied) = ALL.iter().find(|it| it.tag == tag).and_then(|it| it.implied) {
                    assert_eq!(default.unwrap_or(text(feature, "defaultValueLiteral")), implied, "{tag}");
                }
            }
        }
        let table = table_as_profile();
        let differences: Vec<&String> = lines.symmetric_difference(&table).collect();
        assert!(
            differences.is_empty(),
            "in only one of the table and the profile's {feature}: {differences:?}"
        );
    }
}

#[test]
fn no_two_attributes_share_a_name() {
    let names: [fn(&Spec) -> &str; 4] = [|it| it.tag, |it| it.column, |it| it.label, |it| it.short];
    for name in names {
        assert_eq!(ALL.iter().map(|it| name(it)).collect::<BTreeSet<_>>().len(), ALL.len());
    }
}

/// The first, second or third of some values that are in range: as it is written and shown, and as JSON has it.
fn sample(attribute: &Spec, which: usize) -> (String, Value) {
    let least = match attribute.range {
        Range::OneOf(words) => {
            return (words[which % words.len()].to_owned(), words[which % words.len()].into());
        }
        Range::Any => 0,
        Range::AtLeast(bound) | Range::Above(bound) | Range::Between(bound, _) => bound as usize,
    };
    let text = match attribute.kind {
        ValueKind::Count => return ((least + which).to_string(), (least + which).into()),
        ValueKind::Duration => {
            return (format!("{least}.{}5 s", which + 1), format!("{least}.{}5", which + 1).into());
        }
        ValueKind::Name => ["alpha", "bravo", "charlie"][which].to_owned(),
        _ => format!("{least}.{}5", which + 1),
    };
    (text.clone(), text.into())
}

/// A value that is out of range, if there is any.
fn out_of_range(attribute: &Spec) -> Option<String> {
    let unit = if attribute.kind == ValueKind::Duration { " s" } else { "" };
    match attribute.range {
        Range::Any => None,
        Range::AtLeast(least) => Some(format!("{}{unit}", i64::from(least) - 1)),
        Range::Above(bound) => Some(format!("{bound}{unit}")),
        Range::Between(_, most) => Some(format!("{}{unit}", most + 1)),
        Range::OneOf(_) => Some("something else".to_owned()),
    }
}

/// The parts `a`, `b` and `c` of the block `Unit` all feed the port `out`. Each owner has one element with values.
fn model(value: impl Fn(&Spec, Owner) -> String) -> String {
    let mut applications = String::new();
    for stereotype in STEREOTYPES {
        for &owner in stereotype.owners {
            let base = match owner {
                Owner::Block => "base_Class='Unit'",
                Owner::Part => "base_Property='b'",
                Owner::Port => "base_Port='out'",
                Owner::Flow => "base_Connector='a-out'",
                Owner::Failure => "base_Constraint='Lost'",
            };
            let carried = ALL.iter().filter(|attribute| attribute.stereotypes.contains(stereotype));
            let tags: String = carried.map(|it| format!(" {}='{}'", it.tag, value(it, owner))).collect();
            applications += &format!("<UDP:{} {base}{tags}/>\n", stereotype.name);
        }
    }
    let parts = ["a", "b", "c"].map(|name| {
        format!(
            "<ownedAttribute xmi:id='{name}' name='{name}' type='Unit' aggregation='composite'/>
            <ownedConnector xmi:id='{name}-out'><end role='{name}'/><end role='out'/></ownedConnector>"
        )
    });
    format!(
        "<xmi:XMI><uml:Model>
        <packagedElement xmi:type='uml:Class' xmi:id='Top' name='Top'>
            <ownedPort xmi:id='out' name='out'/>{}
            <ownedRule xmi:id='Lost' name='Lost'><specification body='out = error'/></ownedRule>
        </packagedElement>
        <packagedElement xmi:type='uml:Class' xmi:id='Unit' name='Unit'/>
        </uml:Model>\n<Ports:FlowPort base_Port='out' direction='out'/>\n{applications}</xmi:XMI>",
        parts.concat()
    )
}

fn sound_model() -> String {
    model(|attribute, owner| sample(attribute, usize::from(owner == Owner::Part)).0)
}

/// A row for the part `c` and one for the port `out`.
fn table(heading: impl Fn(&Spec) -> String, value: impl Fn(&Spec) -> String) -> String {
    let row = |name: &str, cell: &dyn Fn(&Spec) -> String| {
        attributes::in_parts_table().fold(name.to_owned(), |row, it| row + "," + &cell(it)) + "\n"
    };
    let on = |owner, attribute: &Spec| if attribute.is_on(owner) { value(attribute) } else { String::new() };
    row("part", &heading) + &row("c", &|it| on(Owner::Part, it)) + &row("out", &|it| on(Owner::Port, it))
}

fn sound_table() -> String {
    table(|it| it.column.to_owned(), |it| sample(it, 2).0)
}

fn run(model: &str, table: &str, arguments: &[&str]) -> Run {
    let folder = scratch(&[("model.uml", model), ("parts.csv", table)]);
    let parts = if table.is_empty() { &[][..] } else { &["--parts", "parts.csv"] };
    depm_in(folder.path(), &[arguments, &["model.uml"], parts].concat())
}

/// The cells under a heading, in CSV or in the first table of a text that has the heading.
#[track_caller]
fn cells<'a>(text: &'a str, separator: char, heading: &str) -> Vec<&'a str> {
    let mut rows = text.lines().map(|line| line.split(separator).map(str::trim).collect::<Vec<_>>());
    let column = rows.find_map(|row| row.iter().position(|cell| *cell == heading)).expect(heading);
    rows.map_while(|row| row.get(column).copied()).filter(|cell| !cell.starts_with("--")).collect()
}

#[test]
fn each_attribute_of_a_part_comes_from_its_block_from_itself_or_from_a_table() {
    let (model, table) = (sound_model(), sound_table());
    let [json, csv, text] =
        ["json", "csv", "text"].map(|format| run(&model, &table, &["inspect", "--format", format]));
    let (json, written) = (json.json(), run(&model, &table, &["convert", "--to", "parts"]));
    let origins = ["block Unit", "part", "table row 2"];
    assert_eq!(cells(text.ok(), '|', "Values from"), origins);
    for attribute in attributes::on(Owner::Block) {
        let Spec { column, label, short, .. } = attribute;
        let samples = [0, 1, 2].map(|which| sample(attribute, which));
        for (index, (_, expected)) in samples.iter().enumerate() {
            let part = &json["parts"][index];
            assert_eq!(
                (&part[column], &part["origins"][column]),
                (expected, &origins[index].into()),
                "{column}"
            );
        }
        let expected = samples.map(|(text, _)| text);
        assert_eq!(cells(csv.ok(), ',', column), expected);
        assert_eq!(cells(csv.ok(), ',', &format!("origin_of_{short}")), origins);
        assert_eq!(cells(text.ok(), '|', label), expected);
        assert_eq!(cells(written.ok(), ',', column)[..3], expected);
    }
    assert_eq!(run(&model, written.ok(), &["convert", "--to", "parts"]).ok(), written.ok());
}

#[test]
fn each_other_attribute_is_read_and_shown() {
    let inspect = |table: &str| run(&sound_model(), table, &["inspect", "--format", "json"]).json();
    let (plain, overridden) = (inspect(""), inspect(&sound_table()));
    for attribute in attributes::on(Owner::Part).filter(|it| !it.is_on(Owner::Block)) {
        let found = [1, 2].map(|index| &overridden["parts"][index][attribute.column]);
        assert_eq!(found, [&sample(attribute, 1).1, &sample(attribute, 2).1], "{}", attribute.tag);
    }
    for attribute in attributes::on(Owner::Port) {
        let list = if *attribute == *REQUIRED { "redundancy" } else { "ports" };
        let found = [&plain, &overridden].map(|json| &json[list][0][attribute.column]);
        assert_eq!(found, [&sample(attribute, 0).1, &sample(attribute, 2).1], "{}", attribute.tag);
    }
    for attribute in attributes::on(Owner::Flow).filter(|&it| *it != *FREQUENCY) {
        assert_eq!(plain["channels"][0][attribute.column], sample(attribute, 0).1, "{}", attribute.tag);
    }
    for attribute in attributes::on(Owner::Failure) {
        assert_eq!(plain["failures"][0][attribute.column], sample(attribute, 0).1, "{}", attribute.tag);
    }
}

#[test]
fn each_heading_names_its_attribute() {
    let convert = |table: &str| run(&sound_model(), table, &["convert", "--to", "parts"]).ok().to_owned();
    let expected = convert(&sound_table());
    for index in 0..ALL.iter().map(|it| it.headings.len()).max().unwrap() {
        let heading = |it: &Spec| it.headings.get(index).unwrap_or(&it.column).to_string();
        let value = |it: &Spec| sample(it, 2).0 + if it.kind == ValueKind::Rate { " FIT" } else { "" };
        let table = table(heading, value);
        assert_eq!(convert(&table), expected, "{table}");
    }
}

#[test]
fn a_value_out_of_range_is_refused_where_it_stands() {
    for &attribute in ALL {
        let Some(wrong) = out_of_range(attribute) else { continue };
        let value = |other: &Spec, is_meant: bool| {
            if is_meant && other == attribute { wrong.clone() } else { sample(other, 0).0 }
        };
        for &owner in attribute.stereotypes.iter().flat_map(|stereotype| stereotype.owners) {
            let model = model(|other, on| value(other, on == owner));
            let start = format!(" {}='", attribute.tag);
            let before = &model[..model.find(&format!("{start}{wrong}'")).unwrap() + start.len()];
            let place =
                format!("model.uml:{}:{}", before.lines().count(), before.lines().last().unwrap().len() + 1);
            let run = run(&model, "", &["inspect"]);
            assert!(run.status == 2 && run.stderr.contains(&place), "{place}: {}", run.stderr);
        }
        if let Some(index) = attributes::in_parts_table().position(|other| other == attribute) {
            let run =
                run(&sound_model(), &table(|it| it.column.to_owned(), |it| value(it, true)), &["inspect"]);
            let message = format!("column {}: {}", char::from(b'B' + index as u8), attribute.subject);
            assert!(run.status == 2 && run.stderr.contains(&message), "{message}: {}", run.stderr);
            assert!(run.stderr.contains(attribute.fix), "{}", run.stderr);
        }
    }
}

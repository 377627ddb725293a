//! Failures as fault trees in the Open-PSA Model Exchange Format.

use std::io;

use depm_analysis::{BasicEvent, Case, FaultTree};
use depm_faulttree::{EventId, Gate, Input};
use depm_lang::{Identifiers, Name};
use depm_model::ElementRef;
use indexmap::IndexMap;
use quick_xml::events::{BytesDecl, BytesText, Event};

use crate::words::without_controls;

type Writer = quick_xml::Writer<Vec<u8>>;

/// As many as a double holds, which is what readers of the format use.
pub(super) const DIGITS: u32 = 17;

#[derive(Default)]
struct Export<'a> {
    identifiers: Identifiers,
    /// A part has one event for each different horizon.
    events: IndexMap<(ElementRef, String), (Name, &'a BasicEvent)>,
}

pub(super) fn document(trees: &[FaultTree<'_>]) -> String {
    let mut writer = Writer::new_with_indent(Vec::new(), b' ', 2);
    Export::default().document(&mut writer, trees).expect("writing to memory succeeds");
    String::from_utf8_lossy(&writer.into_inner()).into_owned() + "\n"
}

impl<'a> Export<'a> {
    fn document(&mut self, writer: &mut Writer, trees: &'a [FaultTree<'_>]) -> io::Result<()> {
        writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
        let tops: Vec<Name> =
            trees.iter().map(|tree| self.identifiers.fresh(&tree.case.failure.name)).collect();
        parent(writer, "opsa-mef", None, |writer| {
            for (tree, top) in trees.iter().zip(&tops) {
                parent(writer, "define-fault-tree", Some(("name", top)), |writer| {
                    self.tree(writer, tree, top)
                })?;
            }
            parent(writer, "model-data", None, |writer| {
                self.events.values().try_for_each(|(name, event)| {
                    parent(writer, "define-basic-event", Some(("name", name)), |writer| {
                        label(writer, &event.name)?;
                        leaf(writer, "float", ("value", &event.probability.print(DIGITS).value))
                    })
                })
            })
        })
    }

    fn tree(&mut self, writer: &mut Writer, tree: &'a FaultTree<'_>, top: &str) -> io::Result<()> {
        let FaultTree { case: Case { failure, horizon, .. }, gates: tree, events } = tree;
        let name = |&id: &EventId| {
            let event = &events[id.index()];
            let fresh = || (self.identifiers.fresh(&event.name), event);
            (id, self.events.entry((event.element, horizon.to_string())).or_insert_with(fresh).0.clone())
        };
        let events: IndexMap<EventId, Name> = tree.events.iter().map(name).collect();
        let gates: Vec<Name> = (1..=tree.gates.len())
            .map(|number| self.identifiers.fresh(&format!("{top}_g{number}")))
            .collect();
        let house = self.identifiers.fresh(&format!("{top}_constant"));
        let reference = |writer: &mut Writer, input: Input| match input {
            Input::Constant(_) => leaf(writer, "house-event", ("name", &house)),
            Input::Event(event) => leaf(writer, "basic-event", ("name", &events[&event])),
            Input::Gate(gate) => leaf(writer, "gate", ("name", &gates[gate])),
        };
        parent(writer, "define-gate", Some(("name", top)), |writer| {
            label(writer, &format!("{} within {horizon}", failure.name))?;
            reference(writer, tree.top)
        })?;
        if let Input::Constant(value) = tree.top {
            let constant = |writer: &mut Writer| leaf(writer, "constant", ("value", &value.to_string()));
            parent(writer, "define-house-event", Some(("name", &house)), constant)?;
        }
        for (Gate { at_least, inputs }, name) in tree.gates.iter().zip(&gates).rev() {
            let count = at_least.to_string();
            let (connective, attribute) = match *at_least {
                1 => ("or", None),
                all if all == inputs.len() => ("and", None),
                _ => ("atleast", Some(("min", count.as_str()))),
            };
            parent(writer, "define-gate", Some(("name", name)), |writer| {
                parent(writer, connective, attribute, |writer| {
                    inputs.iter().try_for_each(|&it| reference(writer, it))
                })
            })?;
        }
        Ok(())
    }
}

fn parent(
    writer: &mut Writer,
    tag: &str,
    attribute: Option<(&str, &str)>,
    content: impl FnOnce(&mut Writer) -> io::Result<()>,
) -> io::Result<()> {
    writer.create_element(tag).with_attributes(attribute).write_inner_content(content).map(drop)
}

fn leaf(writer: &mut Writer, tag: &str, attribute: (&str, &str)) -> io::Result<()> {
    writer.create_element(tag).with_attribute(attribute).write_empty().map(drop)
}

fn label(writer: &mut Writer, text: &str) -> io::Result<()> {
    writer.create_element("label").write_text_content(BytesText::new(&without_controls(text))).map(drop)
}

//! Failures as fault trees in the Open-PSA Model Exchange Format.

use std::io;

use depm_faulttree::{Gate, Gates, Input};
use depm_lang::{Identifiers, Name};
use depm_model::{Failure, Place};
use depm_num::{Interval, precision_for};
use depm_solve::Horizon;
use depm_source::{Diagnostics, Result};
use quick_xml::events::{BytesDecl, BytesText, Event};

use crate::Analyst;
use crate::parts::Names;

type Writer = quick_xml::Writer<Vec<u8>>;

/// As many as a double holds, which is what readers of the format use.
const DIGITS: u32 = 17;

struct Tree<'a> {
    failure: &'a Failure,
    horizon: &'a Horizon,
    tree: Gates,
    events: Vec<(Place, Interval)>,
}

struct Export<'a> {
    names: Names<'a>,
    identifiers: Identifiers,
    /// A part has one event for each different horizon.
    events: indexmap::IndexMap<(Place, String), (Name, Interval)>,
}

impl Analyst<'_> {
    /// One fault tree for each failure, with the probability of each part's fault within its horizon.
    pub fn fault_trees(&self, failures: &[(&Failure, Horizon)], notes: &mut Diagnostics) -> Result<String> {
        let mut trees = Vec::new();
        for (failure, horizon) in failures {
            let structure = self.structure(failure, horizon, &[], notes)?;
            let tree =
                structure.tree.to_gates(structure.limits()).map_err(|error| structure.too_large(error))?;
            let events =
                structure.elements.iter().copied().zip(structure.probabilities(precision_for(DIGITS)));
            trees.push(Tree { failure, horizon, tree, events: events.collect() });
        }
        let mut export = Export {
            names: Names::of(self.model),
            identifiers: Identifiers::default(),
            events: Default::default(),
        };
        let mut writer = Writer::new_with_indent(Vec::new(), b' ', 2);
        export.document(&mut writer, &trees).expect("writing to memory succeeds");
        Ok(String::from_utf8_lossy(&writer.into_inner()).into_owned() + "\n")
    }
}

impl Export<'_> {
    fn document(&mut self, writer: &mut Writer, trees: &[Tree<'_>]) -> io::Result<()> {
        writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
        let tops: Vec<Name> = trees.iter().map(|tree| self.identifiers.fresh(&tree.failure.name)).collect();
        parent(writer, "opsa-mef", None, |writer| {
            for (tree, top) in trees.iter().zip(&tops) {
                parent(writer, "define-fault-tree", Some(("name", top)), |writer| {
                    self.tree(writer, tree, top)
                })?;
            }
            parent(writer, "model-data", None, |writer| {
                self.events.iter().try_for_each(|((place, _), (name, probability))| {
                    parent(writer, "define-basic-event", Some(("name", name)), |writer| {
                        label(writer, &self.names.get(*place))?;
                        leaf(writer, "float", ("value", &probability.print(DIGITS).value))
                    })
                })
            })
        })
    }

    fn tree(
        &mut self,
        writer: &mut Writer,
        Tree { failure, horizon, tree, events }: &Tree<'_>,
        top: &str,
    ) -> io::Result<()> {
        let event = |(place, probability): &(Place, Interval)| {
            let fresh = || (self.identifiers.fresh(&self.names.get(*place)), probability.clone());
            self.events.entry((*place, horizon.to_string())).or_insert_with(fresh).0.clone()
        };
        let names = tree.events.iter().map(|it| &events[it.index()]).map(event);
        let events: rustc_hash::FxHashMap<_, Name> = tree.events.iter().zip(names).collect();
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
    writer
        .create_element("label")
        .write_text_content(BytesText::new(&text.replace(char::is_control, " ")))
        .map(drop)
}

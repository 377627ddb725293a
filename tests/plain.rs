//! Small models as a systems engineer draws them: blocks, parts and undirected connectors, and no profile.

use std::collections::BTreeMap;

use crate::support::{Run, depm_in, scratch};

#[derive(Clone, Default)]
pub(crate) struct Plain {
    /// The XML within each block, by its name.
    blocks: BTreeMap<String, Vec<String>>,
    /// The block of each `Block.part`.
    types: BTreeMap<String, String>,
}

/// A `~` stands for a space.
fn escaped(name: &str) -> String {
    name.replace('&', "&amp;").replace('"', "&quot;").replace('<', "&lt;").replace('~', " ")
}

/// The same for the same name, and safe in XMI.
fn id(name: &str) -> String {
    name.bytes().fold("_".to_owned(), |id, byte| id + &format!("{byte:02x}"))
}

impl Plain {
    fn add(&mut self, block: &str, xml: String) {
        let members = self.blocks.entry(block.to_owned()).or_default();
        if !members.contains(&xml) {
            members.push(xml);
        }
    }

    /// Adds to a block the `parts`, each as `name:Block` or `name:Block*count`.
    pub(crate) fn block(mut self, block: &str, parts: &str) -> Self {
        for part in parts.split(' ') {
            let (name, kind) = part.split_once(':').unwrap();
            let (kind, count) = kind.rsplit_once('*').unwrap_or((kind, "1"));
            let path = format!("{block}.{name}");
            let bounds = ["lower", "upper"]
                .map(|end| format!(r#"<{end}Value xmi:type="uml:LiteralInteger" value="{count}"/>"#))
                .concat();
            let attributes =
                format!(r#"xmi:id="{}" name="{}" type="{}""#, id(&path), escaped(name), id(kind));
            self.add(
                block,
                format!(r#"<ownedAttribute {attributes} aggregation="composite">{bounds}</ownedAttribute>"#),
            );
            self.blocks.entry(kind.to_owned()).or_default();
            self.types.insert(path, kind.to_owned());
        }
        self
    }

    /// Adds a connector `a b`, or `a b name`. An end is a part, or `part/port:Type`.
    pub(crate) fn join(mut self, block: &str, connector: &str) -> Self {
        let words: Vec<&str> = connector.split(' ').collect();
        let mut ends = String::new();
        for end in &words[..2] {
            let (part, port) = end.split_once('/').map_or((*end, None), |(part, port)| (part, Some(port)));
            let path = format!("{block}.{part}");
            ends += &match port.and_then(|port| port.split_once(':')) {
                None => format!(r#"<end role="{}"/>"#, id(&path)),
                Some((port, kind)) => {
                    let owner = self.types[&path].clone();
                    let role = id(&format!("{owner}/{port}"));
                    let attributes =
                        format!(r#"xmi:id="{role}" name="{}" type="{}""#, escaped(port), id(kind));
                    self.add(&owner, format!(r#"<ownedAttribute xmi:type="uml:Port" {attributes}/>"#));
                    self.blocks.entry(kind.to_owned()).or_default();
                    format!(r#"<end partWithPort="{}" role="{role}"/>"#, id(&path))
                }
            };
        }
        let name = words.get(2).map(|name| format!(r#" name="{}""#, escaped(name))).unwrap_or_default();
        let id = id(&format!("{block} {connector}"));
        self.add(block, format!(r#"<ownedConnector xmi:id="{id}"{name}>{ends}</ownedConnector>"#));
        self
    }

    pub(crate) fn xmi(&self) -> String {
        let mut text = r#"<uml:Model xmlns:xmi="http://www.omg.org/spec/XMI/20131001" xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" xmi:id="model" name="Model">"#.to_owned();
        for (name, members) in &self.blocks {
            let attributes =
                format!(r#"xmi:type="uml:Class" xmi:id="{}" name="{}""#, id(name), escaped(name));
            text += &format!("\n<packagedElement {attributes}>\n{}\n</packagedElement>", members.join("\n"));
        }
        text + "\n</uml:Model>\n"
    }

    pub(crate) fn run(&self, command: &str, arguments: &[&str]) -> Run {
        depm_in(scratch(&[("model.uml", &self.xmi())]).path(), &[&[command, "model.uml"], arguments].concat())
    }
}

//! The model as JSON: names for references, text for commands, and exact strings for reals.

use depm_lang::Command;
use depm_num::exact_text;
use serde_json::{Value, json};

use crate::{DatumId, Depm, Element, Level};

impl Depm {
    /// An object with `levels`, the top first. An element's `sub_model` is an index into that list.
    pub fn to_json(&self) -> Value {
        let levels = self.hosts().into_iter().zip(&self.levels).map(|(host, level)| level_json(host, level));
        json!({ "levels": levels.collect::<Value>() })
    }
}

fn level_json(host: Option<&Element>, level: &Level) -> Value {
    let data = level.data.iter().map(|datum| {
        json!({
            "name": &*datum.name,
            "values": datum.values.iter().map(ToString::to_string).collect::<Value>(),
            "initial_value": datum.initial_value().to_string(),
        })
    });
    let failures = level.failures.iter().map(|failure| {
        json!({
            "name": failure.name,
            "condition": failure.condition.to_string(),
            "max_probability": failure.max_probability.as_ref().map(exact_text),
            "mission_time": failure.mission_time.as_ref().map(|time| exact_text(time.seconds())),
        })
    });
    json!({
        "host": host.map(|host| &*host.name),
        "title": level.title,
        "initial_element": level.elements.get(level.initial.index()).map(|element| &*element.name),
        "elements": level.elements.iter().map(|element| element_json(level, element)).collect::<Value>(),
        "data": data.collect::<Value>(),
        "failures": failures.collect::<Value>(),
    })
}

fn element_json(level: &Level, element: &Element) -> Value {
    let names = |data: &[DatumId]| data.iter().map(|&id| &*level.datum(id).name).collect::<Value>();
    let texts = |commands: &[Command]| commands.iter().map(Command::to_string).collect::<Value>();
    json!({
        "name": &*element.name,
        "time": exact_text(&element.time),
        "repetitions": element.repetitions,
        "sub_model": element.sub_model.map(|level| level.0),
        "inputs": names(&element.inputs),
        "outputs": names(&element.outputs),
        "successors": element.successors.iter().map(|&id| &*level.element(id).name).collect::<Value>(),
        "cfc": texts(&element.control),
        "epc": texts(&element.propagation),
    })
}

//! Writing a model so that it reads back the same.

use depm_num::exact_text;

use crate::{Depm, Element, Level};

type Attributes<'a> = &'a [(&'a str, Option<&'a str>)];

impl Depm {
    pub fn to_xml(&self) -> String {
        let mut xml = Writer(String::from("<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<epl>\n"));
        self.depth_first().into_iter().for_each(|(host, level)| xml.level(host, level));
        xml.0 + "</epl>\n"
    }
}

struct Writer(String);

impl Writer {
    fn level(&mut self, host: Option<&Element>, level: &Level) {
        let initial = ("initial_element", Some(&*level.element(level.initial).name));
        self.open(
            1,
            "model",
            &[initial, ("host", host.map(|it| &*it.name)), ("name", level.title.as_deref())],
            ">\n",
        );
        level.elements.iter().for_each(|element| self.element(element));
        for datum in &level.data {
            let values = || datum.values.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
            let values = (!datum.has_default_values()).then(values);
            let initial = (datum.initial > 0).then(|| datum.initial_value().to_string());
            let name = ("name", Some(&*datum.name));
            self.open(
                2,
                "data",
                &[name, ("values", values.as_deref()), ("initial_value", initial.as_deref())],
                "/>\n",
            );
        }
        for element in &level.elements {
            element
                .successors
                .iter()
                .for_each(|&it| self.arc("control_flow", &element.name, &level.element(it).name));
        }
        for element in &level.elements {
            element.inputs.iter().for_each(|&it| self.arc("data_flow", &level.datum(it).name, &element.name));
            element
                .outputs
                .iter()
                .for_each(|&it| self.arc("data_flow", &element.name, &level.datum(it).name));
        }
        for failure in &level.failures {
            let most = failure.max_probability.as_ref().map(exact_text);
            let time = failure.mission_time.as_ref().map(ToString::to_string);
            let name = ("name", Some(failure.name.as_str()));
            let attributes = [name, ("max_probability", most.as_deref()), ("mission_time", time.as_deref())];
            self.with_text(2, "failure", &attributes, &failure.condition.to_string());
        }
        self.0 += "    </model>\n";
    }

    fn element(&mut self, element: &Element) {
        let time = (element.time != 1).then(|| exact_text(&element.time));
        let repetitions = (element.repetitions != 1).then(|| element.repetitions.to_string());
        let attributes = [
            ("name", Some(&*element.name)),
            ("time", time.as_deref()),
            ("compound", element.sub_model.map(|_| "True")),
            ("repetitions", repetitions.as_deref()),
        ];
        if element.control.is_empty() && element.propagation.is_empty() {
            return self.open(2, "element", &attributes, "/>\n");
        }
        self.open(2, "element", &attributes, ">\n");
        element.control.iter().for_each(|command| self.with_text(3, "cfc", &[], &command.to_string()));
        element.propagation.iter().for_each(|command| self.with_text(3, "epc", &[], &command.to_string()));
        self.0 += "        </element>\n";
    }

    fn arc(&mut self, tag: &str, from: &str, to: &str) {
        self.open(2, tag, &[("from", Some(from)), ("to", Some(to))], "/>\n");
    }

    fn with_text(&mut self, depth: usize, tag: &str, attributes: Attributes<'_>, text: &str) {
        self.open(depth, tag, attributes, ">");
        self.escaped(text);
        self.0.extend(["</", tag, ">\n"]);
    }

    fn open(&mut self, depth: usize, tag: &str, attributes: Attributes<'_>, end: &str) {
        self.0.extend(std::iter::repeat_n("    ", depth).chain(["<", tag]));
        for (name, value) in attributes.iter().filter_map(|&(name, value)| Some((name, value?))) {
            self.0.extend([" ", name, "=\""]);
            self.escaped(value);
            self.0.push('"');
        }
        self.0 += end;
    }

    fn escaped(&mut self, text: &str) {
        for character in text.chars() {
            match character {
                '&' => self.0 += "&amp;",
                '<' => self.0 += "&lt;",
                '>' => self.0 += "&gt;",
                '"' => self.0 += "&quot;",
                '\t' | '\n' | '\r' => self.0 += &format!("&#{};", u32::from(character)),
                // XML has no way to write these.
                ..' ' | '\u{FFFE}' | '\u{FFFF}' => self.0.push(char::REPLACEMENT_CHARACTER),
                _ => self.0.push(character),
            }
        }
    }
}

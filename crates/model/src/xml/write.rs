//! Writing a model that OpenErrorPro accepts, and that reads back here with the same names and results.

use depm_num::{decimal_text, exact_text, rounded_text};
use depm_source::{Diagnostic, Diagnostics};

use super::openerrorpro;
use crate::{Datum, Depm, Element, Level};

/// Of a `time` that has no finite decimal: as many as OpenErrorPro's doubles hold.
pub(super) const TIME_DIGITS: u32 = 17;

type Attributes<'a> = &'a [(&'a str, Option<&'a str>)];

impl Depm {
    /// `notes` gets the failures' new names, and a warning for what OpenErrorPro cannot be made to accept.
    pub fn to_xml(&self, notes: &mut Diagnostics) -> String {
        let own = openerrorpro::adapted(self, notes);
        let respelt = openerrorpro::respelt(&own);
        let failures = own.top().failures.iter().zip(&respelt.top().failures);
        for (own, written) in failures.map(|(own, it)| (&own.name, &it.name)).filter(|(own, it)| own != it) {
            let note = format!("OpenErrorPro cannot call a failure `{own}`, so it shows it as `{written}`");
            notes.push(Diagnostic::note(note).of_kind("renamed failure"));
        }
        let mut xml = Writer(String::from("<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<epl>\n"));
        for ((host, level), (_, own)) in respelt.depth_first().into_iter().zip(own.depth_first()) {
            xml.level(host, level, own);
        }
        xml.0 + "</epl>\n"
    }
}

/// The attribute that gives a respelt name back.
fn own_name<'a>(written: &str, own: &'a str) -> (&'a str, Option<&'a str>) {
    ("depm_name", (written != own).then_some(own))
}

/// OpenErrorPro takes `1e20` for a name, but not `1e+20`.
fn with_signed_exponents(text: &str) -> String {
    let words = text.split_inclusive(|it: char| !it.is_ascii_alphanumeric() && it != '_');
    let signed = words.map(|word| match word.split_once('e') {
        Some((digits, exponent)) if [digits, exponent].iter().all(|it| it.starts_with(char::is_numeric)) => {
            format!("{digits}e+{exponent}").into()
        }
        _ => std::borrow::Cow::from(word),
    });
    signed.collect()
}

struct Writer(String);

impl Writer {
    /// `own` is the same level under its own names.
    fn level(&mut self, host: Option<&Element>, level: &Level, own: &Level) {
        let initial = ("initial_element", Some(&*level.element(level.initial).name));
        self.open(
            1,
            "model",
            &[initial, ("host", host.map(|it| &*it.name)), ("name", level.title.as_deref())],
            ">\n",
        );
        level.elements.iter().zip(&own.elements).for_each(|(element, own)| self.element(element, own));
        level.data.iter().zip(&own.data).for_each(|(datum, own)| self.datum(datum, own));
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
        for (failure, own) in level.failures.iter().zip(&own.failures) {
            let most = failure.max_probability.as_ref().map(exact_text);
            let time = failure.mission_time.as_ref().map(ToString::to_string);
            let name = ("name", Some(failure.name.as_str()));
            let attributes = [
                name,
                own_name(&failure.name, &own.name),
                ("max_probability", most.as_deref()),
                ("mission_time", time.as_deref()),
            ];
            self.with_text(2, "failure", &attributes, &failure.condition.to_string());
        }
        self.0 += "    </model>\n";
    }

    fn datum(&mut self, datum: &Datum, own: &Datum) {
        let listed =
            |datum: &Datum| datum.values.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
        let values = (!datum.has_default_values()).then(|| listed(datum));
        let own_values = (own.values != datum.values).then(|| listed(own));
        let initial = (datum.initial > 0).then(|| datum.initial_value().to_string());
        let attributes = [
            ("name", Some(&*datum.name)),
            own_name(&datum.name, &own.name),
            ("values", values.as_deref()),
            ("depm_values", own_values.as_deref()),
            ("initial_value", initial.as_deref()),
        ];
        self.open(2, "data", &attributes, "/>\n");
    }

    fn element(&mut self, element: &Element, own: &Element) {
        let (time, exact_time) = match decimal_text(&element.time) {
            Some(decimal) => ((element.time != 1).then_some(decimal), None),
            None => (Some(rounded_text(&element.time, TIME_DIGITS)), Some(exact_text(&element.time))),
        };
        let repetitions = (element.repetitions != 1).then(|| element.repetitions.to_string());
        let attributes = [
            ("name", Some(&*element.name)),
            own_name(&element.name, &own.name),
            ("time", time.as_deref()),
            ("depm_time", exact_time.as_deref()),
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
        self.escaped(&with_signed_exponents(text));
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

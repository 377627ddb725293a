//! Random DEPMs that `depm` accepts and OpenErrorPro does not: awkward names, stray and missing arcs, any jump.

use proptest::prelude::*;
use proptest::test_runner::TestRng;

/// Every level uses these, so that compound elements share their names.
const ELEMENTS: [&str; 4] = ["A", "Entry", "prüfen", "minmax"];
const FLAGS: [&str; 3] = ["x", "größe", "step"];
/// The names of `mode`'s values, of which the last two would change places under the nearest free names.
const MODES: [[&str; 3]; 3] = [["cold", "dark", "dim"], ["bool", "cold", "dim"], ["dim", "C", "CD"]];

struct Dice {
    rng: TestRng,
    modes: [&'static str; 3],
}

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.rng.next_u32() as usize % count
    }

    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.below(options.len())]
    }

    fn condition(&mut self, flags: &[&str]) -> String {
        let (flag, mode) = (self.pick(flags), self.modes[self.below(3)]);
        match self.below(8) {
            0 => format!("(mode={mode} | false)"),
            1 => format!("(mode>{mode})"),
            2 => format!("(ceil(mode/4)=round(mode/3) &amp; {flag}=0)"),
            3 => format!("({flag}=error | cf=A)"),
            _ => format!("({flag}=error)"),
        }
    }

    fn propagation(&mut self, flags: &[&str]) -> String {
        let (flag, mode, condition) = (self.pick(flags), self.modes[self.below(3)], self.condition(flags));
        match self.below(5) {
            0 => String::new(),
            1 => format!(
                "<epc>[go] true -> 0.3:({flag}'=error) + (0.7 - 1/1e20):true + 1e-20:(mode'={mode})</epc>"
            ),
            2 => format!("<epc>{condition} -> (mode'={mode}); true -> ({flag}'={});</epc>", self.pick(flags)),
            _ => format!(
                "<epc>{condition} -> ({flag}'=ok);</epc><epc>!{condition} -> 0.4:({flag}'=error) + 0.6:true;</epc>"
            ),
        }
    }

    /// A sub-model's jumps lead forwards, so that it stops.
    fn control(
        &mut self,
        index: usize,
        count: usize,
        is_top: bool,
        flags: &[&str],
    ) -> (String, [&'static str; 2]) {
        let targets = [(); 2].map(|()| match index + 1 + self.below(3) / 2 {
            next if next < count => ELEMENTS[next],
            next if is_top && next == count => ELEMENTS[0],
            _ => "stop",
        });
        let ([first, second], condition) = (targets, self.condition(flags));
        let commands = match self.below(7) {
            0 => format!("true -> (cf'={condition} ? {first} : {second});"),
            1 => format!("true -> 0.5:true + 0.5:(cf'={first});"),
            2 => "true -> (cf'=cf+1);".to_owned(),
            3 => format!("cf={} -> (cf'={first});", ELEMENTS[index]),
            4 => format!(
                "{condition} -> (cf'={first}); !{condition} -> 0.2:(cf'={first}) + 0.8:(cf'={second});"
            ),
            _ => return (String::new(), targets),
        };
        (format!("<cfc>{commands}</cfc>"), targets)
    }

    fn level(&mut self, host: Option<&str>, depth: usize) -> String {
        let (count, flags) = (2 + self.below(3), &FLAGS[..if depth == 0 { 3 } else { 1 + self.below(3) }]);
        let (mut body, mut sub_models) = (String::new(), Vec::new());
        for (index, name) in ELEMENTS.into_iter().enumerate().take(count) {
            let is_compound = depth < 2 && self.below(3) == 0;
            let (time, repetitions) = (self.pick(&["0", "1/30", "2"]), self.pick(&["1", "1", "3"]));
            let (control, mut targets) = self.control(index, count, depth == 0, flags);
            body += &format!(
                r#"<element name="{name}" time="{time}" repetitions="{repetitions}" compound="{is_compound}">{control}{}</element>"#,
                self.propagation(flags)
            );
            targets.sort_unstable();
            for target in targets.into_iter().filter(|&it| it != "stop").take(self.below(5)) {
                body += &format!(r#"<control_flow from="{name}" to="{target}"/>"#);
            }
            for datum in flags.iter().chain(&["mode"]) {
                for (from, to) in [(datum, &name), (&name, datum)].into_iter().filter(|_| self.below(2) == 0)
                {
                    body += &format!(r#"<data_flow from="{from}" to="{to}"/>"#);
                }
            }
            sub_models.extend(is_compound.then(|| self.level(Some(name), depth + 1)));
        }
        body.extend(flags.iter().map(|flag| format!(r#"<data name="{flag}"/>"#)));
        let (values, initial) = (self.modes.join(", "), self.modes[self.below(3)]);
        body += &format!(r#"<data name="mode" values="{values}" initial_value="{initial}"/>"#);
        if depth == 0 {
            for (name, also) in [("A", ""), ("Loss of control", " | cf=stop"), ("error", ""), ("x", "")] {
                body += &format!(r#"<failure name="{name}">{}{also}</failure>"#, self.condition(flags));
            }
        }
        let host = host.map(|host| format!(r#"host="{host}""#)).unwrap_or_default();
        format!(r#"<model initial_element="A" {host}>{body}</model>{}"#, sub_models.concat())
            .replace("><", ">\n<")
    }
}

pub(super) fn model() -> impl Strategy<Value = String> {
    prop::sample::select(&MODES[..])
        .prop_perturb(|modes, rng| format!("<epl>{}</epl>", Dice { rng, modes }.level(None, 0)))
}

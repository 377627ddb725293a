//! Random models, as XML.

use proptest::prelude::*;
use proptest::test_runner::TestRng;

const FLAGS: [&str; 4] = ["a", "b", "c", "d"];

struct Dice(TestRng);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0.next_u32() as usize % count
    }

    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.below(options.len())]
    }

    /// A condition that more errors never undo.
    fn gate(&mut self, data: &[&str]) -> String {
        let [x, y, z] = [(); 3].map(|()| format!("{}=error", self.pick(data)));
        match self.below(5) {
            0 => format!("({x} | {y})"),
            1 => format!("({x} &amp; {y})"),
            2 => format!("(({x} ? 1 : 0) + ({y} ? 1 : 0) + ({z} ? 1 : 0) >= 2)"),
            _ => x,
        }
    }

    fn condition(&mut self) -> String {
        let gate = self.gate(&FLAGS);
        match self.below(6) {
            0 => format!("!({gate})"),
            1 => format!("({gate} | n>1)"),
            2 => format!("(mod(n, 2)=0 &amp; {gate})"),
            3 => format!("({} != {})", self.pick(&FLAGS), self.pick(&FLAGS)),
            _ => gate,
        }
    }

    fn latch(&mut self, own: &str, gate: &str) -> String {
        let (bad, chance) = (format!("({own}=error | {gate})"), self.pick(&["0", "0.25", "0.1", "1e-19"]));
        format!(
            "<epc>{bad} -> ({own}'=error); !{bad} -> {chance}:({own}'=error) + (1-{chance}):({own}'=ok);</epc>"
        )
    }

    fn propagation(&mut self, own: &str) -> String {
        let (condition, other) = (self.condition(), self.pick(&FLAGS));
        match self.below(9) {
            0 => String::new(),
            1 => format!("<epc>{condition} -> 0.5:({own}'=error) + 0.5:true; true -> ({own}'=ok);</epc>"),
            2 => {
                format!("<epc>true -> (n/4):({own}'={other}) &amp; (n'=0) + (1-n/4):(n'=min(n+1, 2));</epc>")
            }
            3 => format!("<epc>true -> ({own}'={condition} ? error : {own});</epc>"),
            _ => self.latch(own, &condition),
        }
    }

    /// Only the top level loops.
    fn any_level(&mut self, host: &str, depth: usize) -> String {
        let count = 2 + self.below(3);
        let (mut body, mut below) = (String::new(), String::new());
        for index in 0..count {
            let (name, own) = (format!("{host}e{index}"), self.pick(&FLAGS));
            let is_compound = depth < 2 && self.below(4) == 0;
            let (time, repetitions) = (self.pick(&["0", "1", "0.3"]), self.pick(&["1", "1", "1", "2", "5"]));
            let mut commands = if is_compound { String::new() } else { self.propagation(own) };
            let mut later = |index: usize| match index + 1 + self.below(4) / 3 {
                next if depth == 0 && next != count + 1 => format!("e{}", next % count),
                next if next < count => format!("{host}e{next}"),
                _ => "stop".to_owned(),
            };
            let (first, second, condition) = (later(index), later(index), self.condition());
            commands += &format!(
                "<cfc>{condition} -> 0.25:(cf'={first}) + 0.75:(cf'={second}); !({condition}) -> (cf'={first});</cfc>"
            );
            body += &format!(
                r#"<element name="{name}" time="{time}" repetitions="{repetitions}" compound="{is_compound}">{commands}</element>"#
            );
            for datum in FLAGS.into_iter().chain(["n"]) {
                let ways = if is_compound {
                    [3, 3, 3, 2, 1, 0][self.below(6)]
                } else {
                    self.below(2) | usize::from(datum == own) << 1
                };
                body += &arcs(&name, datum, ways);
            }
            if is_compound {
                below += &self.any_level(&name, depth + 1);
            }
        }
        for flag in FLAGS {
            let values = self.pick(&["", "", "", "", r#"values="error, ok" initial_value="ok""#]);
            body += &format!(r#"<data name="{flag}" {values}/>"#);
        }
        body += &format!(r#"<data name="n" values="0, 1, 2" initial_value="{}"/>"#, self.below(3));
        if depth == 0 {
            let also = self.pick(&["", "", " &amp; cf=e1"]);
            body += &format!(r#"<failure name="F">{}{also}</failure>"#, self.condition());
        }
        model(host, &body) + &below
    }

    /// Each of the `parts` is written by one element, at this level or below.
    fn latched_level(&mut self, host: &str, parts: &[&str], all: &[&str]) -> String {
        let (own, faster) = parts.split_at(1 + self.below(parts.len()));
        let (mut body, mut below) = (String::new(), String::new());
        let mut turns: Vec<Option<&str>> = own.iter().copied().map(Some).collect();
        if !faster.is_empty() {
            turns.insert(self.below(own.len() + 1), None);
        }
        for (index, turn) in turns.iter().enumerate() {
            let name = format!("{host}e{index}");
            if let Some(part) = turn {
                let gate = if self.below(4) == 0 { "false".to_owned() } else { self.gate(all) };
                body += &format!(
                    r#"<element name="{name}">{}</element>{}"#,
                    self.latch(part, &gate),
                    arcs(&name, part, 3)
                );
            } else {
                body += &format!(
                    r#"<element name="{name}" compound="True" repetitions="{}"/>"#,
                    1 + self.below(3)
                );
                body.extend(all.iter().map(|it| arcs(&name, it, 1 | usize::from(faster.contains(it)) << 1)));
                below = self.latched_level(&name, faster, all);
            }
            if host.is_empty() || index + 1 < turns.len() {
                body +=
                    &format!(r#"<control_flow from="{name}" to="{host}e{}"/>"#, (index + 1) % turns.len());
            }
        }
        body.extend(all.iter().map(|part| format!(r#"<data name="{part}"/>"#)));
        if host.is_empty() {
            body += &format!(r#"<failure name="F">{}</failure>"#, self.gate(all));
        }
        model(host, &body) + &below
    }
}

/// Bit 0 of `ways` makes the datum an input, and bit 1 an output.
fn arcs(element: &str, datum: &str, ways: usize) -> String {
    let arcs = [(1, datum, element), (2, element, datum)].into_iter().filter(|arc| ways & arc.0 != 0);
    arcs.map(|(_, from, to)| format!(r#"<data_flow from="{from}" to="{to}"/>"#)).collect()
}

fn model(host: &str, body: &str) -> String {
    let attribute = if host.is_empty() { String::new() } else { format!(r#" host="{host}""#) };
    format!("<model initial_element=\"{host}e0\"{attribute}>{}</model>\n", body.replace("><", ">\n<"))
}

/// Transient and permanent faults, a counter, branching, overlapping guards and nested sub-models.
pub(super) fn any_model() -> impl Strategy<Value = String> {
    Just(()).prop_perturb(|(), rng| format!("<epl>{}</epl>", Dice(rng).any_level("", 0)))
}

/// Permanent faults at several rates, with loops of flows.
pub(super) fn latched_model() -> impl Strategy<Value = String> {
    const PARTS: [&str; 6] = ["a", "b", "c", "d", "e", "f"];
    Just(()).prop_perturb(|(), rng| format!("<epl>{}</epl>", Dice(rng).latched_level("", &PARTS, &PARTS)))
}

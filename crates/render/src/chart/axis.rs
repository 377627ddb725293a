//! Values, axes, and where on an axis a value lies.

use depm_num::Interval;
use rug::ops::Pow;
use rug::{Float, Integer, Rational};

const PRECISION: u32 = 256;

/// A number to plot.
#[derive(Clone, Debug)]
pub struct Value(Interval);

impl From<&Interval> for Value {
    fn from(value: &Interval) -> Self {
        Self(value.clone())
    }
}

impl From<&Rational> for Value {
    fn from(value: &Rational) -> Self {
        Self(Interval::from_rational(value, PRECISION))
    }
}

impl From<f64> for Value {
    fn from(value: f64) -> Self {
        Self(Interval::from_f64_bounds(value, value, PRECISION))
    }
}

impl Value {
    /// For a tooltip.
    pub(super) fn text(&self) -> String {
        let complement = self.0.complement();
        if *complement.lower() > 0 && *complement.upper() < 1e-4 {
            format!("1 − {}", complement.print(3))
        } else {
            self.0.print(6).to_string()
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Spacing {
    Linear,
    Log,
    /// The logarithm of the distance from 1: 0.9, 0.99 and 0.999 are evenly spaced.
    Nines,
}

impl Spacing {
    fn coordinate(self, value: &Float) -> Float {
        let precision = value.prec().max(PRECISION);
        match self {
            Self::Linear => Float::with_val(precision, value),
            Self::Log => Float::with_val(64, value.log10_ref()),
            Self::Nines => -Float::with_val(64, 1 - value).log10(),
        }
    }

    /// The least and the greatest coordinate of the values that have a place.
    fn extent(self, values: &[&Value]) -> Option<(Float, Float)> {
        let placed = values.iter().filter_map(|value| {
            let [lower, upper] = [value.0.lower(), value.0.upper()].map(|bound| self.coordinate(bound));
            (lower.is_finite() && upper.is_finite()).then(|| (lower + upper) / 2)
        });
        placed.fold(None, |extent, at: Float| match extent {
            None => Some((at.clone(), at)),
            Some((low, high)) => Some((Float::min(low, &at), Float::max(high, &at))),
        })
    }
}

/// An axis before its range is known. Its title names the unit, as in `Time (h)`.
#[derive(Clone, Debug)]
pub struct Axis {
    title: String,
    spacing: Option<Spacing>,
}

impl Axis {
    pub fn linear(title: impl Into<String>) -> Self {
        Self { title: title.into(), spacing: Some(Spacing::Linear) }
    }

    pub fn log(title: impl Into<String>) -> Self {
        Self { title: title.into(), spacing: Some(Spacing::Log) }
    }

    /// Logarithmic if the values, or their distances from 1, span over two decades; else linear.
    pub fn auto(title: impl Into<String>) -> Self {
        Self { title: title.into(), spacing: None }
    }

    pub(super) fn fitted_to<'a>(&self, values: impl IntoIterator<Item = &'a Value>) -> Scale {
        let values: Vec<&Value> = values.into_iter().collect();
        let spacing = self.spacing.unwrap_or_else(|| best_spacing(&values));
        let (low, high) = spacing.extent(&values).unwrap_or((Float::new(64), Float::with_val(64, 1)));
        let (suffix, (low, high, ticks)) = match spacing {
            Spacing::Linear => ("", linear_ticks(low, high, &values)),
            Spacing::Log => (", log scale", decade_ticks(&low, &high, |n| decimal(&Integer::from(1), n))),
            Spacing::Nines => (", log scale towards 1", decade_ticks(&low, &high, nines)),
        };
        Scale { title: format!("{}{suffix}", self.title), spacing, span: high - &low, low, ticks }
    }
}

fn best_spacing(values: &[&Value]) -> Spacing {
    let Some((least, greatest)) = Spacing::Linear.extent(values) else { return Spacing::Linear };
    let spread = |spacing: Spacing| spacing.extent(values).is_some_and(|(low, high)| high - low > 2);
    // A curve that starts at 0 and rises evenly is best left linear: it has no rare values to show.
    let rare = Spacing::Log.extent(values).is_some_and(|(low, _)| low < -4);
    if least >= 0.5 && greatest <= 1 && spread(Spacing::Nines) {
        Spacing::Nines
    } else if (least > 0 || (least == 0 && rare)) && spread(Spacing::Log) {
        Spacing::Log
    } else {
        Spacing::Linear
    }
}

/// The ends of an axis, and the labels of the ticks that divide it evenly.
type Ticks = (Float, Float, Vec<String>);

fn linear_ticks(mut low: Float, mut high: Float, values: &[&Value]) -> Ticks {
    // Differences within the values' own bounds are noise, and must not be magnified.
    let widths = values.iter().map(|value| Float::with_val(64, value.0.upper() - value.0.lower()));
    let noise = widths.filter(Float::is_finite).reduce(|a, b| a.min(&b)).unwrap_or(Float::new(64));
    let span = Float::with_val(64, &high - &low);
    if span <= noise * 100 || (low > 0 && low < span / 3) {
        (low, high) = (low.min(&Float::new(64)), high.max(&Float::new(64)));
    }
    if low == high {
        high += 1;
    }
    let rough = (Float::with_val(64, &high - &low) / 6u8).log10().to_f64();
    let exponent = rough.floor() as i64;
    let multiple =
        [1, 2, 5].into_iter().find(|&m| f64::from(m).log10() >= rough - rough.floor() - 1e-6).unwrap_or(10);
    let step: Float = Float::with_val(high.prec().max(PRECISION), exponent).exp10() * multiple;
    // The slack keeps 0.30000000000000004 from taking one more step.
    let index = |end: Float, slack: f64| Float::with_val(step.prec(), &end / &step) + slack;
    let whole = |index: Float| index.to_integer().unwrap_or_default();
    let (first, last) = (whole(index(low, 1e-6).floor()), whole(index(high, -1e-6).ceil()));
    let count = Integer::from(&last - &first).to_u32().unwrap_or(1);
    let labels = (0..=count).map(|n| linear_label(&((first.clone() + n) * multiple), exponent)).collect();
    (step.clone() * first, step * last, labels)
}

fn linear_label(mantissa: &Integer, exponent: i64) -> String {
    let plain = decimal(mantissa, exponent);
    if plain.len() > 9 && plain.starts_with("0.9999") {
        let one = Integer::from(10).pow(exponent.unsigned_abs() as u32);
        return format!("1 − {}", decimal(&(one - mantissa), exponent));
    }
    plain
}

fn decade_ticks(low: &Float, high: &Float, label: impl Fn(i64) -> String) -> Ticks {
    let (low, high) = ((low.to_f64() + 1e-9).floor() as i64, (high.to_f64() - 1e-9).ceil() as i64);
    let low = low.min(high - 1);
    let mut steps = (0..18).flat_map(|power| [1, 2, 5].map(|multiple| multiple * 10i64.pow(power)));
    let step = steps.find(|step| (high - low) / step <= 8).expect("MPFR's exponents fit in 32 bits");
    let (first, last) = (low.div_euclid(step), -(-high).div_euclid(step));
    let labels = (first..=last).map(|n| label(n * step)).collect();
    (Float::with_val(64, first * step), Float::with_val(64, last * step), labels)
}

fn nines(count: i64) -> String {
    match count {
        ..=0 => "0".to_owned(),
        1..=5 => format!("0.{}", "9".repeat(count as usize)),
        _ => format!("1 − 1e-{count}"),
    }
}

/// `mantissa × 10^exponent`.
fn decimal(mantissa: &Integer, exponent: i64) -> String {
    if mantissa.is_zero() {
        return "0".to_owned();
    }
    let digits = mantissa.as_abs().to_string();
    let magnitude = exponent + digits.len() as i64 - 1;
    depm_num::lay_out(*mantissa < 0, digits.trim_end_matches('0'), magnitude, -3..6)
}

/// An axis with its range.
pub(super) struct Scale {
    pub(super) title: String,
    spacing: Spacing,
    low: Float,
    span: Float,
    ticks: Vec<String>,
}

impl Scale {
    /// An axis of a map, with ticks at round angles.
    pub(super) fn of_degrees(title: &str, low: f64, high: f64) -> Self {
        let steps = [1, 2, 5, 10, 15, 30, 60].map(f64::from);
        let step = steps.into_iter().find(|step| (high - low) / step <= 8.0).unwrap_or(180.0);
        let last = (high / step - 1e-6).ceil() as i32;
        let first = ((low / step + 1e-6).floor() as i32).min(last - 1);
        let [low, span] = [first, last - first].map(|count| Float::with_val(64, f64::from(count) * step));
        let ticks = (first..=last).map(|count| format!("{}°", f64::from(count) * step)).collect();
        Self { title: title.to_owned(), spacing: Spacing::Linear, low, span, ticks }
    }

    pub(super) fn span(&self) -> f64 {
        self.span.to_f64()
    }

    /// The place of a coordinate, or of the end of the axis that it is beyond.
    pub(super) fn nearest_place(&self, coordinate: f64) -> f64 {
        ((coordinate - self.low.to_f64()) / self.span()).clamp(0.0, 1.0)
    }

    /// From 0 at the low end to 1 at the high end. A value has no place if it is off the axis, as 0 is
    /// off a logarithmic one, or if its bounds would be seen to differ.
    pub(super) fn place(&self, value: &Value) -> Option<f64> {
        let [lower, upper] = [value.0.lower(), value.0.upper()]
            .map(|bound| ((self.spacing.coordinate(bound) - &self.low) / &self.span).to_f64());
        (upper - lower < 0.02 && lower > -0.02 && upper < 1.02)
            .then(|| f64::midpoint(lower, upper).clamp(0.0, 1.0))
    }

    pub(super) fn ticks(&self) -> impl Iterator<Item = (f64, &str)> {
        let last = (self.ticks.len() - 1).max(1) as f64;
        self.ticks.iter().enumerate().map(move |(index, label)| (index as f64 / last, label.as_str()))
    }

    pub(super) fn widest_label(&self) -> f64 {
        self.ticks.iter().map(|label| crate::text::pixels_wide(label)).fold(0.0, f64::max)
    }

    /// The ticks whose labels have room side by side along `length` pixels.
    pub(super) fn ticks_across(&self, length: f64) -> impl Iterator<Item = (f64, &str)> {
        let room = length / (self.ticks.len() - 1).max(1) as f64;
        self.ticks().step_by(((self.widest_label() + 8.0) / room).ceil().max(1.0) as usize)
    }

    /// A sentence about those of the values that have no place, if there are any.
    pub(super) fn remark_on<'a>(
        &self,
        values: impl IntoIterator<Item = (&'a str, &'a Value)>,
    ) -> Option<String> {
        const MOST: usize = 6;
        let mut omitted = Vec::new();
        for (name, value) in values.into_iter().filter(|(_, value)| self.place(value).is_none()) {
            let reason = match &value.0 {
                value if value.is_infinite() => "infinite".to_owned(),
                value if value.lower() == value.upper() => value.print(6).value,
                _ => "known too roughly".to_owned(),
            };
            let entry = format!("{name} where it is {reason}");
            if omitted.len() <= MOST && !omitted.contains(&entry) {
                omitted.push(entry);
            }
        }
        if let Some(last) = omitted.get_mut(MOST) {
            *last = "others".to_owned();
        }
        (!omitted.is_empty())
            .then(|| format!("Not drawn, having no place on this axis: {}.", omitted.join("; ")))
    }
}

#[cfg(test)]
mod tests {
    use depm_num::parse_decimal;

    use super::*;

    fn value(text: &str) -> Value {
        Value::from(&parse_decimal(text).unwrap())
    }

    fn labels(scale: &Scale) -> String {
        scale.ticks.join(" | ")
    }

    fn auto(texts: &[&str]) -> Scale {
        Axis::auto("P").fitted_to(&texts.iter().map(|text| value(text)).collect::<Vec<_>>())
    }

    fn assert_at(scale: &Scale, text: &str, expected: f64) {
        assert!((scale.place(&value(text)).unwrap() - expected).abs() < 1e-9, "{text}");
    }

    #[test]
    fn a_log_axis_reaches_below_the_range_of_f64() {
        let scale = auto(&["1e-500", "1e-300", "0.5"]);
        assert_eq!(labels(&scale), "1e-500 | 1e-400 | 1e-300 | 1e-200 | 1e-100 | 1");
        assert_at(&scale, "1e-300", 0.4);
        assert_at(&scale, "1e-450", 0.1);
    }

    #[test]
    fn a_linear_axis_does_too() {
        let scale = auto(&["0", "2e-400", "5e-400"]);
        assert_eq!(labels(&scale), "0 | 1e-400 | 2e-400 | 3e-400 | 4e-400 | 5e-400");
        assert_at(&scale, "2e-400", 0.4);
    }

    #[test]
    fn values_close_to_one_stay_apart() {
        let scale = auto(&["0.99", "0.9999999"]);
        assert_eq!(labels(&scale), "0.99 | 0.999 | 0.9999 | 0.99999 | 1 − 1e-6 | 1 − 1e-7");
        assert_at(&scale, "0.9999", 0.4);
        let scale = auto(&["0.99999999999999999996", "0.99999999999999999999"]);
        assert!(labels(&scale).starts_with("1 − 4e-20 | 1 − 3.5e-20"), "{}", labels(&scale));
        assert_at(&scale, "0.999999999999999999975", 0.5);
    }

    #[test]
    fn equal_values_and_no_values_have_an_axis() {
        assert_at(&auto(&["0.3", "0.3"]), "0.3", 1.0);
        assert_at(&auto(&["0"]), "0", 0.0);
        assert_at(&auto(&["-2"]), "-2", 0.0);
        assert_eq!(labels(&auto(&[])), "0 | 0.2 | 0.4 | 0.6 | 0.8 | 1");
    }

    #[test]
    fn what_has_no_place_is_named() {
        let rough = Value(Interval::from_f64_bounds(1e-9, 1e-3, 64));
        let values = [value("0"), Value::from(f64::INFINITY), rough, value("1e-9")];
        let remark =
            Axis::log("P").fitted_to(&values).remark_on(["a", "b", "c", "d"].into_iter().zip(&values));
        let expected = "a where it is 0; b where it is infinite; c where it is known too roughly.";
        assert!(remark.unwrap().ends_with(expected));
    }
}

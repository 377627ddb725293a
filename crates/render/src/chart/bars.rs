//! Ranked horizontal bars.

use super::COLOURS;
use super::axis::{Axis, Scale, Value};
use super::frame::Frame;
use crate::figure::{Anchor, Drawing, Figure, INK, Outline};
use crate::text::{pixels_wide, shortened};

/// Bars from top to bottom, in the order in which they are added.
#[derive(Clone, Debug)]
pub struct BarChart {
    axis: Axis,
    bars: Vec<Bar>,
    baseline: Option<(String, Value)>,
}

#[derive(Clone, Debug)]
struct Bar {
    name: String,
    value: Value,
    text: String,
}

impl BarChart {
    pub fn new(axis: Axis) -> Self {
        Self { axis, bars: Vec::new(), baseline: None }
    }

    /// `text` is written beside the bar.
    pub fn bar(&mut self, name: impl Into<String>, value: Value, text: impl Into<String>) -> &mut Self {
        self.bars.push(Bar { name: name.into(), value, text: text.into() });
        self
    }

    /// Makes the bars start from this value, and not from the end of the axis.
    pub fn baseline(&mut self, name: impl Into<String>, value: Value) -> &mut Self {
        self.baseline = Some((name.into(), value));
        self
    }

    pub fn draw(&self) -> Figure {
        let zero = Value::from(0.0);
        let start = self.baseline.as_ref().map_or(&zero, |(_, value)| value);
        let scale = self.axis.fitted_to(self.bars.iter().map(|bar| &bar.value).chain([start]));
        let remark = scale.remark_on(self.bars.iter().map(|bar| (bar.name.as_str(), &bar.value)));
        Figure::at_both_widths(Vec::from_iter(remark), |drawing| {
            self.paint(drawing, &scale, scale.place(start))
        })
    }

    fn paint(&self, drawing: &mut Drawing, scale: &Scale, start: Option<f64>) {
        let widest =
            |text: fn(&Bar) -> &str| self.bars.iter().map(|bar| pixels_wide(text(bar))).fold(0.0, f64::max);
        let (names, texts) = (widest(|bar| &bar.name).min(260.0), widest(|bar| &bar.text).min(170.0));
        let overhang = scale.widest_label() / 2.0 + 4.0;
        // On a phone, a bar's words go above it.
        let (left, right, row, lift) = if drawing.is_narrow() {
            (overhang, overhang, 36.0, 8.0)
        } else {
            (overhang.max(names + 12.0), overhang.max(texts + 14.0), 22.0, 0.0)
        };
        let size = (drawing.width - left - right, row * self.bars.len() as f64 + 6.0);
        let frame = Frame::draw_upright(drawing, scale, (left, size.1), size);
        let middle = |index: usize| 3.0 + row * (index as f64 + 0.5);
        let from = frame.at(start.unwrap_or(0.0), 0.0).0;
        let baseline = self.baseline.as_ref().filter(|_| start.is_some());
        if let Some((name, _)) = baseline {
            drawing.path("limit", Outline::line(&[(from, 0.0), (from, size.1)])).colour(INK);
            drawing.append_key(&[name], |drawing, _, (x, y)| {
                drawing.path("limit", Outline::line(&[(x, y - 7.0), (x, y + 7.0)])).colour(INK);
            });
        }
        for (index, bar) in self.bars.iter().enumerate() {
            let y = middle(index);
            let tooltip = format!("{}: {}", bar.name, bar.text);
            if let Some(to) = scale.place(&bar.value).map(|place| frame.at(place, 0.0).0) {
                let (centre, size) =
                    ((f64::midpoint(from, to), y + lift), ((to - from).abs().max(1.0), 13.0));
                drawing.rectangle("solid", centre, size, 1.0).colour(COLOURS[0]).tooltip(&tooltip);
            }
            let (x, anchor, room) = if drawing.is_narrow() {
                // The grid and the baseline would run through the words.
                drawing.rectangle("blank", (drawing.width / 2.0, y - lift), (drawing.width, 16.0), 0.0);
                (2.0, Anchor::Start, drawing.width - texts - 14.0)
            } else {
                (left - 8.0, Anchor::End, names)
            };
            drawing.text("label", (x, y - lift), anchor, &shortened(&bar.name, room)).tooltip(&tooltip);
            drawing.text("faint", (drawing.width - 2.0, y - lift), Anchor::End, &shortened(&bar.text, texts));
        }
    }
}

//! The grid, tick labels and titles around a plot.

use super::axis::Scale;
use crate::figure::{Anchor, Drawing, Outline, Point};

/// The rectangle between two axes.
pub(super) struct Frame {
    corner: Point,
    pub(super) size: Point,
}

impl Frame {
    /// Adds the grid, the tick labels and the titles.
    pub(super) fn draw(drawing: &mut Drawing, x: &Scale, y: &Scale, height: f64) -> Self {
        drawing.append_text("label", 2.0, Anchor::Start, &y.title);
        let overhang = (x.widest_label() / 2.0 + 4.0).max(14.0);
        let left = overhang.max(y.widest_label() + 10.0);
        let frame = Self {
            corner: (left, drawing.height + 14.0 + height),
            size: (drawing.width - left - overhang, height),
        };
        for (place, label) in y.ticks() {
            drawing.path("grid", Outline::line(&[frame.at(0.0, place), frame.at(1.0, place)]));
            drawing.text("faint", (left - 7.0, frame.at(0.0, place).1), Anchor::End, label);
        }
        frame.finish(drawing, x);
        frame
    }

    /// A frame with a horizontal axis only.
    pub(super) fn draw_upright(drawing: &mut Drawing, x: &Scale, corner: Point, size: Point) -> Self {
        let frame = Self { corner, size };
        frame.finish(drawing, x);
        frame
    }

    fn finish(&self, drawing: &mut Drawing, x: &Scale) {
        for (place, _) in x.ticks() {
            drawing.path("grid", Outline::line(&[self.at(place, 0.0), self.at(place, 1.0)]));
        }
        for (place, label) in x.ticks_across(self.size.0) {
            drawing.text("faint", (self.at(place, 0.0).0, self.corner.1 + 15.0), Anchor::Middle, label);
        }
        drawing.path("frame", Outline::line(&[self.at(0.0, 1.0), self.corner, self.at(1.0, 0.0)]));
        drawing.height = self.corner.1 + 26.0;
        drawing.append_text("label", self.at(0.5, 0.0).0, Anchor::Middle, &x.title);
        drawing.height += 4.0;
    }

    pub(super) fn at(&self, across: f64, up: f64) -> Point {
        (self.corner.0 + across * self.size.0, self.corner.1 - up * self.size.1)
    }
}

//! A radar chart: one spoke for each name, and one polygon for each series.

use std::f64::consts::TAU;

use super::axis::{Axis, Scale, Value};
use super::series_style;
use crate::figure::{Anchor, Drawing, Figure, Outline, Point};
use crate::text::shortened;

/// The low end of the axis is a ring at this share of the radius, so that low values keep their spokes.
const HUB: f64 = 0.15;

#[derive(Clone, Debug)]
pub struct RadarChart {
    axis: Axis,
    spokes: Vec<String>,
    series: Vec<(String, Vec<Value>)>,
}

impl RadarChart {
    /// More spokes than this would have no room for their names, and are left out.
    pub const MOST_SPOKES: usize = 20;

    /// The spokes run clockwise from the top.
    pub fn new(axis: Axis, spokes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            axis,
            spokes: spokes.into_iter().take(Self::MOST_SPOKES).map(Into::into).collect(),
            series: Vec::new(),
        }
    }

    /// One value for each spoke.
    pub fn series(&mut self, name: impl Into<String>, values: impl IntoIterator<Item = Value>) -> &mut Self {
        self.series.push((name.into(), values.into_iter().take(self.spokes.len()).collect()));
        self
    }

    pub fn draw(&self) -> Figure {
        let scale = self.axis.fitted_to(self.series.iter().flat_map(|(_, values)| values));
        let named =
            self.series.iter().flat_map(|(_, values)| self.spokes.iter().map(String::as_str).zip(values));
        Figure::at_both_widths(Vec::from_iter(scale.remark_on(named)), |drawing| self.paint(drawing, &scale))
    }

    fn paint(&self, drawing: &mut Drawing, scale: &Scale) {
        drawing.append_text("label", 2.0, Anchor::Start, &scale.title);
        let radius = if drawing.is_narrow() { 140.0 } else { 170.0 };
        let centre = (drawing.width / 2.0, drawing.height + radius + 38.0);
        drawing.height = centre.1 + radius + 38.0;
        let direction = |spoke: usize| (TAU * spoke as f64 / self.spokes.len() as f64).sin_cos();
        let at = |spoke: usize, place: f64| -> Point {
            let ((sin, cos), distance) = (direction(spoke), radius * (HUB + (1.0 - HUB) * place));
            (centre.0 + distance * sin, centre.1 - distance * cos)
        };

        for (place, _) in scale.ticks() {
            let ring: Vec<Point> = (0..self.spokes.len()).map(|spoke| at(spoke, place)).collect();
            drawing.path("grid", Outline::polygon(&ring));
        }
        for (spoke, name) in self.spokes.iter().enumerate() {
            drawing.path("grid", Outline::line(&[at(spoke, 0.0), at(spoke, 1.0)]));
            let (side, (x, y)) = (direction(spoke), at(spoke, 1.08));
            let (anchor, y) = match side.0 {
                0.01.. => (Anchor::Start, y),
                ..-0.01 => (Anchor::End, y),
                _ => (Anchor::Middle, y - 12.0 * side.1),
            };
            let room = drawing.width / 2.0 - radius - 20.0;
            let label = if drawing.is_narrow() { (spoke + 1).to_string() } else { shortened(name, room) };
            drawing.text("label", (x, y), anchor, &label).tooltip(name);
        }
        for (index, (name, values)) in self.series.iter().enumerate() {
            let (class, colour) = series_style(index);
            let placed: Vec<_> = (values.iter().enumerate())
                .filter_map(|(spoke, value)| Some((at(spoke, scale.place(value)?), spoke, value)))
                .collect();
            let corners: Vec<Point> = placed.iter().map(|corner| corner.0).collect();
            // A side drawn past a missing corner would cross its spoke at a value that it does not have.
            if corners.len() == self.spokes.len() {
                if index == 0 {
                    drawing.path("area", Outline::polygon(&corners)).colour(colour);
                }
                drawing.path(class, Outline::polygon(&corners)).colour(colour);
            }
            for (corner, spoke, value) in placed {
                let tooltip = format!("{}, {name}: {}", self.spokes[spoke], value.text());
                drawing.dot("solid", corner, 2.6).colour(colour).tooltip(&tooltip);
            }
        }
        for (place, label) in scale.ticks().step_by(scale.ticks().count().div_ceil(8)) {
            drawing.text("small haloed", (centre.0 - 7.0, at(0, place).1 + 2.0), Anchor::End, label);
        }

        let names: Vec<&str> = self.series.iter().map(|(name, _)| name.as_str()).collect();
        drawing.append_key(&names, |drawing, index, (x, y)| {
            let (class, colour) = series_style(index);
            drawing.path(class, Outline::line(&[(x - 12.0, y), (x + 12.0, y)])).colour(colour);
        });
        if drawing.is_narrow() {
            let names: Vec<&str> = self.spokes.iter().map(String::as_str).collect();
            drawing.append_key(&names, |drawing, spoke, (x, y)| {
                drawing.text("faint", (x + 12.0, y), Anchor::End, &(spoke + 1).to_string());
            });
        }
    }
}

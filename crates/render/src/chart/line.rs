//! Curves over a common axis.

use super::axis::{Axis, Scale, Value};
use super::frame::Frame;
use super::{COLOURS, series_style};
use crate::figure::{Drawing, Figure, INK, Outline, Point};

/// Past this many, lines can no longer be told apart.
const MOST_SERIES: usize = 3 * COLOURS.len();
const MOST_MARKED_POINTS: usize = 32;

#[derive(Clone, Debug)]
pub struct LineChart {
    x: Axis,
    y: Axis,
    series: Vec<(String, Vec<(Value, Value)>)>,
    limits: Vec<Limit>,
}

#[derive(Clone, Debug)]
struct Limit {
    name: String,
    x: Option<Value>,
    y: Value,
    colour: &'static str,
}

impl LineChart {
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { x, y, series: Vec::new(), limits: Vec::new() }
    }

    /// Adds a curve through the points, which may come in any order.
    pub fn series(
        &mut self,
        name: impl Into<String>,
        points: impl IntoIterator<Item = (Value, Value)>,
    ) -> &mut Self {
        self.series.push((name.into(), points.into_iter().collect()));
        self
    }

    /// Marks a target or a requirement: a level line, or a single point if it holds at one `x` only.
    /// A point takes the colour of the series that was added last.
    pub fn limit(&mut self, name: impl Into<String>, x: Option<Value>, y: Value) -> &mut Self {
        let colour = if x.is_some() { series_style(self.series.len().saturating_sub(1)).1 } else { INK };
        self.limits.push(Limit { name: name.into(), x, y, colour });
        self
    }

    fn shown(&self) -> &[(String, Vec<(Value, Value)>)] {
        &self.series[..self.series.len().min(MOST_SERIES)]
    }

    pub fn draw(&self) -> Figure {
        let points =
            || self.shown().iter().flat_map(|(name, points)| points.iter().map(move |p| (name.as_str(), p)));
        let x = self
            .x
            .fitted_to(points().map(|(_, p)| &p.0).chain(self.limits.iter().flat_map(|limit| &limit.x)));
        let y = self.y.fitted_to(points().map(|(_, p)| &p.1).chain(self.limits.iter().map(|limit| &limit.y)));
        let limits = self.limits.iter().map(|limit| (limit.name.as_str(), &limit.y));
        let remarks = [
            x.remark_on(points().map(|(_, p)| ("the horizontal value", &p.0))),
            y.remark_on(points().map(|(name, p)| (name, &p.1)).chain(limits)),
            (self.series.len() > MOST_SERIES)
                .then(|| format!("The first {MOST_SERIES} of {} curves are drawn.", self.series.len())),
        ];
        Figure::at_both_widths(remarks.into_iter().flatten().collect(), |drawing| self.paint(drawing, &x, &y))
    }

    fn paint(&self, drawing: &mut Drawing, x: &Scale, y: &Scale) {
        let frame = Frame::draw(drawing, x, y, if drawing.is_narrow() { 200.0 } else { 260.0 });
        for (index, (name, points)) in self.shown().iter().enumerate() {
            let (class, colour) = series_style(index);
            let mut placed: Vec<_> =
                points.iter().filter_map(|p| Some((x.place(&p.0)?, y.place(&p.1), p))).collect();
            placed.sort_by(|a, b| a.0.total_cmp(&b.0));
            // A point that has no place breaks the line.
            for run in placed.split(|point| point.1.is_none()).filter(|run| !run.is_empty()) {
                let line: Vec<Point> =
                    run.iter().filter_map(|point| Some(frame.at(point.0, point.1?))).collect();
                drawing.path(class, Outline::line(&line)).colour(colour).tooltip(name);
                if placed.len() <= MOST_MARKED_POINTS || run.len() == 1 {
                    for (&at, (_, _, (x, y))) in line.iter().zip(run) {
                        let tooltip = format!("{name}: {} at {}", y.text(), x.text());
                        drawing.dot("solid", at, 2.6).colour(colour).tooltip(&tooltip);
                    }
                }
            }
        }
        let place = |limit: &Limit| {
            Some(frame.at(limit.x.as_ref().map_or(Some(0.5), |at| x.place(at))?, y.place(&limit.y)?))
        };
        for (index, limit) in self.limits.iter().enumerate() {
            let Some(at) = place(limit) else { continue };
            // Points that coincide are nested, so that none hides another.
            let inside = self.limits[index + 1..].iter().filter(|later| place(later) == Some(at)).count();
            let reach =
                if limit.x.is_some() { (6.0 + 3.5 * inside as f64).min(13.0) } else { frame.size.0 / 2.0 };
            limit.mark(drawing, at, reach);
        }

        let series = self.shown().iter().map(|(name, _)| name.as_str());
        let names: Vec<&str> = series.chain(self.limits.iter().map(|limit| limit.name.as_str())).collect();
        drawing.append_key(&names, |drawing, index, at| match index.checked_sub(self.shown().len()) {
            Some(index) => {
                self.limits[index].mark(drawing, at, if self.limits[index].x.is_some() { 6.0 } else { 12.0 })
            }
            None => {
                let (class, colour) = series_style(index);
                drawing
                    .path(class, Outline::line(&[(at.0 - 12.0, at.1), (at.0 + 12.0, at.1)]))
                    .colour(colour);
            }
        });
    }
}

impl Limit {
    fn mark(&self, drawing: &mut Drawing, (x, y): Point, reach: f64) {
        let (left, right) = ((x - reach, y), (x + reach, y));
        let (class, outline) = match self.x {
            Some(_) => ("place", Outline::polygon(&[left, (x, y - reach), right, (x, y + reach)])),
            None => ("limit", Outline::line(&[left, right])),
        };
        drawing.path(class, outline).colour(self.colour).tooltip(&self.name);
    }
}

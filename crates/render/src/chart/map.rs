//! Values over longitude and latitude, as colours.

use super::axis::{Axis, Scale, Value};
use super::frame::Frame;
use crate::figure::{Anchor, Drawing, Figure, Outline, Point};

/// From pale to dark, so that the order survives on grey paper.
const RAMP: [[f64; 3]; 5] = [
    [253.0, 240.0, 170.0],
    [150.0, 214.0, 140.0],
    [52.0, 165.0, 160.0],
    [38.0, 102.0, 172.0],
    [28.0, 36.0, 100.0],
];
const SHADES: usize = 24;
const NO_VALUE: &str = "#c9ced6";

#[derive(Clone, Debug)]
pub struct CoverageMap {
    colour: Axis,
    cell: Option<Point>,
    places: Vec<(Point, Value)>,
}

impl CoverageMap {
    /// A map of separate places, each drawn as a dot.
    pub fn of_points(colour: Axis) -> Self {
        Self { colour, cell: None, places: Vec::new() }
    }

    /// A map of cells that are so many degrees wide and high, each centred on its place.
    pub fn of_cells(colour: Axis, width: f64, height: f64) -> Self {
        Self { colour, cell: Some((width, height)), places: Vec::new() }
    }

    /// Degrees east and north.
    pub fn add(&mut self, longitude: f64, latitude: f64, value: Value) -> &mut Self {
        self.places.push(((longitude, latitude), value));
        self
    }

    pub fn draw(&self) -> Figure {
        let colour = self.colour.fitted_to(self.places.iter().map(|(_, value)| value));
        let (width, height) = self.cell.unwrap_or((0.0, 0.0));
        let degrees = |title: &str, size: f64, limit: f64, pick: fn(&Point) -> f64| {
            let edges = self.places.iter().flat_map(|(at, _)| [pick(at) - size / 2.0, pick(at) + size / 2.0]);
            let (low, high) =
                edges.fold((limit, -limit), |(low, high), edge| (edge.min(low), edge.max(high)));
            Scale::of_degrees(title, low.max(-limit), high.min(limit))
        };
        let x = degrees("Longitude (degrees east)", width, 720.0, |at| at.0);
        let y = degrees("Latitude (degrees north)", height, 90.0, |at| at.1);
        let remark =
            colour.remark_on(self.places.iter().map(|(_, value)| ("the colour of a grey place", value)));
        Figure::at_both_widths(Vec::from_iter(remark), |drawing| self.paint(drawing, [&x, &y, &colour]))
    }

    fn paint(&self, drawing: &mut Drawing, [x, y, colour]: [&Scale; 3]) {
        let height = ((drawing.width - 60.0) * y.span() / x.span()).clamp(160.0, 0.6 * drawing.width);
        let frame = Frame::draw(drawing, x, y, height);
        let at = |east: f64, north: f64| frame.at(x.nearest_place(east), y.nearest_place(north));
        // All the cells of a shade are one path, which keeps a fine grid small.
        let mut cells = vec![Outline::default(); SHADES + 1];
        for &((east, north), ref value) in &self.places {
            let shade = colour
                .place(value)
                .map_or(SHADES, |place| ((place * SHADES as f64) as usize).min(SHADES - 1));
            if let Some((width, height)) = self.cell {
                let (a, b) = (
                    at(east - width / 2.0, north - height / 2.0),
                    at(east + width / 2.0, north + height / 2.0),
                );
                cells[shade] = std::mem::take(&mut cells[shade]).then('M', &[a, (b.0, a.1), b, (a.0, b.1)]);
            } else {
                let tooltip = format!("{east}° E, {north}° N: {}", value.text());
                drawing.dot("place", at(east, north), 6.0).colour(&colour_of(shade)).tooltip(&tooltip);
            }
        }
        for (shade, outline) in cells.into_iter().enumerate().filter(|_| self.cell.is_some()) {
            drawing.path("cells", outline).colour(&colour_of(shade));
        }

        let length = (drawing.width - colour.widest_label() - 8.0).min(480.0);
        let (left, top, step) =
            ((drawing.width - length) / 2.0, drawing.height + 14.0, length / SHADES as f64);
        for shade in 0..SHADES {
            let centre = (left + step * (shade as f64 + 0.5), top);
            drawing.rectangle("cells", centre, (step + 0.5, 12.0), 0.0).colour(&colour_of(shade));
        }
        for (place, label) in colour.ticks_across(length) {
            let x = left + place * length;
            drawing.path("frame", Outline::line(&[(x, top + 6.0), (x, top + 10.0)]));
            drawing.text("faint", (x, top + 20.0), Anchor::Middle, label);
        }
        drawing.height = top + 30.0;
        drawing.append_text("label", drawing.width / 2.0, Anchor::Middle, &colour.title);
    }
}

fn colour_of(shade: usize) -> String {
    if shade == SHADES {
        return NO_VALUE.to_owned();
    }
    let along = (shade as f64 + 0.5) / SHADES as f64 * (RAMP.len() - 1) as f64;
    let (from, to) = (RAMP[along as usize], RAMP[along as usize + 1]);
    let [red, green, blue] = [0, 1, 2].map(|i| (from[i] + (to[i] - from[i]) * along.fract()) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

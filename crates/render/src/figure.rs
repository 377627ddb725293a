//! The shapes that every chart and diagram is made of, and their SVG.

use std::fmt::{self, Write};

use askama::Template;

use crate::text::{pixels_wide, printable};

/// The width of a page's column, and of a phone's, in pixels.
pub(crate) const WIDE: f64 = 760.0;
pub(crate) const NARROW: f64 = 350.0;
const LINE_HEIGHT: f64 = 16.0;
pub(crate) const INK: &str = "#1b2430";

pub(crate) type Point = (f64, f64);

/// A length, written to a tenth of a pixel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pixels(pub(crate) f64);

impl fmt::Display for Pixels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", (self.0 * 10.0).round() / 10.0 + 0.0)
    }
}

/// The `d` of an SVG path.
#[derive(Clone, Debug, Default)]
pub(crate) struct Outline(String);

impl Outline {
    /// Adds a command of SVG's path language.
    pub(crate) fn then(mut self, command: char, points: &[Point]) -> Self {
        self.0.push(command);
        for (index, &(x, y)) in points.iter().enumerate() {
            let gap = if index == 0 { "" } else { " " };
            write!(self.0, "{gap}{} {}", Pixels(x), Pixels(y)).expect("a string takes any text");
        }
        self
    }

    pub(crate) fn line(points: &[Point]) -> Self {
        Self::default().then('M', points)
    }

    pub(crate) fn polygon(points: &[Point]) -> Self {
        Self::line(points).then('Z', &[])
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Path(Outline),
    Rectangle { x: Pixels, y: Pixels, width: Pixels, height: Pixels, radius: Pixels },
    Text { x: Pixels, y: Pixels, anchor: &'static str, text: String },
}

#[derive(Clone, Debug)]
pub(crate) struct Shape {
    form: Form,
    /// Classes of `figure.css`.
    class: &'static str,
    colour: Option<String>,
    tooltip: Option<String>,
}

impl Shape {
    /// Sets the `currentColor` of the shape's class.
    pub(crate) fn colour(&mut self, colour: &str) -> &mut Self {
        self.colour = Some(colour.to_owned());
        self
    }

    pub(crate) fn tooltip(&mut self, text: &str) -> &mut Self {
        self.tooltip = Some(printable(text).into_owned());
        self
    }
}

#[derive(Clone, Debug, Template)]
#[template(path = "drawing.svg", whitespace = "suppress")]
pub(crate) struct Drawing {
    pub(crate) width: f64,
    pub(crate) height: f64,
    shapes: Vec<Shape>,
}

impl Drawing {
    pub(crate) fn new(width: f64) -> Self {
        Self { width, height: 0.0, shapes: Vec::new() }
    }

    pub(crate) fn is_narrow(&self) -> bool {
        self.width <= NARROW
    }

    fn add(&mut self, class: &'static str, form: Form) -> &mut Shape {
        self.shapes.push_mut(Shape { form, class, colour: None, tooltip: None })
    }

    pub(crate) fn path(&mut self, class: &'static str, outline: Outline) -> &mut Shape {
        self.add(class, Form::Path(outline))
    }

    pub(crate) fn rectangle(
        &mut self,
        class: &'static str,
        centre: Point,
        size: Point,
        radius: f64,
    ) -> &mut Shape {
        let [x, y, width, height, radius] =
            [centre.0 - size.0 / 2.0, centre.1 - size.1 / 2.0, size.0, size.1, radius].map(Pixels);
        self.add(class, Form::Rectangle { x, y, width, height, radius })
    }

    pub(crate) fn dot(&mut self, class: &'static str, centre: Point, radius: f64) -> &mut Shape {
        self.rectangle(class, centre, (2.0 * radius, 2.0 * radius), radius)
    }

    /// One line of text, whose middle is at the height of `at`.
    pub(crate) fn text(&mut self, class: &'static str, at: Point, anchor: Anchor, text: &str) -> &mut Shape {
        let anchor = match anchor {
            Anchor::Start => "start",
            Anchor::Middle => "middle",
            Anchor::End => "end",
        };
        let text = printable(text).into_owned();
        self.add(class, Form::Text { x: Pixels(at.0), y: Pixels(at.1 + 4.0), anchor, text })
    }

    /// Adds lines of text below all that is drawn.
    pub(crate) fn append_text(&mut self, class: &'static str, x: f64, anchor: Anchor, text: &str) {
        let room = match anchor {
            Anchor::Start => self.width - x,
            Anchor::Middle => 2.0 * x.min(self.width - x),
            Anchor::End => x,
        };
        for line in crate::text::wrapped(text, room - 4.0, 4) {
            self.text(class, (x, self.height + LINE_HEIGHT / 2.0 + 1.0), anchor, &line);
            self.height += LINE_HEIGHT + 1.0;
        }
    }

    /// Adds a key below all that is drawn. `sample` draws an entry's mark, up to 24 pixels wide, at a point.
    pub(crate) fn append_key(&mut self, names: &[&str], mut sample: impl FnMut(&mut Self, usize, Point)) {
        let mut x = f64::INFINITY;
        for (index, name) in names.iter().enumerate() {
            let lines = crate::text::wrapped(name, self.width - 36.0, 3);
            let width = 32.0 + pixels_wide(name);
            if x + width > self.width {
                x = 2.0;
                self.height += (LINE_HEIGHT + 3.0) * lines.len() as f64;
            }
            let y = self.height - (LINE_HEIGHT + 3.0) * (lines.len() as f64 - 0.5);
            sample(self, index, (x + 12.0, y));
            for (row, line) in lines.iter().enumerate() {
                self.text("label", (x + 30.0, y + LINE_HEIGHT * row as f64), Anchor::Start, line);
            }
            x += width + 12.0;
        }
    }
}

/// A finished chart or diagram.
#[derive(Clone, Debug)]
pub struct Figure {
    pub(crate) wide: Drawing,
    /// The same, laid out again for a phone, where the text of `wide` would shrink too far.
    pub(crate) narrow: Option<Drawing>,
    /// What the picture leaves out.
    pub(crate) remarks: Vec<String>,
}

impl Figure {
    pub(crate) fn at_both_widths(remarks: Vec<String>, draw: impl Fn(&mut Drawing)) -> Self {
        let [wide, narrow] = [WIDE, NARROW].map(|width| {
            let mut drawing = Drawing::new(width);
            draw(&mut drawing);
            drawing
        });
        Self { wide, narrow: Some(narrow), remarks }
    }

    /// Adds a sentence to the caption.
    pub fn with_remark(mut self, remark: impl Into<String>) -> Self {
        self.remarks.push(remark.into());
        self
    }
}

#[derive(Template)]
#[template(path = "sheet.svg")]
struct Sheet<'a> {
    title: &'a str,
    size: (Pixels, Pixels),
    /// Each with the height at which it starts.
    panels: Vec<(Pixels, &'a Drawing)>,
}

/// One SVG file that holds the figures, each below its caption.
pub fn svg_sheet(title: &str, figures: &[(String, Figure)]) -> String {
    const MARGIN: f64 = 20.0;
    let width = figures.iter().map(|(_, figure)| figure.wide.width).fold(WIDE, f64::max);
    let captions: Vec<Drawing> = (figures.iter())
        .map(|(caption, figure)| {
            let mut drawing = Drawing::new(width);
            drawing.append_text("caption", 0.0, Anchor::Start, caption);
            figure.remarks.iter().for_each(|remark| drawing.append_text("faint", 0.0, Anchor::Start, remark));
            drawing
        })
        .collect();
    let (mut panels, mut top) = (Vec::new(), MARGIN);
    for (caption, (_, figure)) in captions.iter().zip(figures) {
        for (drawing, gap) in [(caption, MARGIN / 2.0), (&figure.wide, 2.0 * MARGIN)] {
            panels.push((Pixels(top), drawing));
            top += drawing.height + gap;
        }
    }
    let sheet = Sheet { title: &printable(title), size: (Pixels(width + 2.0 * MARGIN), Pixels(top)), panels };
    format!("{sheet}\n")
}

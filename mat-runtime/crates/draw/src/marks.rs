//! What a picture is made of, in pixels from its top left corner.

use mat_figure::{Colour, Dash, Font, Label, Line, Span};

use crate::font::{self, Piece, SystemFaces};
use crate::geometry::Rect;
use crate::thin::{Point, is_gap};

pub(crate) struct Scene {
    /// One for each panel.
    pub(crate) areas: Vec<crate::Area>,
    pub(crate) size: [f64; 2],
    /// The pixels of the picture for one of these.
    pub(crate) scale: f64,
    /// Without one, it is that of a page.
    pub(crate) paper: Option<Colour>,
    /// For those who cannot see it.
    pub(crate) description: String,
    pub(crate) marks: Vec<Mark>,
}

impl Scene {
    pub(crate) fn ink(&self) -> Colour {
        match self.paper {
            Some(paper) if paper.brightness() < 0.45 => Colour::hex(0xe6e6e6),
            _ => Colour::hex(0x222222),
        }
    }

    /// With its opacity.
    pub(crate) fn colour(&self, paint: Paint) -> Colour {
        let (Colour([red, green, blue, _]), opacity) = match paint {
            Paint::Colour(colour) => return colour,
            Paint::Ink(opacity) => (self.ink(), opacity),
            Paint::Paper => (self.paper.unwrap_or(Colour::WHITE), Paint::PAPER_OPACITY),
        };
        Colour([red, green, blue, (opacity * 255.0).round() as u8])
    }

    /// The width of a stroke among vectors, where one that is much thinner than a pixel would vanish.
    pub(crate) fn visible_width(&self, stroke: &Stroke) -> f64 {
        stroke.width.max(0.7 / self.scale)
    }

    /// Those that its text needs.
    pub(crate) fn system_faces(&self) -> SystemFaces {
        let spans = text_lines(&self.marks).into_iter().flat_map(|it| &it.spans);
        SystemFaces::with(spans.flat_map(|span| span.text.chars()))
    }
}

/// Those in groups too.
pub(crate) fn text_lines(marks: &[Mark]) -> Vec<&TextLine> {
    Vec::from_iter(marks.iter().flat_map(|mark| match mark {
        Mark::Text(line) => vec![line],
        Mark::Group(_, marks) => text_lines(marks),
        _ => Vec::new(),
    }))
}

pub(crate) enum Mark {
    /// Its parts have gaps between them, and a part of one point is a dot.
    Line(Vec<Point>, Stroke),
    /// Its rings have gaps between them. What is inside an odd number of them is filled.
    Polygon(Vec<Point>, Style),
    /// One shape at each of some points.
    Symbols(Stamp, Vec<Point>, Style),
    Text(TextLine),
    Image(Rect, Image),
    /// Marks inside a rectangle, which may become one image if they are very many.
    Group(Rect, Vec<Mark>),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Paint {
    Colour(Colour),
    /// The colour of text, with an opacity.
    Ink(f64),
    /// The colour of the background, nearly opaque.
    Paper,
}

impl Paint {
    pub(crate) const PAPER_OPACITY: f64 = 0.88;

    pub(crate) fn or_ink(colour: Option<Colour>) -> Self {
        colour.map_or(Self::Ink(1.0), Self::Colour)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Stroke {
    pub(crate) paint: Paint,
    pub(crate) width: f64,
    pub(crate) dash: Dash,
}

impl Stroke {
    pub(crate) fn thin(paint: Paint) -> Self {
        Self {
            paint,
            width: 1.0,
            dash: Dash::Solid,
        }
    }

    /// The lengths of dashes and gaps in turn. Their ends are cut square.
    pub(crate) fn dashes(&self) -> Vec<f64> {
        // In MATLAB's pictures they grow with the line, from a least length.
        let unit = self.width.max(1.0);
        match self.dash {
            Dash::Solid => Vec::new(),
            Dash::Dashed => vec![4.0 * unit, 4.0 * self.width.max(0.75)],
            Dash::Dotted => vec![unit, if self.width > 1.0 { unit } else { 3.0 }],
            Dash::DashDot => vec![4.0 * unit + 2.0, unit + 1.0, unit + 0.5, unit + 1.0],
        }
    }
}

impl From<Line> for Stroke {
    fn from(line: Line) -> Self {
        Self {
            paint: Paint::Colour(line.colour),
            width: bounded(line.width, 0.3, 40.0),
            dash: line.dash,
        }
    }
}

/// For a length from a file, which may be NaN.
pub(crate) fn bounded(length: f64, least: f64, most: f64) -> f64 {
    if length >= least {
        length.min(most)
    } else {
        least
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Style {
    pub(crate) fill: Option<Paint>,
    pub(crate) edge: Option<Stroke>,
}

impl Style {
    /// For a polygon with no edge that has neighbours. A hairline of its own colour covers the seams,
    /// unless it is translucent, when that would show.
    pub(crate) fn seamless(colour: Colour) -> Self {
        let paint = Paint::Colour(colour);
        let hairline = Stroke {
            width: 0.0,
            ..Stroke::thin(paint)
        };
        Self {
            fill: Some(paint),
            edge: (colour.opacity() == 1.0).then_some(hairline),
        }
    }
}

/// The parts of a line that have a length, and the dots among them.
pub(crate) fn parts_and_dots(points: &[Point]) -> (Vec<&[Point]>, Vec<Point>) {
    let all = points.split(is_gap).filter(|part| !part.is_empty());
    let (dots, parts): (Vec<_>, _) = all.partition(|part| part.iter().all(|at| *at == part[0]));
    (parts, dots.iter().map(|dot| dot[0]).collect())
}

/// Around the origin.
pub(crate) enum Stamp {
    /// Of this radius.
    Circle(f64),
    Polygon(Vec<Point>),
    /// Each from a point to the one opposite.
    Strokes(Vec<Point>),
}

impl Stamp {
    pub(crate) fn radius(&self) -> f64 {
        match self {
            Self::Circle(radius) => *radius,
            Self::Polygon(points) | Self::Strokes(points) => {
                points.iter().map(|[x, y]| x.hypot(*y)).fold(0.0, f64::max)
            }
        }
    }
}

pub(crate) struct TextLine {
    pub(crate) spans: Vec<Span>,
    /// On its baseline.
    pub(crate) at: Point,
    /// The share of its width that is before `at`.
    pub(crate) anchor: f64,
    pub(crate) font: Font,
    pub(crate) pen: Pen,
}

impl TextLine {
    pub(crate) fn paint_of(&self, piece: &Piece<'_>) -> Paint {
        piece.font.colour.map_or(self.pen.paint, Paint::Colour)
    }
}

/// How text is written, as far as its own font does not say.
#[derive(Clone, Copy)]
pub(crate) struct Pen {
    pub(crate) size: f64,
    pub(crate) paint: Paint,
    /// In degrees, against the clock.
    pub(crate) angle: f64,
}

impl Pen {
    pub(crate) fn new(size: f64) -> Self {
        Self {
            size,
            paint: Paint::Ink(1.0),
            angle: 0.0,
        }
    }

    pub(crate) fn turned(self, angle: f64) -> Self {
        Self { angle, ..self }
    }

    /// `anchor` is the point of the text that is `at`, in shares of its size from its bottom left.
    pub(crate) fn write(self, marks: &mut Vec<Mark>, label: &Label, at: Point, anchor: [f64; 2]) {
        let (sin, cos) = self.angle.to_radians().sin_cos();
        let mut down = (anchor[1] - 1.0) * font::measure(label, self.size)[1];
        for spans in label.lines().iter().filter(|_| !label.is_empty()) {
            let [above, below] = font::heights(label, spans, self.size);
            down += above;
            if !spans.is_empty() {
                marks.push(Mark::Text(TextLine {
                    spans: spans.clone(),
                    at: [at[0] + down * sin, at[1] + down * cos],
                    anchor: bounded(anchor[0], 0.0, 1.0),
                    font: label.font,
                    pen: self,
                }));
            }
            down += below;
        }
    }
}

/// Row after row, from the top.
pub(crate) struct Image {
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) pixels: Vec<Colour>,
}

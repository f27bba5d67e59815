//! The curves of a plot, and the value of each at an x.

use std::iter::zip;
use std::sync::Arc;

use super::readout::{Mark, Row, Screen};
use crate::export::plot::lines::{Trace, is_in_order, series_colour};
use crate::export::plot::quantity::{Quantity, Stored};
use crate::figure::{Axes, Axis, Colour, Content, Curve, Filled, Numbers, Scale, Series};
use crate::inspect::number::{Digits, float};

/// A line, or some bars or dots.
#[derive(Clone)]
pub(super) struct Course {
    pub(super) trace: Trace,
    /// Where each sample is drawn. That differs from its value for a bar that is stacked or lies flat.
    places: [Numbers; 2],
    colour: Option<Colour>,
    pub(super) panel: usize,
    /// 1 if it goes by the y on the left, and 2 for the right.
    side: usize,
    /// For a bar, the direction in which the nearest is looked for.
    across: Option<usize>,
}

impl Course {
    pub(super) fn new(trace: Trace, number: usize, panel: usize) -> Self {
        Self {
            places: [&trace.x, &trace.y].map(|it| Arc::clone(&it.numbers)),
            trace,
            colour: Some(series_colour(number)),
            panel,
            side: 1,
            across: None,
        }
    }

    /// The same line, with other samples.
    pub(super) fn with_samples(&self, trace: &Trace) -> Self {
        Self {
            colour: self.colour,
            ..Self::new(trace.clone(), 0, self.panel)
        }
    }

    /// `side` is that of their y, unless a series says otherwise.
    pub(super) fn all_of(axes: &Axes, panel: usize, side: usize) -> impl Iterator<Item = Self> {
        let placed = axes.series.iter().filter(|it| it.transform.is_none());
        placed.zip(1..).filter_map(move |(series, number)| {
            let right = axes.right.as_ref().filter(|_| series.is_on_right);
            let mut course = Self::of_series(series, [&axes.x, right.unwrap_or(&axes.y)])?;
            course.trace.y.name = match series.label.is_empty() {
                true => format!("{} {number}", series.content.noun()),
                false => series.label.to_string(),
            };
            (course.panel, course.side) = (panel, if right.is_some() { 2 } else { side });
            Some(course)
        })
    }

    fn of_series(series: &Series, axes: [&Axis; 2]) -> Option<Self> {
        let of_points = |x: &Numbers, y: &Numbers, axes: [&Axis; 2], colour| {
            let trace = Trace {
                is_joined: false,
                ..Trace::new(quantity(axes[0], x), quantity(axes[1], y))
            };
            (x.len() == y.len()).then(|| Self {
                colour,
                ..Self::new(trace, 0, 0)
            })
        };
        let of_curve = |curve: &Curve, is_line: bool| {
            let marker = curve.marker.iter();
            let marker = marker.flat_map(|it| [it.fill, it.edge.map(|edge| edge.colour)]);
            let colours = [curve.line.map(|line| line.colour)]
                .into_iter()
                .chain(marker);
            let colour = colours.flatten().find(|colour| colour.opacity() > 0.0);
            let mut course = of_points(&curve.x, &curve.y, axes, colour)?;
            course.trace.is_joined = is_line && curve.line.is_some() && is_in_order(&curve.x);
            course.trace.is_held = matches!(series.content, Content::Stairs(_));
            Some(course)
        };
        let of_bars = |x: Vec<f64>, y: Vec<f64>, fill, is_flat: bool| {
            let axes = if is_flat { [axes[1], axes[0]] } else { axes };
            let course = of_points(&Arc::new(x), &Arc::new(y), axes, fill)?;
            Some(Self {
                across: Some(usize::from(is_flat)),
                ..course
            })
        };
        let of_filled = |filled: &Filled, offset: f64, is_flat| {
            let course = of_bars(filled.x.clone(), filled.y.clone(), filled.fill, is_flat)?;
            let below = filled.below.iter().copied().chain(std::iter::repeat(0.0));
            let places = [
                Vec::from_iter(filled.x.iter().map(|x| x + offset)),
                Vec::from_iter(zip(&filled.y, below).map(|(y, below)| y + below)),
            ];
            Some(Self {
                places: places.map(Arc::new),
                ..course
            })
        };
        let mut course = match &series.content {
            Content::Line(curve) | Content::Stairs(curve) => of_curve(curve, true),
            Content::Scatter(curve) | Content::Stems { curve, .. } => of_curve(curve, false),
            Content::ErrorBars(bars) => of_curve(&bars.curve, true),
            Content::Graph(graph) => of_curve(&graph.nodes, false),
            Content::Bars(bars) => of_filled(&bars.heights, bars.offset, bars.is_horizontal),
            Content::Area(area) => of_filled(area, 0.0, false),
            Content::Histogram(bins) => {
                let middles = bins.edges.windows(2).map(|ends| ends[0].midpoint(ends[1]));
                let heights = bins.heights.clone();
                let mut course =
                    of_bars(middles.collect(), heights, bins.fill, bins.is_horizontal)?;
                let x = &course.trace.x;
                let name = |ends: &[f64]| [0, 1].map(|end| x.text_of(ends[end])).join(" to ");
                course.trace.x = Quantity {
                    categories: bins.edges.windows(2).map(name).collect(),
                    ..Quantity::numbered(&x.name, bins.heights.len())
                };
                Some(course)
            }
            _ => None,
        }?;
        if course.across == Some(1) {
            course.places.reverse();
        }
        Some(course)
    }

    /// The sample that is nearest to the point on the screen, and its distance in pixels.
    pub(super) fn nearest(&self, screen: &Screen, reach: f64) -> Option<(usize, f64)> {
        let ([low, high], offset) = (screen.x_within(reach), screen.offsets(self.side));
        let all = zip(self.places[0].iter(), self.places[1].iter()).enumerate();
        let near = all.filter(|(_, (x, _))| (low..=high).contains(*x));
        let distances = near.map(|(index, (x, y))| {
            let offset = offset([*x, *y]);
            let distance = match self.across {
                Some(side) => offset[side].abs(),
                None if screen.is_only_x => offset[0].abs(),
                None => offset[0].hypot(offset[1]),
            };
            (index, distance)
        });
        let placed = distances.filter(|(_, distance)| distance.is_finite());
        placed.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    pub(super) fn place(&self, index: usize) -> [f64; 2] {
        self.places.each_ref().map(|all| all[index])
    }

    fn row(&self, value: String, note: String, at: Option<[f64; 2]>) -> Row {
        let y = &self.trace.y;
        let at = at.filter(|at| at.iter().all(|it| it.is_finite()));
        Row {
            colour: self.colour.and_then(Row::colour),
            marks: Vec::from_iter(at.map(|at| Mark::new(self.panel, self.side, at))),
            ..Row::new(&y.name, value).with(&y.unit, &note)
        }
    }

    fn sample(&self, index: usize, note: String) -> Row {
        self.row(self.trace.y.text_at(index), note, Some(self.place(index)))
    }

    /// What can be said with no x, if it `is_whole` from its first sample to its last.
    pub(super) fn at_rest(&self, is_whole: bool) -> Row {
        match self.trace.y.numbers.first() {
            Some(_) if is_whole && self.is_constant() => {
                self.row(self.trace.y.text_at(0), "constant".to_owned(), None)
            }
            _ => self.row(String::new(), String::new(), None),
        }
    }

    fn is_constant(&self) -> bool {
        let y = &self.trace.y;
        !matches!(y.stored, Stored::Integers(_)) && y.numbers.windows(2).all(|it| it[0] == it[1])
    }

    /// Of points that are not joined. `None` if it has none that shows.
    pub(super) fn at_nearest(&self, screen: &Screen) -> Option<Row> {
        let (index, _) = self.nearest(screen, f64::INFINITY)?;
        let note = match self.across.is_none() && self.place(index)[0] == screen.at[0] {
            true => "a sample".to_owned(),
            false => format!("the nearest sample, at {}", self.trace.x.text_at(index)),
        };
        Some(self.sample(index, note))
    }

    /// Of a line. A value between two samples is on the line as it is drawn, which may be on a `screen`
    /// with log axes.
    pub(super) fn at_x(&self, at: f64, screen: &Screen) -> Row {
        let Trace { x, y, is_held, .. } = &self.trace;
        // The x that was typed, or that a sum of steps gave, may be off in its last digit.
        let tolerance = match (&x.scale, &x.stored) {
            (Scale::Dates(_), _) => 5e-7,
            (_, Stored::Singles) => at.abs() * f64::from(f32::EPSILON) / 2.0,
            _ => at.abs() * f64::EPSILON * 2.0,
        };
        let distance = |index: &usize| (x.numbers[*index] - at).abs();
        let close = (0..x.numbers.len()).filter(|index| distance(index) <= tolerance);
        if let Some(first) = close.min_by(|a, b| distance(a).total_cmp(&distance(b))) {
            let same = x.numbers[first..]
                .iter()
                .take_while(|it| **it == x.numbers[first]);
            let last = first + same.count() - 1;
            let note = match y.text_at(first) {
                before if before != y.text_at(last) => {
                    format!("a sample, after a jump from {before}")
                }
                _ => "a sample".to_owned(),
            };
            return self.sample(last, note);
        }
        let is_around = |ends: &[f64]| ends[0] < at && at < ends[1] || ends[1] < at && at < ends[0];
        let Some(index) = x.numbers.windows(2).position(is_around) else {
            return match x.numbers.len() {
                1 => self.sample(0, format!("the only sample, at {}", x.text_at(0))),
                _ => self.row(String::new(), "no samples reach here".to_owned(), None),
            };
        };
        let [[x0, y0], [x1, y1]] = [index, index + 1].map(|index| self.place(index));
        let [before, after] = [index, index + 1].map(|index| x.text_at(index));
        let between = format!("between the samples at {before} and {after}");
        match (y0, y1) {
            _ if *is_held => {
                let note = format!("held from the sample at {before}");
                self.row(y.text_at(index), note, Some([at, y0]))
            }
            _ if !(y0.is_finite() && y1.is_finite()) => {
                self.row(String::new(), format!("a gap, {between}"), None)
            }
            _ if y0 == y1 => self.row(y.text_at(index), between, Some([at, y0])),
            _ => {
                let value = screen.on_line([[x0, y0], [x1, y1]], at, self.side);
                let text = match y.stored {
                    Stored::Singles => float(value as f32, Digits::All),
                    _ => y.text_of(rounded(value, (y1 - y0) * 1e-6)),
                };
                self.row(text, format!("interpolated {between}"), Some([at, value]))
            }
        }
    }
}

/// With the words of its ticks, if those are at 1, 2, 3 and so on.
pub(super) fn quantity(axis: &Axis, numbers: &Numbers) -> Quantity {
    let (ticks, labels) = (
        axis.ticks.iter().flatten(),
        axis.tick_labels.iter().flatten(),
    );
    let names = Vec::from_iter(labels.map(ToString::to_string));
    let are_names = ticks.copied().eq((1..=names.len()).map(|it| it as f64))
        && names
            .iter()
            .all(|name| !name.is_empty() && name.parse::<f64>().is_err())
        && !axis.are_ticks_automatic;
    Quantity {
        name: axis.label.to_string(),
        scale: axis.scale.clone(),
        categories: if are_names { names } else { Vec::new() },
        numbers: Arc::clone(numbers),
        ..Quantity::default()
    }
}

/// With no digits that are finer than `step`.
pub(super) fn rounded(value: f64, step: f64) -> f64 {
    let finest = step.abs().log10().floor();
    let digits = value.abs().log10().floor() - finest;
    match digits {
        0.0..=16.0 => (format!("{value:.0$e}", digits as usize).parse()).unwrap_or(value),
        ..0.0 if finest.is_finite() => 0.0,
        _ => value,
    }
}

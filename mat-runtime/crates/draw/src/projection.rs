//! The limits of a panel's axes, and its curves in the unit square that they span.

use mat_figure::{Aspect, Axis, Curve, Scale};

use crate::flat::{Layer, Panel, Shape, extent};
use crate::geometry::{clip_line, clip_polygon, is_inside};
use crate::thin::{GAP, Point, Thinner, is_gap};

/// The values along one axis.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Range {
    pub(crate) low: f64,
    pub(crate) high: f64,
    pub(crate) is_log: bool,
    pub(crate) is_reversed: bool,
    /// As [`Self::even`] gives them.
    start: f64,
    length: f64,
}

impl Range {
    /// Limits that are too close to tell apart are moved apart.
    pub(crate) fn new([low, high]: [f64; 2], is_log: bool, is_reversed: bool) -> Self {
        let size = low.abs().max(high.abs());
        let is_wide = high - low > (size * 1e-14).max(1e-305);
        let [low, high] = match is_log {
            _ if !size.is_finite() || low.is_nan() || high.is_nan() => [1.0, 10.0],
            true if low <= 0.0 => [1.0, 10.0],
            _ if is_wide => [low, high],
            true => [
                (low / 10.0).max(1e-305),
                (low * 10.0).clamp(1e-304, f64::MAX),
            ],
            false if size < 1e-300 => [-1.0, 1.0],
            false => [
                (low - size / 10.0).max(f64::MIN),
                (low + size / 10.0).min(f64::MAX),
            ],
        };
        let mut range = Self {
            low,
            high,
            is_log,
            is_reversed,
            start: 0.0,
            length: 0.0,
        };
        (range.start, range.length) = (range.even(low), range.even(high) - range.even(low));
        range
    }

    /// On a scale where equal steps are equally long. Halves keep any difference finite.
    #[inline]
    fn even(&self, value: f64) -> f64 {
        if self.is_log {
            value.log10()
        } else {
            value / 2.0
        }
    }

    /// From 0 to 1 along the axis, or NaN if it has no place there.
    #[inline]
    pub(crate) fn share(&self, value: f64) -> f64 {
        let even = self.even(value);
        let share = ((even - self.start) / self.length).clamp(-1e100, 1e100);
        match even.is_finite() {
            true if self.is_reversed => 1.0 - share,
            true => share,
            false => f64::NAN,
        }
    }

    /// As [`Self::share`], where a bar from zero reaches the end of a logarithmic axis.
    pub(crate) fn share_or_end(&self, value: f64) -> f64 {
        self.share(value.clamp(
            if self.is_log {
                f64::MIN_POSITIVE
            } else {
                f64::MIN
            },
            f64::MAX,
        ))
    }

    /// Half the way from its lowest value to its highest.
    pub(crate) fn half_span(&self) -> f64 {
        self.high / 2.0 - self.low / 2.0
    }

    pub(crate) fn value(&self, share: f64) -> f64 {
        let even = self.start + self.length * if self.is_reversed { 1.0 - share } else { share };
        if self.is_log {
            10f64.powf(even)
        } else {
            even * 2.0
        }
    }
}

/// The lowest and the highest of the values that an axis can show.
#[derive(Clone, Copy)]
struct Extent([f64; 2]);

impl Extent {
    const NONE: Self = Self([f64::INFINITY, f64::NEG_INFINITY]);

    fn add(&mut self, axis: &Axis, values: impl Iterator<Item = f64>) {
        let least = if axis.scale == Scale::Log {
            f64::MIN_POSITIVE
        } else {
            f64::MIN
        };
        let [mut low, mut high] = self.0;
        for value in values.filter(|value| (least..=f64::MAX).contains(value)) {
            low = if value < low { value } else { low };
            high = if value > high { value } else { high };
        }
        self.0 = [low, high];
    }
}

/// The given limits, and for the others those of the layers. `within` keeps to the points of that x.
pub(crate) fn range<'a>(
    axis: &Axis,
    along: usize,
    shapes: impl Iterator<Item = &'a Shape>,
    within: Option<&Range>,
) -> Range {
    let is_log = axis.scale == Scale::Log;
    let given = (axis.limits).map(|limit| limit.filter(|x| x.is_finite() && (*x > 0.0 || !is_log)));
    // An image fills its axes. All else gets a margin, so that a spike at an end is clear of the frame.
    let (mut tight, mut loose, mut has_baseline) = (Extent::NONE, Extent::NONE, false);
    let mut margin = [0.015, 0.05, 0.05][along];
    let reach = |shape| {
        extent(shape, along, &|value| *value > 0.0 || !is_log)
            .into_iter()
            .flatten()
    };
    for shape in shapes.filter(|_| given.contains(&None)) {
        if !matches!(shape, Shape::Curve(Curve { marker: None, .. })) {
            margin = 0.05;
        }
        has_baseline |= matches!(shape, Shape::Polygons(_));
        match (shape, within) {
            (Shape::Curve(curve), Some(x)) => {
                let points = curve.x.iter().zip(curve.y.iter());
                let shown = points.filter(|(at, _)| (x.low..=x.high).contains(*at));
                loose.add(axis, shown.map(|(_, y)| *y));
                loose.add(axis, crossings(curve, x).filter(|_| curve.line.is_some()));
            }
            (Shape::Raster(_), _) => tight.add(axis, reach(shape)),
            (Shape::Rule(rule), _) if rule.is_vertical == (along == 0) => {
                loose.add(axis, [rule.at].into_iter())
            }
            _ => loose.add(axis, reach(shape)),
        }
    }
    if loose.0[0] < loose.0[1] {
        let unpadded = Range::new(loose.0, is_log, false);
        let ends = [(-margin, loose.0[0]), (1.0 + margin, loose.0[1])];
        let padded = ends.map(|(share, end)| {
            if has_baseline && end == 0.0 {
                end
            } else {
                unpadded.value(share)
            }
        });
        // What lies on an image needs none.
        let is_on_image = tight.0[0] <= loose.0[0] && loose.0[1] <= tight.0[1];
        tight.add(axis, padded.into_iter().filter(|_| !is_on_image));
    }
    tight.add(axis, loose.0.into_iter());
    let [low, high] = match tight.0 {
        [low, high] if low > high && is_log => [1.0, 10.0],
        [low, high] if low > high => [0.0, 1.0],
        [low, high] if low == high && matches!(axis.scale, Scale::Dates(_)) => {
            [low - 3600.0, low + 3600.0]
        }
        [low, high] if low == high && axis.scale == Scale::Index => [low - 1.0, low + 1.0],
        found => found,
    };
    let limits = match given {
        [Some(a), Some(b)] => [a.min(b), a.max(b)],
        [Some(low), None] => [low, high.max(low)],
        [None, Some(high)] => [low.min(high), high],
        [None, None] => [low, high],
    };
    Range::new(limits, is_log, axis.is_reversed)
}

/// The y at which the line of a curve passes the ends of `x`, which may lie between two points.
fn crossings<'a>(curve: &'a Curve, x: &'a Range) -> impl Iterator<Item = f64> + 'a {
    let pairs = || curve.x.windows(2).zip(curve.y.windows(2));
    [x.low, x.high].into_iter().flat_map(move |end| {
        let passing = pairs().filter(move |(x, _)| (x[0] < end) != (x[1] < end));
        passing.map(move |(x, y)| y[0] + (y[1] - y[0]) * ((end - x[0]) / (x[1] - x[0])))
    })
}

/// What shows of one curve.
#[derive(Default)]
pub(crate) struct Visible {
    pub(crate) line: Vec<Point>,
    /// Each with its index. Of those on one pixel, it has the last.
    pub(crate) markers: Vec<(Point, usize)>,
}

pub(crate) struct Projection<'a> {
    pub(crate) panel: &'a Panel,
    pub(crate) x: Range,
    pub(crate) y: Range,
    pub(crate) right: Option<Range>,
    /// For each layer. It is empty unless that is a curve.
    pub(crate) curves: Vec<Visible>,
}

impl<'a> Projection<'a> {
    /// The panel will have no more `pixels` than these.
    pub(crate) fn new(panel: &'a Panel, pixels: [f64; 2]) -> Self {
        let x = range(
            &panel.axes.x,
            0,
            panel.layers.iter().map(|layer| &layer.shape),
            None,
        );
        let within = Some(&x).filter(|_| panel.axes.x.limits != [None; 2]);
        let side = |is_right: bool| {
            let all = panel.layers.iter();
            all.filter(move |layer| panel.axes.right.is_none() || layer.is_on_right == is_right)
                .map(|layer| &layer.shape)
        };
        let mut projection = Self {
            panel,
            x,
            y: range(&panel.axes.y, 1, side(false), within),
            right: panel
                .axes
                .right
                .as_ref()
                .map(|axis| range(axis, 1, side(true), within)),
            curves: Vec::new(),
        };
        let each = panel.layers.iter().map(|layer| match &layer.shape {
            Shape::Curve(curve) => visible(curve, &x, projection.y_of(layer), pixels),
            _ => Visible::default(),
        });
        projection.curves = each.collect();
        projection
    }

    pub(crate) fn y_of(&self, layer: &Layer) -> &Range {
        self.right
            .as_ref()
            .filter(|_| layer.is_on_right)
            .unwrap_or(&self.y)
    }

    /// Its height over its width, if that is fixed.
    pub(crate) fn aspect(&self) -> Option<f64> {
        let ratio = match self.panel.axes.aspect {
            Aspect::Free => return None,
            Aspect::Box([x, y, _]) => y / x,
            Aspect::Units([x, y, _]) => x / y * self.y.length / self.x.length,
        };
        (ratio > 0.0).then(|| ratio.clamp(0.02, 50.0))
    }

    /// The corners that have a place, in shares of the axes, with a gap between two rings.
    pub(crate) fn polygon(&self, layer: &Layer, corners: &[Point]) -> Vec<Point> {
        let (y, mut all) = (self.y_of(layer), Vec::new());
        for ring in corners.split(is_gap) {
            let each = (ring.iter()).map(|at| [self.x.share_or_end(at[0]), y.share_or_end(at[1])]);
            let ring = clip_polygon::<2, 2>(each.filter(|[x, y]| !(x + y).is_nan()).collect());
            all.extend((!all.is_empty() && !ring.is_empty()).then_some(GAP));
            all.extend(ring);
        }
        all
    }
}

fn visible(curve: &Curve, x: &Range, y: &Range, [width, height]: [f64; 2]) -> Visible {
    let points = || (curve.x.iter().zip(curve.y.iter())).map(|(a, b)| [x.share(*a), y.share(*b)]);
    let mut found = Visible::default();
    if curve.line.is_some() {
        // Finer than the pixels will be, or thinning it again to those would leave streaks.
        found.line = clip_line::<2, 2>(thinned(points(), curve.x.len(), 8.0 * width));
    }
    if curve.marker.is_some() {
        let is_crowded = curve.x.len() > 2000;
        let (columns, rows) = (width as usize + 1, height as usize + 1);
        let mut is_taken = vec![false; if is_crowded { columns * rows } else { 0 }];
        for (index, point) in points()
            .enumerate()
            .rev()
            .filter(|(_, point)| is_inside(*point))
        {
            let pixel = (point[0] * width) as usize + columns * (point[1] * height) as usize;
            if !is_taken
                .get_mut(pixel)
                .is_some_and(|taken| std::mem::replace(taken, true))
            {
                found.markers.push((point, index));
            }
        }
        found.markers.reverse();
    }
    found
}

/// A line of `count` points, for a unit square that is `width` pixels wide.
pub(crate) fn thinned(points: impl Iterator<Item = Point>, count: usize, width: f64) -> Vec<Point> {
    let is_missing = |[x, y]: Point| (x + y).is_nan();
    if count as f64 <= 2.0 * width {
        return points
            .map(|point| if is_missing(point) { GAP } else { point })
            .collect();
    }
    let mut thinner = Thinner::default();
    for point in points {
        match is_missing(point) {
            true => thinner.push_gap(),
            // All that is beyond a side counts as one column.
            false => thinner.push(
                (point[0] * width + 1.0).clamp(0.0, width + 2.0) as i64,
                point,
            ),
        }
    }
    thinner.finish()
}

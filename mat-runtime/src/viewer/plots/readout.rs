//! The values of a plot at a point that is pointed at, or typed.

use mat_draw::Extent;
use serde::{Deserialize, Serialize};

use super::array::Look;
use super::cells;
use super::courses::{self, Course, rounded};
use super::picture::Panel;
use super::source::{Content, Source};
use crate::base::{Error, Result};
use crate::export::plot::composition::Part;
use crate::export::plot::lines::MOST_LINES;
use crate::export::plot::quantity::Quantity;
use crate::figure::{self, Axes, Colour, Scale};
use crate::inspect::printable;
use crate::viewer::Opened;

/// The pointer takes the x of a sample that is within so many pixels.
const REACH: f64 = 6.0;

#[derive(Deserialize)]
pub(super) struct Wish {
    /// As it was drawn.
    panel: Panel,
    probe: Option<Probe>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Probe {
    /// An x and a y.
    Point([f64; 2]),
    Typed(String),
}

#[derive(Serialize)]
pub(super) struct Readout {
    /// What is typed to read a value, such as `time (s)`.
    prompt: String,
    /// The place, as it would be typed.
    text: String,
    /// Where the point is. It has no y if its x is all that counts.
    x: Option<f64>,
    y: Option<f64>,
    rows: Vec<Row>,
}

#[derive(Serialize)]
pub(super) struct Row {
    pub(super) name: String,
    pub(super) colour: Option<String>,
    pub(super) value: String,
    pub(super) unit: String,
    /// Such as whether the value is a sample.
    pub(super) note: String,
    pub(super) marks: Vec<Mark>,
}

/// Where a value is in the plot.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Mark {
    panel: usize,
    is_on_right: bool,
    at: [f64; 2],
}

impl Mark {
    pub(super) fn new(panel: usize, side: usize, at: [f64; 2]) -> Self {
        Self {
            panel,
            is_on_right: side == 2,
            at,
        }
    }
}

impl Row {
    pub(super) fn new(name: &str, value: String) -> Self {
        Self {
            name: printable(name),
            colour: None,
            value,
            unit: String::new(),
            note: String::new(),
            marks: Vec::new(),
        }
    }

    pub(super) fn with(self, unit: &str, note: &str) -> Self {
        Self {
            unit: printable(unit),
            note: printable(note),
            ..self
        }
    }

    /// As CSS has it. `None` if it is clear.
    pub(super) fn colour(Colour([red, green, blue, opacity]): Colour) -> Option<String> {
        (opacity > 0).then(|| format!("#{red:02x}{green:02x}{blue:02x}"))
    }
}

/// A point in a panel, and how far others are from it on the screen.
pub(super) struct Screen {
    pub(super) panel: usize,
    pub(super) at: [f64; 2],
    /// Whether it has no y, since only x was typed.
    pub(super) is_only_x: bool,
    /// Along x, y and the y on the right.
    extents: [Extent; 3],
    size: [f64; 2],
}

impl Screen {
    fn new(panel: &Panel, x: f64, y: Option<f64>) -> Self {
        let sides = [&panel.x, &panel.y, panel.right.as_ref().unwrap_or(&panel.y)];
        let extents = sides.map(|side| side.extent());
        Self {
            panel: panel.index,
            at: [x, y.unwrap_or(extents[1].value(0.5))],
            is_only_x: y.is_none(),
            extents,
            size: [panel.rect[2], panel.rect[3]],
        }
    }

    /// The pixels to the right and upwards to a point whose y is that of `side`.
    pub(super) fn offsets(&self, side: usize) -> impl Fn([f64; 2]) -> [f64; 2] + use<> {
        let [across, left, up] = [0, 1, side].map(|side| self.extents[side].shares());
        let (own, size) = ([across(self.at[0]), left(self.at[1])], self.size);
        move |[x, y]| [(across(x) - own[0]) * size[0], (up(y) - own[1]) * size[1]]
    }

    /// The value along x or y that is so many pixels on.
    fn moved(&self, side: usize, pixels: f64) -> f64 {
        let extent = self.extents[side];
        extent.value(extent.shares()(self.at[side]) + pixels / self.size[side])
    }

    pub(super) fn x_within(&self, pixels: f64) -> [f64; 2] {
        let [a, b] = [-pixels, pixels].map(|pixels| self.moved(0, pixels));
        [a.min(b), a.max(b)]
    }

    /// With no more digits than a pixel tells apart.
    fn plain(&self, side: usize) -> f64 {
        rounded(self.at[side], self.moved(side, 1.0) - self.at[side])
    }

    /// The y at `x` of the straight line on the screen between two points.
    pub(super) fn on_line(&self, [[x0, y0], [x1, y1]]: [[f64; 2]; 2], x: f64, side: usize) -> f64 {
        let share = match self.extents[0].is_log && x0.min(x1) > 0.0 {
            true => (x / x0).ln() / (x1 / x0).ln(),
            false => (x - x0) / (x1 - x0),
        };
        match self.extents[side].is_log && y0.min(y1) > 0.0 {
            true => y0 * (y1 / y0).powf(share),
            false => y0 * (1.0 - share) + y1 * share,
        }
    }
}

/// What a panel shows, with the lines of those that share its x.
struct Shown<'a> {
    x: Quantity,
    y: Quantity,
    courses: Vec<Course>,
    /// Unless it is made of lines alone.
    axes: Vec<&'a Axes>,
}

impl<'a> Shown<'a> {
    fn new(source: &'a Source, panel: &Panel) -> Option<Self> {
        let index = panel.index;
        let axes = match source.content() {
            Content::Figure(figure, drawing) => {
                Vec::from_iter((drawing.panels().nth(index)?.iter()).map(|it| &figure.axes[*it]))
            }
            Content::Composition(composition) => match composition.parts.get(index)? {
                Part::Whole(axes) => vec![&**axes],
                Part::Lines(own) => {
                    let mut courses = Vec::new();
                    for (index, part) in composition.parts.iter().enumerate() {
                        if let Part::Lines(traces) = part
                            && source.keys(index)[0] == panel.x.key
                        {
                            let all = traces.iter().cloned().zip(0..);
                            courses.extend(all.map(|(it, number)| Course::new(it, number, index)));
                        }
                    }
                    return Some(Self {
                        x: own[0].x.clone(),
                        y: own[0].y.clone(),
                        courses,
                        axes: Vec::new(),
                    });
                }
            },
        };
        let first = axes.first()?;
        let each = axes.iter().zip(1..=2);
        Some(Self {
            x: courses::quantity(&first.x, &Default::default()),
            y: courses::quantity(&first.y, &Default::default()),
            courses: (each.flat_map(|(axes, side)| Course::all_of(axes, index, side))).collect(),
            axes,
        })
    }

    fn series(&self) -> impl Iterator<Item = &'a figure::Series> {
        self.axes.iter().flat_map(|axes| &axes.series)
    }

    fn has_grid(&self) -> bool {
        use figure::Content::{Contours, HeatMap, Image, Surface};
        (self.series())
            .any(|it| matches!(it.content, Image(_) | HeatMap(_) | Surface(_) | Contours(_)))
    }

    /// Moves the point to a sample that is near, or else to round numbers.
    fn settle(&self, screen: &mut Screen) {
        let own = self.courses.iter().filter(|it| it.panel == screen.panel);
        let near = own.filter_map(|course| {
            let (index, distance) = course.nearest(screen, REACH)?;
            let is_taken = course.trace.is_joined || distance <= 2.0 * REACH;
            is_taken.then_some((distance, course, index))
        });
        let plain = [0, 1].map(|side| screen.plain(side));
        screen.at = match near.min_by(|a, b| a.0.total_cmp(&b.0)) {
            // Only in a sparse matrix does the y of a dot choose what is read.
            Some((_, course, index)) if self.y.scale == Scale::Index => course.place(index),
            Some((_, course, index)) => [course.place(index)[0], plain[1]],
            None => plain,
        };
    }

    /// A figure may have thousands of curves. Then it is those that are nearest.
    fn keep_few(&mut self, screen: Option<&Screen>) {
        if self.axes.is_empty() || self.courses.len() <= MOST_LINES {
            return;
        }
        if let Some(screen) = screen {
            self.courses.sort_by_cached_key(|course| {
                let nearest = course.nearest(screen, f64::INFINITY);
                nearest.map_or(u64::MAX, |(_, distance)| distance as u64)
            });
        }
        self.courses.truncate(MOST_LINES);
    }
}

pub(super) fn of(
    opened: &Opened,
    source: &Source,
    Wish { panel, probe }: &Wish,
) -> Result<Readout> {
    let shown = Shown::new(source, panel);
    let mut shown = shown.ok_or_else(|| Error::invalid("there is no such panel"))?;
    let is_matrix = matches!(source, Source::Array(array) if array.look() != Look::Lines);
    let form = Form {
        x: shown.x.clone(),
        y: (is_matrix || shown.has_grid()).then(|| shown.y.clone()),
        is_y_first: is_matrix,
    };
    let mut screen = match probe {
        Some(Probe::Point([x, y])) => {
            let mut screen = Screen::new(panel, *x, Some(*y));
            shown.settle(&mut screen);
            screen
        }
        Some(Probe::Typed(text)) => {
            let (x, y) = form.parse(text)?;
            Screen::new(panel, x, y)
        }
        None => {
            shown.keep_few(None);
            let courses = shown.courses.iter().filter(|_| !is_matrix);
            let is_cut = matches!(source, Source::Signals(chosen) if chosen.is_cut());
            return Ok(form.readout(None, courses.map(|it| it.at_rest(!is_cut)).collect()));
        }
    };
    let exact = match source {
        Source::Array(array) => {
            let (at, rows) = array.elements_at(opened.file()?, screen.at)?;
            screen.at = at;
            return Ok(form.readout(Some(&screen), rows));
        }
        Source::Signals(chosen) => chosen.exact_around(opened.signals()?, screen.at[0])?,
        Source::Figure(_) | Source::Held(_) => Vec::new(),
    };
    shown.keep_few(Some(&screen));
    let of_courses = shown.courses.iter().filter_map(|course| {
        match exact.iter().find(|it| it.y.name == course.trace.y.name) {
            Some(trace) => Some(course.with_samples(trace).at_x(screen.at[0], &screen)),
            None if course.trace.is_joined => Some(course.at_x(screen.at[0], &screen)),
            None if course.panel == screen.panel => course.at_nearest(&screen),
            None => course.at_nearest(&Screen::new(panel, screen.at[0], None)),
        }
    });
    let of_grids = shown.series().filter_map(|it| cells::at(it, &screen));
    let rows = of_grids.take(MOST_LINES).chain(of_courses).collect();
    Ok(form.readout(Some(&screen), rows))
}

/// How a place is written: as an x, or for a grid as two coordinates.
struct Form {
    x: Quantity,
    y: Option<Quantity>,
    /// A matrix has its row first.
    is_y_first: bool,
}

impl Form {
    fn join(&self, text: impl Fn(&Quantity, usize) -> String) -> String {
        let x = text(&self.x, 0);
        match self.y.as_ref().map(|y| text(y, 1)) {
            Some(y) if self.is_y_first => format!("{y}, {x}"),
            Some(y) => format!("{x}, {y}"),
            None => x,
        }
    }

    fn prompt(&self) -> String {
        printable(&self.join(|quantity, side| match &*quantity.name {
            "" => quantity.caption(["x", "y"][side]),
            name => quantity.caption(name),
        }))
    }

    fn readout(&self, screen: Option<&Screen>, rows: Vec<Row>) -> Readout {
        let text = |screen: &Screen| self.join(|quantity, side| quantity.text_of(screen.at[side]));
        Readout {
            prompt: self.prompt(),
            text: screen.map(text).unwrap_or_default(),
            x: screen.map(|screen| screen.at[0]),
            y: (screen.filter(|_| self.y.is_some())).map(|screen| screen.at[1]),
            rows,
        }
    }

    fn parse(&self, text: &str) -> Result<(f64, Option<f64>)> {
        let Some(y) = &self.y else {
            return Ok((number(&self.x, text)?, None));
        };
        let wrong = || Error::invalid(format!("type both, with a comma: {}", self.prompt()));
        let (first, second) = text.split_once(',').ok_or_else(wrong)?;
        let texts = if self.is_y_first {
            [second, first]
        } else {
            [first, second]
        };
        Ok((number(&self.x, texts[0])?, Some(number(y, texts[1])?)))
    }
}

/// A number, with or without its unit, or a date or a category if the axis has those.
fn number(axis: &Quantity, text: &str) -> Result<f64> {
    let text = text.trim();
    let category = axis.categories.iter().position(|name| name == text);
    let plain = |text: &str| text.trim_end().parse().ok();
    let (found, wanted) = match &axis.scale {
        _ if category.is_some() => (category.map(|index| index as f64 + 1.0), ""),
        Scale::Dates(zone) => (
            mat_draw::date_seconds(text, zone.as_ref()),
            "a date such as 2024-03-31 14:30",
        ),
        _ => (
            plain(text).or_else(|| plain(text.strip_suffix(&axis.unit)?)),
            "a number such as 2.5",
        ),
    };
    let wrong = || Error::invalid(format!("\"{}\" is not {wanted}", printable(text)));
    found.filter(|it| it.is_finite()).ok_or_else(wrong)
}

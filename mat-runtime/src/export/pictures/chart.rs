//! What a plot shows, in the units of its data. Its sources make one, and its formats draw one.

use std::sync::Arc;

use jiff::tz::TimeZone;

use super::colour::{Colour, ColourScale};
use super::label::Label;

/// One picture.
#[derive(Clone, Default)]
pub(super) struct Chart {
    /// Above all panels.
    pub(super) title: Label,
    /// A later one is drawn over an earlier one.
    pub(super) panels: Vec<Panel>,
    /// Drawn last, at shares of the picture's width and height from its bottom left corner.
    pub(super) annotations: Vec<Layer>,
    /// The width and the height in pixels that it was made for.
    pub(super) size: Option<[f64; 2]>,
    /// What its colours were chosen for. Without one, it takes the colours of a page.
    pub(super) paper: Option<Colour>,
    /// A sentence for each thing that is not drawn, or not as it is stored.
    pub(super) warnings: Vec<String>,
}

/// One pair of axes, with what is drawn in them.
#[derive(Clone, Default)]
pub(super) struct Panel {
    /// Of the data. It shrinks if the labels need more room. Panels with one place stay together.
    pub(super) place: Place,
    pub(super) title: Label,
    pub(super) x: Axis,
    pub(super) y: Axis,
    /// A second y axis, on the right.
    pub(super) right: Option<Axis>,
    /// A later one is drawn over an earlier one.
    pub(super) layers: Vec<Layer>,
    pub(super) legend: Option<Legend>,
    pub(super) colours: ColourScale,
    /// The label of the colour bar, if there is one.
    pub(super) colour_bar: Option<Label>,
    pub(super) aspect: Aspect,
    /// Without one, what is below shows through.
    pub(super) background: Option<Colour>,
    /// Whether only the sides that have an axis get a line.
    pub(super) is_open: bool,
}

/// Shares of the picture's width and height, from its bottom left corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Place {
    pub(super) left: f64,
    pub(super) bottom: f64,
    pub(super) width: f64,
    pub(super) height: f64,
}

impl Default for Place {
    fn default() -> Self {
        Self {
            left: 0.0,
            bottom: 0.0,
            width: 1.0,
            height: 1.0,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Aspect {
    #[default]
    Free,
    /// The length of a unit of y over that of a unit of x.
    Units(f64),
    /// The height of the axes over their width.
    Box(f64),
}

#[derive(Clone, Default)]
pub(super) struct Axis {
    pub(super) label: Label,
    /// The lowest and the highest value. One that is absent follows the data.
    pub(super) limits: [Option<f64>; 2],
    pub(super) scale: Scale,
    /// Whether values rise to the left, or downwards.
    pub(super) is_reversed: bool,
    /// In place of those that would be chosen.
    pub(super) ticks: Option<Vec<f64>>,
    /// For each tick in turn, starting again if they are fewer. None at all leaves the ticks bare.
    pub(super) tick_labels: Option<Vec<Label>>,
    pub(super) has_grid: bool,
    /// Whether it has no line, ticks or numbers. Its label still shows.
    pub(super) is_hidden: bool,
    /// Whether it is at the top, or on the right.
    pub(super) is_opposite: bool,
    pub(super) colour: Option<Colour>,
}

#[derive(Clone, Default, PartialEq)]
pub(super) enum Scale {
    #[default]
    Linear,
    /// Linear, with ticks only at whole numbers.
    Index,
    Log,
    /// Seconds from 1970, shown in this zone if they have one.
    Dates(Option<TimeZone>),
}

#[derive(Clone)]
pub(super) struct Layer {
    /// Its entry in the legend, unless that is empty.
    pub(super) name: Label,
    /// Whether its y goes by [`Panel::right`].
    pub(super) is_on_right: bool,
    pub(super) content: Content,
}

impl From<Content> for Layer {
    fn from(content: Content) -> Self {
        Self {
            name: Label::default(),
            is_on_right: false,
            content,
        }
    }
}

#[derive(Clone)]
pub(super) enum Content {
    Curve(Curve),
    Polygons(Polygons),
    Raster(Raster),
    Text(Text),
    /// A line across the whole panel.
    Rule(Rule),
}

/// Points, of which one that is not finite leaves a gap. Stairs, stems and error bars are made so.
#[derive(Clone, Default)]
pub(super) struct Curve {
    pub(super) x: Arc<Vec<f64>>,
    pub(super) y: Arc<Vec<f64>>,
    pub(super) line: Option<Line>,
    pub(super) marker: Option<Marker>,
    /// Of each point's marker, unless it is empty. It replaces the fill, or else the edge.
    pub(super) colours: Vec<Colour>,
    /// Of each point's marker, unless it is empty.
    pub(super) sizes: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Line {
    pub(super) colour: Colour,
    /// In pixels.
    pub(super) width: f64,
    pub(super) dash: Dash,
}

#[derive(Clone, Copy, Default, PartialEq)]
#[allow(clippy::enum_variant_names)]
pub(super) enum Dash {
    #[default]
    Solid,
    Dashed,
    Dotted,
    DashDot,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Marker {
    pub(super) symbol: Symbol,
    /// From side to side, in pixels.
    pub(super) size: f64,
    pub(super) edge: Option<Line>,
    pub(super) fill: Option<Colour>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Symbol {
    Circle,
    Square,
    Diamond,
    Up,
    Down,
    Left,
    Right,
    Pentagram,
    Hexagram,
    Plus,
    Cross,
    Asterisk,
    HorizontalBar,
    VerticalBar,
}

/// Filled shapes, such as bars, areas and patches.
#[derive(Clone, Default)]
pub(super) struct Polygons {
    /// The corners of each, and its fill.
    pub(super) faces: Vec<(Vec<[f64; 2]>, Option<Colour>)>,
    pub(super) edge: Option<Line>,
}

/// Cells of equal size, in column-major order.
#[derive(Clone)]
pub(super) struct Raster {
    pub(super) rows: usize,
    pub(super) columns: usize,
    /// The outer edges of the first and the last column.
    pub(super) x: [f64; 2],
    /// The outer edges of the first and the last row.
    pub(super) y: [f64; 2],
    pub(super) cells: Cells,
}

#[derive(Clone)]
pub(super) enum Cells {
    /// Coloured by [`Panel::colours`]. NaN is clear.
    Values(Vec<f64>),
    Colours(Vec<Colour>),
}

#[derive(Clone, Default)]
pub(super) struct Text {
    pub(super) label: Label,
    pub(super) at: [f64; 2],
    /// Whether `at` is in shares of the panel's width and height, and not in the units of its data.
    pub(super) is_relative: bool,
    /// The point of the text that is `at`, in shares of its width and height from its bottom left.
    pub(super) anchor: [f64; 2],
    /// In degrees, against the clock.
    pub(super) angle: f64,
    /// In pixels.
    pub(super) size: Option<f64>,
    pub(super) colour: Option<Colour>,
}

#[derive(Clone)]
pub(super) struct Rule {
    pub(super) is_vertical: bool,
    pub(super) at: f64,
    pub(super) line: Line,
    pub(super) label: Label,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Legend {
    /// The point of the panel that it is pushed towards, in shares of the width and height from the
    /// bottom left. It goes elsewhere if it would hide data there, and beside the panel if need be.
    pub(super) corner: Option<[f64; 2]>,
    pub(super) is_outside: bool,
}

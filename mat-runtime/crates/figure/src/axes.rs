//! Axes: where they lie, how they are seen, and the scale along each axis.

use crate::{Colour, ColourScale, Label, Omissions, Series};

/// One plot of a figure.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Axes {
    /// Of the data, without the labels around it.
    pub place: Place,
    pub title: Label,
    pub x: Axis,
    pub y: Axis,
    pub z: Axis,
    /// A second y axis, on the right.
    pub right: Option<Axis>,
    pub view: View,
    /// A later one lies over an earlier one.
    pub series: Vec<Series>,
    /// What its source has besides.
    pub omissions: Omissions,
    pub legend: Option<Legend>,
    pub colours: ColourScale,
    /// The label of the colour bar, if there is one.
    pub colour_bar: Option<Label>,
    pub aspect: Aspect,
    /// Without one, what is below shows through.
    pub background: Option<Colour>,
    /// Whether only the sides that have an axis get a line.
    pub is_open: bool,
}

/// Shares of the figure's width and height, from its bottom left corner.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Place {
    pub left: f64,
    pub bottom: f64,
    pub width: f64,
    pub height: f64,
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

/// How the axes are seen.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub enum View {
    /// Along z, with x to the right.
    #[default]
    Flat,
    /// In degrees: around z against the clock, from the side of low y; and above the plane of x and y.
    Solid { azimuth: f64, elevation: f64 },
    /// Each x is an angle in radians, and each y a radius.
    Polar(Polar),
}

/// The circle of polar axes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Polar {
    /// The direction of angle 0, in radians from the right, against the clock.
    pub zero: f64,
    pub is_clockwise: bool,
    /// At the centre and at the rim. Without them, they follow the data.
    pub radii: Option<[f64; 2]>,
}

/// What fixes the shape of axes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub enum Aspect {
    #[default]
    Free,
    /// The length of a unit of y over that of a unit of x.
    Units(f64),
    /// The height of the axes over their width.
    Box(f64),
}

/// One of x, y and z.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Axis {
    pub label: Label,
    /// The lowest and the highest value. One that is absent follows the data.
    pub limits: [Option<f64>; 2],
    /// Whether nobody chose the limits, so that they hold only if all data lies between them.
    pub are_limits_automatic: bool,
    pub scale: Scale,
    /// Whether values rise to the left, or downwards.
    pub is_reversed: bool,
    /// In place of those that would be chosen.
    pub ticks: Option<Vec<f64>>,
    /// For each tick in turn, starting again if they are fewer. None at all leaves the ticks bare.
    pub tick_labels: Option<Vec<Label>>,
    pub has_grid: bool,
    /// Whether it has no line, ticks or numbers. Its label still shows.
    pub is_hidden: bool,
    /// Whether it is at the top, or on the right.
    pub is_opposite: bool,
    pub colour: Option<Colour>,
}

/// What the numbers along an axis are.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub enum Scale {
    #[default]
    Linear,
    /// Linear, with ticks only at whole numbers.
    Index,
    Log,
    /// Seconds from 1970, shown in this zone if they have one.
    Dates(Option<Zone>),
}

/// A time zone.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub enum Zone {
    /// Seconds ahead of UTC.
    Fixed(i32),
    /// Such as `Europe/Oslo`.
    Named(String),
}

/// Where the labels of the series are listed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Legend {
    /// The point of the axes that it is pushed towards, in shares of the width and height from the
    /// bottom left.
    pub corner: Option<[f64; 2]>,
    pub is_outside: bool,
}

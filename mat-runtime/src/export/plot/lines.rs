//! Named quantities, drawn against each other as lines.

use std::sync::Arc;

use super::quantity::Quantity;
use crate::figure::{
    Axes, Colour, Content, Curve, Dash, Label, Legend, Line, Marker, Series, Symbol, Text,
};

/// Beyond this, neither the colours nor a legend tell them apart.
pub(crate) const MOST_LINES: usize = 30;

/// Whether they only rise or only fall. A line between points in no order would be a scribble.
pub(crate) fn is_in_order(numbers: &[f64]) -> bool {
    let present = || numbers.iter().filter(|number| !number.is_nan());
    present().is_sorted() || present().rev().is_sorted()
}

/// Each can be seen on white and on black.
const COLOURS: [u32; 10] = [
    0x2a7fd4, 0xe8710a, 0x1f9d55, 0xd93a4a, 0x9467d6, 0x14a3b0, 0xd65db1, 0xb59410, 0x9c6b4e,
    0x7d8793,
];

pub(crate) fn series_colour(index: usize) -> Colour {
    Colour::hex(COLOURS[index % COLOURS.len()])
}

/// One line.
#[derive(Clone)]
pub(crate) struct Trace {
    pub(crate) x: Quantity,
    pub(crate) y: Quantity,
    /// Of the y axis, if it has one besides its unit.
    pub(crate) y_label: String,
    pub(crate) is_joined: bool,
    /// Whether each y holds until the next x.
    pub(crate) is_held: bool,
}

impl Trace {
    pub(crate) fn new(x: Quantity, y: Quantity) -> Self {
        Self {
            is_joined: y.categories.is_empty(),
            x,
            y,
            y_label: String::new(),
            is_held: false,
        }
    }

    pub(super) fn shares_panel_with(&self, other: &Self) -> bool {
        self.x.shares_axis_with(&other.x) && self.y.shares_axis_with(&other.y)
    }

    fn series(&self, number: usize) -> Series {
        /// The samples of a shorter line are marked too.
        const FEW: usize = 32;
        const DASHES: [Dash; 3] = [Dash::Solid, Dash::Dashed, Dash::Dotted];
        let (colour, count) = (series_colour(number), self.y.numbers.len());
        let curve = Curve {
            x: Arc::clone(&self.x.numbers),
            y: Arc::clone(&self.y.numbers),
            line: self.is_joined.then_some(Line {
                colour,
                width: 1.5,
                dash: DASHES[number / COLOURS.len() % DASHES.len()],
            }),
            marker: (!self.is_joined || count <= FEW).then_some(Marker {
                symbol: Symbol::Circle,
                size: if count > 2000 { 3.0 } else { 5.0 },
                edge: None,
                fill: Some(colour),
            }),
            ..Curve::default()
        };
        let content = match self.is_held && self.is_joined {
            true => Content::Stairs(curve),
            false => Content::Line(curve),
        };
        Series {
            label: Label::plain(&self.y.name),
            ..content.into()
        }
    }
}

/// There is at least one of `traces`, and they share their axes.
pub(super) fn panel(traces: &[Trace]) -> Axes {
    let first = &traces[0];
    let shared = |text: fn(&Trace) -> &str| match traces.iter().all(|t| text(t) == text(first)) {
        true => text(first),
        false => "",
    };
    let is_alone = traces.len() == 1;
    let panel = Axes {
        title: Label::plain(if is_alone { &first.y.name } else { "" }),
        x: first.x.axis(shared(|trace| &trace.x.name)),
        y: first.y.axis(shared(|trace| &trace.y_label)),
        series: (traces
            .iter()
            .enumerate()
            .map(|(number, trace)| trace.series(number)))
        .collect(),
        legend: (!is_alone).then(Legend::default),
        ..Axes::default()
    };
    match traces
        .iter()
        .any(|trace| trace.y.numbers.iter().any(|y| y.is_finite()))
    {
        true => panel,
        false => blank(panel),
    }
}

/// Says why there is nothing to see, in place of a scale that would mean nothing.
pub(super) fn blank(mut panel: Axes) -> Axes {
    let remark = Text::in_middle(Label::plain("no finite values"));
    panel.series.push(Content::Text(remark).into());
    (panel.y.ticks, panel.colour_bar) = (Some(Vec::new()), None);
    panel
}

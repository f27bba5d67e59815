//! The markers on a curve.

use std::f64::consts::TAU;

use mat_figure::{Dash, Marker, Symbol};

use crate::marks::{Mark, Paint, Stamp, Stroke, Style, bounded};
use crate::thin::Point;

pub(crate) fn mark(marker: &Marker, at: Vec<Point>) -> Mark {
    let radius = bounded(marker.size, 1.0, 200.0) / 2.0;
    // A share of a turn from the top, and a distance in radii.
    let point = |turn: f64, distance: f64| {
        let (sin, cos) = (turn * TAU).sin_cos();
        [sin * distance * radius, -cos * distance * radius]
    };
    let around = |count: u8, first: f64, distances: &[f64]| {
        let each = (0..count).zip(distances.iter().cycle());
        Stamp::Polygon(
            each.map(|(index, far)| point(first + f64::from(index) / f64::from(count), *far))
                .collect(),
        )
    };
    let strokes =
        |turns: &[f64]| Stamp::Strokes(turns.iter().map(|turn| point(*turn, 1.0)).collect());
    let shape = match marker.symbol {
        Symbol::Circle => Stamp::Circle(radius),
        Symbol::Square => around(4, 0.125, &[1.3]),
        Symbol::Diamond => around(4, 0.0, &[1.25, 1.0]),
        Symbol::Up => around(3, 0.0, &[1.25]),
        Symbol::Right => around(3, 0.25, &[1.25]),
        Symbol::Down => around(3, 0.5, &[1.25]),
        Symbol::Left => around(3, 0.75, &[1.25]),
        Symbol::Pentagram => around(10, 0.0, &[1.3, 0.5]),
        Symbol::Hexagram => around(12, 0.0, &[1.25, 0.72]),
        Symbol::Plus => strokes(&[0.0, 0.25]),
        Symbol::Cross => strokes(&[0.125, 0.375]),
        Symbol::Asterisk => strokes(&[0.0, 0.125, 0.25, 0.375]),
        Symbol::HorizontalBar => strokes(&[0.25]),
        Symbol::VerticalBar => strokes(&[0.0]),
    };
    let fill = marker.fill.map(Paint::Colour);
    let edge = marker.edge.map(|line| Stroke {
        dash: Dash::Solid,
        ..line.into()
    });
    let style = match shape {
        Stamp::Strokes(_) => Style {
            fill: None,
            edge: edge.or(fill.map(Stroke::thin)),
        },
        _ => Style { fill, edge },
    };
    Mark::Symbols(shape, at, style)
}

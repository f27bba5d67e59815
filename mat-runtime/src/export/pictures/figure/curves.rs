//! Lines, stairs, stems, error bars and scatter plots.

use std::sync::Arc;

use super::super::chart::{Content, Curve, Line, Marker, Symbol};
use super::super::colour::Colour;
use super::axes::Canvas;
use super::palette::{self, solid_line};
use super::properties::{PIXELS_PER_POINT, Paint};
use super::tally::{Drawn, Reason};
use crate::signals::figure::Node;

/// The `XData` and `YData` of a series. Bars that lie on their side have them along y and x.
pub(super) fn points(series: Node<'_>, canvas: &mut Canvas<'_, '_>) -> Drawn<[Vec<f64>; 2]> {
    let (along, across) = match series.is("Horizontal", "on") {
        true => (&mut *canvas.y, &mut *canvas.x),
        false => (&mut *canvas.x, &mut *canvas.y),
    };
    let (x, y) = (series.property("XData"), series.property("YData"));
    if y.is_none() && series.stored("YData").is_some() {
        return Ok(Default::default());
    }
    // A plain line does not store x or y if that is the default, from 0 to 1.
    let is_pair = x.or(y).is_some_and(|data| data.len() == 2);
    let is_plain = is_pair && series.short_class() == "line" && !series.class().contains(".chart.");
    let y = match y {
        None if is_plain => vec![0.0, 1.0],
        _ => across.values(y, canvas.tally)?,
    };
    let x = match x.map(|x| along.values(Some(x), canvas.tally)).transpose()? {
        Some(x) if x.len() == y.len() => x,
        Some(_) if !series.is("XDataMode", "auto") => return Err(Reason::BadData),
        None if is_plain => vec![0.0, 1.0],
        _ => {
            canvas.tally.spend(y.len())?;
            let mut numbered = Vec::from_iter((1..=y.len()).map(|number| number as f64));
            along.convert(&mut numbered)?;
            numbered
        }
    };
    Ok([x, y])
}

pub(super) fn through(
    points: impl IntoIterator<Item = [f64; 2]>,
    line: Option<Line>,
    marker: Option<Marker>,
) -> Content {
    let (x, y) = points.into_iter().map(|[x, y]| (x, y)).unzip();
    Content::Curve(curve([x, y], line, marker))
}

fn curve([x, y]: [Vec<f64>; 2], line: Option<Line>, marker: Option<Marker>) -> Curve {
    Curve {
        x: Arc::new(x),
        y: Arc::new(y),
        line,
        marker,
        ..Curve::default()
    }
}

fn pairs([x, y]: &[Vec<f64>; 2]) -> impl Iterator<Item = [f64; 2]> + Clone {
    x.iter().zip(y).map(|(x, y)| [*x, *y])
}

const GAP: [f64; 2] = [f64::NAN; 2];

/// `default_marker` is the one that it has if it stores none.
fn style(
    series: Node<'_>,
    default_marker: &str,
    canvas: &mut Canvas<'_, '_>,
) -> (Colour, Option<Line>, Option<Marker>) {
    let colour = canvas.palette.of_curve(series);
    let visible = colour.unwrap_or(Colour::CLEAR);
    (
        visible,
        palette::line(series, colour),
        palette::marker(series, visible, default_marker),
    )
}

pub(super) fn line(series: Node<'_>, canvas: &mut Canvas<'_, '_>) -> Drawn<Vec<Content>> {
    // Toolboxes keep empty lines at hand, and objects do not store their empty data.
    let is_empty = ["XData", "YData"]
        .iter()
        .all(|name| series.property(name).is_none());
    if is_empty && series.class().ends_with("chart.primitive.Line") && series.is_manual("YData") {
        return Ok(Vec::new());
    }
    let points = points(series, canvas)?;
    line_through(series, points, canvas)
}

pub(super) fn line_through(
    series: Node<'_>,
    points: [Vec<f64>; 2],
    canvas: &mut Canvas<'_, '_>,
) -> Drawn<Vec<Content>> {
    let (_, line, marker) = style(series, "none", canvas);
    if points[0].is_empty() || line.is_none() && marker.is_none() {
        return Ok(Vec::new());
    }
    if marker.is_none() || !series.is_manual("MarkerIndices") {
        return Ok(vec![Content::Curve(curve(points, line, marker))]);
    }
    let indices = canvas
        .tally
        .reals(series.stored("MarkerIndices"))
        .unwrap_or_default();
    canvas.tally.spend(2 * indices.len())?;
    let marked = indices.iter().filter_map(|number| {
        let index = (*number as usize).checked_sub(1)?;
        Some([*points[0].get(index)?, points[1][index]])
    });
    let markers = through(marked, None, marker);
    Ok(vec![
        Content::Curve(curve(points, line, None)),
        markers,
        legend_sample(line, marker),
    ])
}

/// No points, but both the line and the marker of a series that is drawn in two layers.
fn legend_sample(line: Option<Line>, marker: Option<Marker>) -> Content {
    through([], line, marker)
}

pub(super) fn stairs(series: Node<'_>, canvas: &mut Canvas<'_, '_>) -> Drawn<Vec<Content>> {
    let points = points(series, canvas)?;
    let (_, line, marker) = style(series, "none", canvas);
    canvas.tally.spend(4 * points[0].len())?;
    let next = points[0].iter().skip(1).chain(points[0].last());
    let steps = pairs(&points)
        .zip(next)
        .flat_map(|([x, y], next)| [[x, y], [*next, y]]);
    let mut contents = vec![through(steps, line, None)];
    if marker.is_some() {
        contents.extend([
            Content::Curve(curve(points, None, marker)),
            legend_sample(line, marker),
        ]);
    }
    Ok(contents)
}

pub(super) fn stems(series: Node<'_>, canvas: &mut Canvas<'_, '_>) -> Drawn<Vec<Content>> {
    let points = points(series, canvas)?;
    let (_, line, marker) = style(series, "o", canvas);
    let base = canvas.y.floor(series.number("BaseValue").unwrap_or(0.0));
    canvas.tally.spend(6 * points[0].len())?;
    let stems = through(
        pairs(&points).flat_map(|[x, y]| [[x, base], [x, y], GAP]),
        line,
        None,
    );
    Ok(vec![
        stems,
        Content::Curve(curve(points, None, marker)),
        legend_sample(line, marker),
    ])
}

pub(super) fn error_bars(series: Node<'_>, canvas: &mut Canvas<'_, '_>) -> Drawn<Vec<Content>> {
    let points = points(series, canvas)?;
    let (colour, line, marker) = style(series, "none", canvas);
    let (bar, mut contents) = (Some(solid_line(series, colour)), Vec::new());
    let directions = [
        (
            &["YNegativeDelta", "LData"][..],
            [0.0, -1.0],
            Symbol::HorizontalBar,
        ),
        (
            &["YPositiveDelta", "UData"],
            [0.0, 1.0],
            Symbol::HorizontalBar,
        ),
        (&["XNegativeDelta"], [-1.0, 0.0], Symbol::VerticalBar),
        (&["XPositiveDelta"], [1.0, 0.0], Symbol::VerticalBar),
    ];
    for (names, [right, up], symbol) in directions {
        let Some(lengths) = names.iter().find_map(|name| series.property(name)) else {
            continue;
        };
        let lengths = canvas.tally.reals(Some(lengths))?;
        if lengths.len() != points[0].len() {
            return Err(Reason::BadData);
        }
        canvas.tally.spend(8 * lengths.len())?;
        let ends = pairs(&points)
            .zip(&lengths)
            .map(|([x, y], length)| [x + right * length.abs(), y + up * length.abs()]);
        let bars = pairs(&points)
            .zip(ends.clone())
            .flat_map(|(point, end)| [point, end, GAP]);
        contents.push(through(bars, bar, None));
        if series.number("CapSize") != Some(0.0) {
            let cap = Marker {
                symbol,
                size: series.pixels("CapSize", 6.0),
                edge: bar,
                fill: None,
            };
            contents.push(through(ends, None, Some(cap)));
        }
    }
    contents.push(Content::Curve(curve(points, line, marker)));
    Ok(contents)
}

pub(super) fn scatter(series: Node<'_>, canvas: &mut Canvas<'_, '_>) -> Drawn<Vec<Content>> {
    let points = points(series, canvas)?;
    scatter_at(series, points, canvas)
}

pub(super) fn scatter_at(
    series: Node<'_>,
    points: [Vec<f64>; 2],
    canvas: &mut Canvas<'_, '_>,
) -> Drawn<Vec<Content>> {
    let count = points[0].len();
    if count == 0 {
        return Ok(Vec::new());
    }
    let mut colours = match series.property("CData") {
        Some(data) if data.dims() == [1, 3] || data.len() == 1 => {
            canvas.palette.colours(series, data, 1, canvas.tally)?
        }
        Some(data) => canvas.palette.colours(series, data, count, canvas.tally)?,
        None => vec![canvas.palette.next(series)],
    };
    let Some(mut marker) = palette::marker(series, colours[0], "o") else {
        return Ok(Vec::new());
    };
    let is_dot = series.is("Marker", ".");
    let (paint, opacity) = match marker.fill {
        Some(_) if !is_dot => ("MarkerFaceColor", "MarkerFaceAlpha"),
        _ => ("MarkerEdgeColor", "MarkerEdgeAlpha"),
    };
    if colours.len() == 1 || matches!(series.paint(paint), Some(Paint::Fixed(_))) {
        colours.clear();
    } else if marker.fill.is_some() && series.colour("MarkerEdgeColor").is_none() {
        // The edge would have the first point's colour all over.
        marker.edge = None;
    }
    let opacity = series.number(opacity).unwrap_or(1.0);
    (colours.iter_mut())
        .for_each(|colour| *colour = colour.with_opacity(colour.opacity() * opacity));

    // Sizes are areas in square points.
    let mut sizes = match series.property("SizeData") {
        None => vec![36.0],
        stored => canvas.tally.reals(stored)?,
    };
    for size in &mut sizes {
        let width = size.max(0.0).sqrt().min(200.0) * PIXELS_PER_POINT;
        *size = if is_dot {
            palette::dot_size(width)
        } else {
            width
        };
    }
    match sizes[..] {
        [only] => (marker.size, sizes) = (only, Vec::new()),
        _ if sizes.len() != count => return Err(Reason::BadData),
        _ => {}
    }
    Ok(vec![Content::Curve(Curve {
        colours,
        sizes,
        ..curve(points, None, Some(marker))
    })])
}

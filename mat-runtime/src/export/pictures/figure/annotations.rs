//! What `annotation` puts on a figure: text boxes, lines, arrows, rectangles and ellipses.

use super::super::chart::{Content, Polygons};
use super::super::colour::Colour;
use super::curves::through;
use super::frame::Frame;
use super::kind::Kind;
use super::palette;
use super::shapes::{rounded_box, styled_text, text_position};
use super::tally::{Drawn, Reason};
use super::window::Window;
use crate::signals::figure::Node;

const DEFAULT_POSITION: [f64; 4] = [0.3, 0.3, 0.1, 0.1];
/// Between a text and its box or arrow, in pixels.
const MARGIN: f64 = 5.0;

pub(super) fn is_shape(part: Node<'_>) -> bool {
    let class = part.class();
    class.starts_with("scribe.") || class.contains(".shape.")
}

pub(super) fn add(window: &mut Window<'_, '_>, shape: Node<'_>, parent: Frame) {
    if shape.is_hidden() || shape.kind() == Kind::Furniture {
        return;
    }
    match contents(window, shape, parent) {
        Ok(contents) => {
            window.tally.shown += usize::from(!contents.is_empty());
            window
                .chart
                .annotations
                .extend(contents.into_iter().map(Into::into));
        }
        Err(reason) => window.tally.omit("annotation", reason),
    }
}

fn contents(window: &mut Window<'_, '_>, shape: Node<'_>, parent: Frame) -> Drawn<Vec<Content>> {
    let (figure, name) = (window.frame, shape.short_class());
    if name == "text" {
        let mut text = styled_text(shape, 0.5, window.tally);
        text.at = figure.shares(parent.point(text_position(shape)?));
        return Ok(Vec::from_iter(
            (!text.label.is_empty()).then_some(Content::Text(text)),
        ));
    }
    let frame = match (
        shape.numbers("X"),
        shape.numbers("Y"),
        parent.position_of(shape, "normalized"),
    ) {
        (_, _, Some(stored)) => stored?,
        (Some([left, right]), Some([bottom, top]), _) => {
            parent.part([left, bottom, right - left, top - bottom])
        }
        _ => parent.part(DEFAULT_POSITION),
    };
    let [start, end] = [[0.0; 2], [1.0; 2]].map(|corner| frame.point(corner));
    let [from, to] = [start, end].map(|point| figure.shares(point));
    if [from, to]
        .iter()
        .flatten()
        .any(|share| !(-10.0..=10.0).contains(share))
    {
        return Err(Reason::BadPosition);
    }
    let boxed = |curvature, fill| {
        rounded_box(
            shape,
            [from[0], to[0]],
            [from[1], to[1]],
            [curvature; 2],
            fill,
        )
    };
    let colour = shape.colour("Color").unwrap_or(Colour::BLACK);
    let line = || through([from, to], palette::line(shape, Some(colour)), None);
    let head = |tail, tip| arrow_head(shape, tail, tip, colour, figure);
    Ok(match name.as_str() {
        "rectangle" | "scriberect" => vec![boxed(0.0, "FaceColor")],
        "ellipse" | "scribeellipse" => vec![boxed(1.0, "FaceColor")],
        "line" if is_shape(shape) => vec![line()],
        "arrow" => vec![line(), head(start, end)],
        "doubleendarrow" | "doublearrow" => vec![line(), head(start, end), head(end, start)],
        "textbox" => {
            let mut text = styled_text(shape, 1.0, window.tally);
            let inside = frame.point(text.anchor);
            text.at = figure
                .shares([0, 1].map(|axis| inside[axis] + MARGIN * (1.0 - 2.0 * text.anchor[axis])));
            vec![boxed(0.0, "BackgroundColor"), Content::Text(text)]
        }
        "textarrow" => {
            // The text lies behind the tail.
            let mut text = styled_text(shape, 0.5, window.tally);
            let longer = frame.size[0].abs().max(frame.size[1].abs()).max(1e-9);
            let direction = frame.size.map(|side| (side / longer).round());
            text.anchor = direction.map(|sign| 0.5 + sign / 2.0);
            text.at = figure.shares([0, 1].map(|axis| start[axis] - MARGIN * direction[axis]));
            text.angle = shape.number("TextRotation").unwrap_or(0.0) % 360.0;
            text.colour = shape.colour("TextColor").or(text.colour);
            vec![line(), head(start, end), Content::Text(text)]
        }
        _ => return Err(Reason::Unsupported),
    })
}

fn arrow_head(
    arrow: Node<'_>,
    tail: [f64; 2],
    tip: [f64; 2],
    colour: Colour,
    figure: Frame,
) -> Content {
    let (sine, cosine) = (tip[1] - tail[1]).atan2(tip[0] - tail[0]).sin_cos();
    let (length, half) = (
        arrow.pixels("HeadLength", 8.0),
        arrow.pixels("HeadWidth", 8.0) / 2.0,
    );
    let corners = [[0.0, 0.0], [length, half], [length, -half]].map(|[back, aside]| {
        figure.shares([
            tip[0] - back * cosine - aside * sine,
            tip[1] - back * sine + aside * cosine,
        ])
    });
    let face = (!arrow.is("HeadStyle", "none")).then(|| (corners.into(), Some(colour)));
    Content::Polygons(Polygons {
        faces: Vec::from_iter(face),
        edge: None,
    })
}

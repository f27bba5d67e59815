//! Polar axes, as a grid of circles and spokes in a panel with no axes of its own.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::super::chart::{Aspect, Content, Dash, Line, Text};
use super::super::colour::Colour;
use super::super::label::Label;
use super::axes::{Canvas, Plot, title_of};
use super::curves::{line_through, scatter_at, through};
use super::kind::Kind;
use super::palette::Palette;
use super::properties::range;
use super::ruler::Ruler;
use super::tally::{Drawn, Reason, Tally};
use super::window::Window;
use super::{contents, shapes};
use crate::signals::figure::Node;

/// From angles and radii to a circle of radius 1.
struct Projection {
    /// The direction of angle 0, and 1 or -1 for the way that angles rise.
    zero: f64,
    turn: f64,
    radii: [f64; 2],
}

impl Projection {
    fn direction(&self, angle: f64, length: f64) -> [f64; 2] {
        let (sine, cosine) = (self.zero + self.turn * angle).sin_cos();
        [length * cosine, length * sine]
    }

    fn point(&self, angle: f64, radius: f64) -> [f64; 2] {
        let [inner, outer] = self.radii;
        let length = (radius - inner) / (outer - inner);
        // From a centre at 0, a negative radius points the other way.
        let least = if inner == 0.0 { -1.0 } else { 0.0 };
        match length.abs() <= 1.0 + 1e-9 || length < 0.0 && inner != 0.0 {
            true => self.direction(angle, length.max(least)),
            false => [f64::NAN; 2],
        }
    }
}

fn angles_and_radii(series: Node<'_>, tally: &mut Tally) -> Drawn<[Vec<f64>; 2]> {
    let mut read =
        |own, other| tally.reals(series.property(own).or_else(|| series.property(other)));
    let (angles, radii) = (read("ThetaData", "XData")?, read("RData", "YData")?);
    (angles.len() == radii.len())
        .then_some([angles, radii])
        .ok_or(Reason::BadData)
}

pub(super) fn draw<'a>(plot: &mut Plot<'a>, window: &mut Window<'a, '_>, depth: usize) {
    let (axes, tally) = (plot.axes, &mut *window.tally);
    let [title, ..] = axes.caption_holders();
    plot.panel.title = title_of(axes, title, tally);
    let items = contents::of(axes, tally, depth);
    let data = Vec::from_iter(items.iter().map(|item| match item.kind {
        Kind::Line | Kind::Scatter => angles_and_radii(item.node, tally),
        Kind::Text => shapes::text_position(item.node).map(|at| at.map(|x| vec![x])),
        _ => Err(Reason::InPolarAxes),
    }));
    let largest = range(
        data.iter()
            .flatten()
            .flat_map(|[_, radii]| radii)
            .map(|radius| radius.abs()),
    );
    let largest = largest
        .map(|[_, high]| high)
        .filter(|high| high.is_normal())
        .unwrap_or(1.0);
    let stored = axes.numbers("RLim").or_else(|| {
        axes.part("RAxis")
            .or_else(|| axes.part("RRuler"))?
            .numbers("Limits")
    });
    let automatic = [
        0.0,
        (largest / ring_step(largest)).ceil() * ring_step(largest),
    ];
    let projection = Projection {
        zero: match axes.keyword("ThetaZeroLocation").as_str() {
            "top" => FRAC_PI_2,
            "left" => PI,
            "bottom" => -FRAC_PI_2,
            _ => 0.0,
        },
        turn: if axes.is("ThetaDir", "clockwise") {
            -1.0
        } else {
            1.0
        },
        radii: stored
            .filter(|[inner, outer]| inner < outer)
            .unwrap_or(automatic),
    };
    if !axes.is_hidden() {
        plot.panel
            .layers
            .extend(grid(&projection).into_iter().map(Into::into));
    }

    let mut palette = Palette::of(axes, window.figure, &items, tally);
    let (mut x, mut y) = (Ruler::of(axes, 'X', tally), Ruler::of(axes, 'Y', tally));
    for (item, data) in items.into_iter().zip(data) {
        let mut canvas = Canvas {
            x: &mut x,
            y: &mut y,
            palette: &mut palette,
            frame: plot.frame,
            tally,
        };
        let contents = data.and_then(|[mut x, mut y]| {
            (x.iter_mut().zip(&mut y)).for_each(|(x, y)| [*x, *y] = projection.point(*x, *y));
            match item.kind {
                Kind::Line => line_through(item.node, [x, y], &mut canvas),
                Kind::Scatter => scatter_at(item.node, [x, y], &mut canvas),
                _ if x[0].is_nan()
                    || !matches!(item.node.keyword("Units").as_str(), "" | "data") =>
                {
                    Err(Reason::InPolarAxes)
                }
                _ => {
                    let text = shapes::styled_text(item.node, 0.5, canvas.tally);
                    Ok(vec![Content::Text(Text {
                        at: [x[0], y[0]],
                        ..text
                    })])
                }
            }
        });
        match contents {
            Ok(contents) => plot.add(item, contents, tally),
            Err(reason) => tally.omit(&item.node.noun(), reason),
        }
    }
    let panel = &mut plot.panel;
    (panel.colours, panel.aspect) = (palette.scale, Aspect::Units(1.0));
    for axis in [&mut panel.x, &mut panel.y] {
        (axis.is_hidden, axis.limits) = (true, [Some(-1.2), Some(1.2)]);
    }
}

/// A round distance that gives at most five rings.
fn ring_step(span: f64) -> f64 {
    let power = 10f64.powf((span / 5.0).log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|digit| digit * power);
    steps
        .into_iter()
        .find(|step| span / step <= 5.0)
        .unwrap_or(10.0 * power)
}

fn grid(projection: &Projection) -> Vec<Content> {
    let text = |text: String, at, anchor| {
        Content::Text(Text {
            label: Label::plain(&text),
            at,
            anchor,
            size: Some(11.0),
            ..Text::default()
        })
    };
    let circle = |length| {
        (0..=120).map(move |step| projection.direction(f64::from(step) * TAU / 120.0, length))
    };
    let (mut points, mut contents) = (Vec::from_iter(circle(1.0)), Vec::new());
    let [inner, outer] = projection.radii;
    let step = ring_step(outer - inner);
    let rings = (0..=5).map(|ring| ((inner / step).ceil() + f64::from(ring)) * step);
    for radius in rings.filter(|radius| *radius <= outer + step * 1e-9) {
        let length = (radius - inner) / (outer - inner);
        points.extend([[f64::NAN; 2]].into_iter().chain(circle(length)));
        // Single precision drops the rounding errors of the steps.
        contents.push(text(
            (radius as f32).to_string(),
            projection.direction(1.35, length),
            [0.0, 1.0],
        ));
    }
    for degrees in (0..360).step_by(30) {
        let rim = projection.direction(f64::from(degrees).to_radians(), 1.0);
        points.extend([[f64::NAN; 2], [0.0; 2], rim]);
        contents.push(text(
            format!("{degrees}°"),
            rim.map(|x| x * 1.03),
            rim.map(|x| 0.5 - x / 2.0),
        ));
    }
    let line = Line {
        colour: Colour::hex(0x808080).with_opacity(0.35),
        width: 1.0,
        dash: Dash::Solid,
    };
    contents.insert(0, through(points, Some(line), None));
    contents
}

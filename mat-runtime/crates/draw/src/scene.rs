//! Laying out a whole drawing.

use mat_figure::{Axes, Axis, Colour};

use crate::flat::{Panel, Shape};
use crate::frame::{self, Caption, Frame, Setting, TITLE_SIZE, around};
use crate::geometry::Rect;
use crate::legend::Key;
use crate::marks::{Paint, Pen, Scene};
use crate::projection::Projection;
use crate::{Area, Drawing, data, font, placing};

/// Above the title of a figure.
const TITLE_GAP: f64 = 6.0;

/// The frames in their places, and the title of the figure above them.
struct Layout<'a> {
    setting: Setting,
    frames: Vec<Frame<'a>>,
    title: Caption,
}

pub(crate) fn of(drawing: &Drawing, size: [f64; 2], paper: Option<Colour>) -> Scene {
    let (picture, mut marks) = (Rect::new([0.0; 2], size), Vec::new());
    let mut setting = Setting {
        whole: picture,
        font: font::USUAL_SIZE,
        scale: drawing.scale,
        is_laid_out: drawing.is_laid_out,
    };
    if !drawing.is_laid_out {
        setting.font = font_size(drawing, setting);
    }
    let projections = Vec::from_iter(drawing.panels.iter().map(|panel| {
        let rect = setting.rect(panel.axes.place);
        let pixels = [rect.width().min(size[0]), rect.height().min(size[1])];
        Projection::new(panel, pixels.map(|side| side * drawing.scale))
    }));
    let Layout {
        setting,
        frames,
        title,
    } = match drawing.is_laid_out {
        true => kept(drawing, &projections, setting),
        false => fitted(drawing, &projections, setting),
    };

    let mut backdrops = Vec::from_iter(drawing.panels.iter().filter_map(|panel| panel.axes.panel));
    backdrops.dedup();
    let filled = |(place, colour)| frame::filled(&setting.rect(place), Paint::Colour(colour));
    marks.extend(backdrops.into_iter().map(filled));
    let draw_data = |projection: &Projection<'_>, rect: &Rect, marks: &mut _| {
        data::draw(
            projection,
            rect,
            &picture,
            Pen::new(setting.font),
            drawing.scale,
            marks,
        )
    };
    for (projection, frame) in projections.iter().zip(&frames) {
        frame.draw_below_data(&mut marks);
        draw_data(projection, &frame.rect, &mut marks);
        frame.draw_above_data(&mut marks);
    }
    title.write(&mut marks);
    frames.iter().for_each(|frame| frame.draw_keys(&mut marks));
    if !drawing.annotations.is_empty() {
        let unit = Axis {
            limits: [Some(0.0), Some(1.0)],
            ..Axis::default()
        };
        let overlay = Panel {
            axes: Axes {
                x: unit.clone(),
                y: unit,
                ..Axes::default()
            },
            layers: drawing.annotations.clone(),
            ..Panel::default()
        };
        draw_data(&Projection::new(&overlay, size), &setting.whole, &mut marks);
    }
    let areas = (projections.iter().zip(&frames))
        .map(|(projection, frame)| Area::new(projection, &frame.rect, drawing.scale));
    Scene {
        areas: areas.collect(),
        size,
        scale: drawing.scale,
        paper,
        description: describe(drawing),
        marks,
    }
}

/// At the top of the figure.
fn title(drawing: &Drawing, setting: Setting) -> Caption {
    let pen = Pen::new(setting.font * TITLE_SIZE * TITLE_SIZE);
    Caption {
        label: font::fit(&drawing.title, pen.size, setting.whole.width() - 16.0, 2),
        at: [setting.whole.at([0.5; 2])[0], setting.whole.top + TITLE_GAP],
        anchor: [0.5, 1.0],
        pen,
    }
}

/// `rect`, or its middle if the shape of the panel is fixed.
fn shaped(projection: &Projection<'_>, rect: &Rect, setting: Setting) -> Rect {
    setting.snapped(
        &projection
            .aspect()
            .map_or(*rect, |ratio| placing::with_aspect(rect, ratio)),
    )
}

/// Each panel keeps its place. If text would be cut off, all of them draw back from that edge.
fn kept<'a>(drawing: &Drawing, projections: &'a [Projection<'a>], first: Setting) -> Layout<'a> {
    let lay_out = |setting: Setting| {
        let frames = Vec::from_iter(projections.iter().map(|each| {
            let rect = shaped(each, &setting.rect(each.panel.axes.place), setting);
            Frame::new(each, rect, setting, Key::new(each, &rect, setting))
        }));
        // MATLAB has it over the subplots, where those would begin without it.
        let mut title = title(drawing, setting);
        let usual = title
            .bounds()
            .map_or(0.0, |bounds| bounds.bottom - TITLE_GAP);
        let usual = usual.max(setting.whole.at([0.0, 0.932])[1]);
        let tops = frames
            .iter()
            .filter_map(Frame::bounds)
            .map(|bounds| bounds.top);
        (title.at[1], title.anchor) = (tops.fold(usual, f64::min), [0.5, 0.0]);
        Layout {
            setting,
            frames,
            title,
        }
    };
    let mut layout = lay_out(first);
    for _ in 0..3 {
        let Layout {
            setting,
            frames,
            title,
        } = &layout;
        // Level text keeps inside the picture by itself.
        let notes = drawing
            .annotations
            .iter()
            .filter_map(|layer| match &layer.shape {
                Shape::Text(text) if text.angle != 0.0 => {
                    Caption::placed(&text.label, text, &setting.whole, Pen::new(setting.font))
                        .bounds()
                }
                _ => None,
            });
        let all = around(
            frames
                .iter()
                .filter_map(Frame::bounds)
                .chain(title.bounds())
                .chain(notes),
        );
        match all.and_then(|all| placing::drawn_back(&setting.whole, &all, &first.whole)) {
            Some(whole) => layout = lay_out(Setting { whole, ..first }),
            None => break,
        }
    }
    layout
}

/// Labels depend on the size of their panel, and that on them. A few rounds settle both.
fn fitted<'a>(
    drawing: &Drawing,
    projections: &'a [Projection<'a>],
    setting: Setting,
) -> Layout<'a> {
    let (title, whole) = (title(drawing, setting), setting.whole);
    let bounds = Rect {
        top: (title.bounds()).map_or(0.0, |bounds| bounds.bottom.min(whole.height() / 3.0)),
        ..whole
    };
    let places = Vec::from_iter(
        projections
            .iter()
            .map(|each| setting.rect(each.panel.axes.place)),
    );
    let fit = |mut frames: Vec<Frame<'a>>| {
        let margins = Vec::from_iter(frames.iter().map(Frame::margins));
        let shrunk = placing::shrink(&places, &margins, &bounds);
        for ((frame, projection), rect) in frames.iter_mut().zip(projections).zip(shrunk) {
            frame.rect = shaped(projection, &rect, setting);
        }
        frames
    };
    let bare = (projections.iter().zip(&places))
        .map(|(each, place)| Frame::new(each, *place, setting, None));
    let frames = (0..3).fold(fit(bare.collect()), |previous, round| {
        let frames = previous.into_iter().zip(projections).map(|(frame, each)| {
            let key = match round {
                0 => Key::new(each, &frame.rect, setting),
                _ => frame.key,
            };
            Frame::new(each, frame.rect, setting, key)
        });
        fit(frames.collect())
    });
    Layout {
        setting,
        frames,
        title,
    }
}

/// Smaller where most panels are small, and larger in a very large picture.
fn font_size(drawing: &Drawing, setting: Setting) -> f64 {
    let size = [setting.whole.width(), setting.whole.height()];
    let rects = drawing
        .panels
        .iter()
        .map(|panel| setting.rect(panel.axes.place));
    let mut sizes =
        Vec::from_iter(rects.map(|rect| (rect.width() / 19.0).min(rect.height() / 13.0)));
    sizes.sort_by(f64::total_cmp);
    let largest = (size[0].min(size[1]) / 70.0).max(font::USUAL_SIZE);
    (sizes
        .get(sizes.len() / 2)
        .map_or(largest, |size| size.clamp(8.0, largest))
        * 2.0)
        .round()
        / 2.0
}

fn describe(drawing: &Drawing) -> String {
    let names = drawing.panels.iter().flat_map(|panel| {
        let layers = panel.layers.iter().map(|layer| &layer.name);
        [&panel.axes.title]
            .into_iter()
            .chain(layers.filter(|_| panel.axes.title.is_empty()))
    });
    let known = [&drawing.title]
        .into_iter()
        .chain(names)
        .filter(|name| !name.is_empty());
    match Vec::from_iter(known.take(8).map(ToString::to_string)).join(", ") {
        names if names.is_empty() => "A plot".to_owned(),
        names => format!("A plot of {names}"),
    }
}

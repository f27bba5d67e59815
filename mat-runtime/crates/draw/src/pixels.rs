//! Marks as pixels.

use std::io::{Error, Result};

use ab_glyph::OutlineCurve;
use mat_figure::Colour;
use tiny_skia::{
    ColorU8, FillRule, IntSize, LineCap, LineJoin, Mask, Path, PathBuilder, Pixmap, PixmapPaint,
    StrokeDash, Transform,
};

use crate::font::{self, Outlines};
use crate::geometry::{Rect, trace};
use crate::marks::{Image, Mark, Paint, Scene, Stamp, Stroke, Style, TextLine};
use crate::thin::{GAP, Point, is_gap};

/// Beyond these a line or a cloud of markers is a solid shape, and too slow to draw smoothly.
const MOST_SMOOTH_POINTS: usize = 20_000;
const LONGEST_SMOOTH_LINE: f64 = 60_000.0;

pub(crate) fn of_scene(scene: &Scene) -> Result<Image> {
    let mut canvas = Canvas::new(scene, &Rect::new([0.0; 2], scene.size), 1.0, true)?;
    let Colour([red, green, blue, _]) = scene.paper.unwrap_or(Colour::WHITE);
    canvas
        .pixmap
        .fill(tiny_skia::Color::from_rgba8(red, green, blue, u8::MAX));
    scene.marks.iter().for_each(|mark| canvas.mark(mark));
    Ok(canvas.finish())
}

/// On a clear ground. Fine pixels with hard edges have few colours, and so compress well.
pub(crate) fn of_group(scene: &Scene, rect: &Rect, marks: &[Mark]) -> Result<Image> {
    let has_many_colours =
        marks.len() > 200 || marks.iter().any(|mark| matches!(mark, Mark::Image(..)));
    let mut canvas = Canvas::new(scene, rect, if has_many_colours { 1.0 } else { 1.5 }, false)?;
    marks.iter().for_each(|mark| canvas.mark(mark));
    Ok(canvas.finish())
}

struct Canvas<'a> {
    scene: &'a Scene,
    pixmap: Pixmap,
    transform: Transform,
    is_smooth: bool,
    outlines: Outlines,
}

impl<'a> Canvas<'a> {
    fn new(scene: &'a Scene, rect: &Rect, scale: f64, is_smooth: bool) -> Result<Self> {
        let [width, height] = [rect.width(), rect.height()].map(|side| (side * scale).round());
        let scaled = Transform::from_scale(
            (width / rect.width()) as f32,
            (height / rect.height()) as f32,
        );
        Ok(Self {
            scene,
            pixmap: Pixmap::new(width as u32, height as u32)
                .ok_or_else(|| Error::other("the picture has no size"))?,
            transform: scaled.pre_translate(-rect.left as f32, -rect.top as f32),
            is_smooth,
            outlines: Outlines::default(),
        })
    }

    fn finish(self) -> Image {
        let each = self.pixmap.pixels().iter().map(|pixel| pixel.demultiply());
        Image {
            width: self.pixmap.width() as usize,
            height: self.pixmap.height() as usize,
            pixels: each
                .map(|c| Colour([c.red(), c.green(), c.blue(), c.alpha()]))
                .collect(),
        }
    }

    fn paint(&self, paint: Paint) -> tiny_skia::Paint<'static> {
        let Colour([red, green, blue, opacity]) = match paint {
            Paint::Colour(colour) => colour,
            Paint::Ink(opacity) => self.scene.ink().with_opacity(opacity),
            Paint::Paper => self
                .scene
                .paper
                .unwrap_or(Colour::WHITE)
                .with_opacity(Paint::PAPER_OPACITY),
        };
        let mut paint = tiny_skia::Paint {
            anti_alias: self.is_smooth,
            ..Default::default()
        };
        paint.set_color_rgba8(red, green, blue, opacity);
        paint
    }

    fn mark(&mut self, mark: &Mark) {
        match mark {
            Mark::Line(points, stroke) if is_solid(points) => {
                self.stamp(points.iter().copied(), stroke.width / 2.0, stroke.paint)
            }
            Mark::Line(points, stroke) => {
                let mut path = PathBuilder::new();
                points
                    .split(is_gap)
                    .for_each(|part| add_line(&mut path, part.iter().copied()));
                self.stroke(path.finish().as_ref(), stroke);
            }
            Mark::Polygon(corners, style) => {
                let mut path = PathBuilder::new();
                add_line(&mut path, corners.iter().copied());
                path.close();
                self.shape(path, style);
            }
            Mark::Symbols(shape, points, style) if points.len() > MOST_SMOOTH_POINTS => {
                if let Some(paint) = style.fill.or(style.edge.map(|edge| edge.paint)) {
                    self.stamp(
                        points.iter().flat_map(|point| [*point, GAP]),
                        shape.radius().max(1.0),
                        paint,
                    );
                }
            }
            Mark::Symbols(shape, points, style) => points
                .iter()
                .for_each(|point| self.shape(symbol(shape, *point), style)),
            Mark::Text(line) => self.text(line),
            Mark::Image(rect, image) => self.image(rect, image),
            Mark::Group(_, marks) => marks.iter().for_each(|mark| self.mark(mark)),
        }
    }

    fn shape(&mut self, path: PathBuilder, style: &Style) {
        let path = path.finish();
        if let Some((path, fill)) = path.as_ref().zip(style.fill) {
            self.pixmap.fill_path(
                path,
                &self.paint(fill),
                FillRule::Winding,
                self.transform,
                None,
            );
        }
        style.edge.inspect(|edge| self.stroke(path.as_ref(), edge));
    }

    fn stroke(&mut self, path: Option<&Path>, stroke: &Stroke) {
        let style = tiny_skia::Stroke {
            width: stroke.width as f32,
            line_cap: LineCap::Round,
            line_join: LineJoin::Round,
            dash: StrokeDash::new(
                stroke
                    .dashes()
                    .into_iter()
                    .map(|length| length as f32)
                    .collect(),
                0.0,
            ),
            ..Default::default()
        };
        if let Some(path) = path {
            self.pixmap.stroke_path(
                path,
                &self.paint(stroke.paint),
                &style,
                self.transform,
                None,
            );
        }
    }

    /// A disc on each pixel of a line, once however often the line crosses it.
    fn stamp(&mut self, points: impl Iterator<Item = Point>, radius: f64, paint: Paint) {
        let (width, height) = (self.pixmap.width(), self.pixmap.height());
        let (Some(mut mask), Some(whole)) = (
            Mask::new(width, height),
            tiny_skia::Rect::from_xywh(0.0, 0.0, width as f32, height as f32),
        ) else {
            return;
        };
        let (width, height, Transform { sx, sy, tx, ty, .. }) =
            (width as usize, height as usize, self.transform);
        let mut is_crossed = vec![false; width * height];
        let placed = points.map(|[x, y]| {
            [
                x * f64::from(sx) + f64::from(tx),
                y * f64::from(sy) + f64::from(ty),
            ]
        });
        trace(placed, |x, y| {
            is_crossed[y.min(height - 1) * width + x.min(width - 1)] = true
        });
        let radius = radius * f64::from(sx);
        let reach = radius as usize;
        let half_widths = Vec::from_iter(
            (0..=reach).map(|dy| (radius * radius - (dy * dy) as f64).sqrt() as usize),
        );
        let coverage = mask.data_mut();
        for index in (0..width * height).filter(|index| is_crossed[*index]) {
            let (x, y) = (index % width, index / width);
            for row in y.saturating_sub(reach)..height.min(y + reach + 1) {
                let half = half_widths[row.abs_diff(y)];
                coverage[row * width..][x.saturating_sub(half)..width.min(x + half + 1)]
                    .fill(u8::MAX);
            }
        }
        self.pixmap.fill_rect(
            whole,
            &self.paint(paint),
            Transform::identity(),
            Some(&mask),
        );
    }

    fn text(
        &mut self,
        TextLine {
            spans,
            at,
            anchor,
            pen,
        }: &TextLine,
    ) {
        let (mut path, mut x) = (
            PathBuilder::new(),
            -anchor * font::line_width(spans, pen.size),
        );
        for span in spans {
            let (share, drop) = font::size_and_drop(span.level);
            let (size, y) = (share * pen.size, drop * pen.size);
            for letter in span.text.chars() {
                if let Some((outline, em)) = self.outlines.of(letter) {
                    let scale = (size / em) as f32;
                    add_outline(&mut path, &outline.curves, |p| {
                        (x as f32 + p.x * scale, y as f32 - p.y * scale)
                    });
                }
                x += font::advance(letter) * size;
            }
        }
        // A baseline between two pixels would blur every letter.
        let [x, y] = at.map(|length| length.round() as f32);
        let transform = self
            .transform
            .pre_translate(x, y)
            .pre_rotate(-(pen.angle % 360.0) as f32);
        if let Some(path) = path.finish() {
            self.pixmap.fill_path(
                &path,
                &self.paint(pen.paint),
                FillRule::Winding,
                transform,
                None,
            );
        }
    }

    fn image(&mut self, rect: &Rect, image: &Image) {
        let bytes = image
            .pixels
            .iter()
            .flat_map(|Colour([red, green, blue, opacity])| {
                let c = ColorU8::from_rgba(*red, *green, *blue, *opacity).premultiply();
                [c.red(), c.green(), c.blue(), c.alpha()]
            });
        let size = IntSize::from_wh(image.width as u32, image.height as u32);
        let scale = [
            rect.width() / image.width as f64,
            rect.height() / image.height as f64,
        ]
        .map(|s| s as f32);
        let transform = self
            .transform
            .pre_translate(rect.left as f32, rect.top as f32)
            .pre_scale(scale[0], scale[1]);
        if let Some(source) = size.and_then(|size| Pixmap::from_vec(bytes.collect(), size)) {
            self.pixmap.draw_pixmap(
                0,
                0,
                source.as_ref(),
                &PixmapPaint::default(),
                transform,
                None,
            );
        }
    }
}

fn is_solid(points: &[Point]) -> bool {
    let lengths = points
        .windows(2)
        .map(|pair| (pair[1][0] - pair[0][0]).hypot(pair[1][1] - pair[0][1]));
    points.len() > MOST_SMOOTH_POINTS
        || lengths.filter(|length| !length.is_nan()).sum::<f64>() > LONGEST_SMOOTH_LINE
}

/// One point alone gives a line with no length, whose round ends make a dot.
fn add_line(path: &mut PathBuilder, points: impl ExactSizeIterator<Item = Point>) {
    let is_dot = points.len() == 1;
    for (index, [x, y]) in points.enumerate() {
        match index {
            0 => path.move_to(x as f32, y as f32),
            _ => path.line_to(x as f32, y as f32),
        }
        if is_dot {
            path.line_to(x as f32 + 0.01, y as f32);
        }
    }
}

fn symbol(shape: &Stamp, [x, y]: Point) -> PathBuilder {
    let mut path = PathBuilder::new();
    match shape {
        Stamp::Circle(radius) => path.push_circle(x as f32, y as f32, *radius as f32),
        Stamp::Polygon(corners) => {
            add_line(&mut path, corners.iter().map(|[dx, dy]| [x + dx, y + dy]));
            path.close();
        }
        Stamp::Strokes(starts) => {
            for [dx, dy] in starts {
                add_line(&mut path, [[x + dx, y + dy], [x - dx, y - dy]].into_iter());
            }
        }
    }
    path
}

fn add_outline(
    path: &mut PathBuilder,
    curves: &[OutlineCurve],
    place: impl Fn(&ab_glyph::Point) -> (f32, f32),
) {
    let mut end = None;
    for curve in curves {
        let (OutlineCurve::Line(start, last)
        | OutlineCurve::Quad(start, _, last)
        | OutlineCurve::Cubic(start, _, _, last)) = curve;
        if end.replace(last) != Some(start) {
            path.move_to(place(start).0, place(start).1);
        }
        let (x, y) = place(last);
        match curve {
            OutlineCurve::Line(..) => path.line_to(x, y),
            OutlineCurve::Quad(_, a, _) => path.quad_to(place(a).0, place(a).1, x, y),
            OutlineCurve::Cubic(_, a, b, _) => {
                path.cubic_to(place(a).0, place(a).1, place(b).0, place(b).1, x, y)
            }
        }
    }
}

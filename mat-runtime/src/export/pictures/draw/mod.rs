//! A chart as SVG, PNG or text.
//!
//! `projection` brings the data of a panel into a unit square, in few points. `terminal` draws that
//! in characters. For the others, `scene` lays it out as marks, which `svg` and `pixels` write.

mod data;
mod dates;
mod font;
mod frame;
mod geometry;
mod legend;
mod marks;
mod pixels;
mod placing;
mod png_file;
mod projection;
mod resample;
mod scene;
mod svg;
mod symbols;
mod terminal;
mod ticks;

pub(super) use self::terminal::text;
use super::chart::Chart;
use super::colour::Colour;
use crate::base::Result;

/// The size that it was made for, enlarged or reduced to one that can be read.
pub(super) fn natural_size(chart: &Chart) -> [f64; 2] {
    let given = chart
        .size
        .filter(|size| size.iter().all(|side| (1.0..1e6).contains(side)));
    let [width, height] = given.unwrap_or([960.0, 600.0]);
    let factor = (720_000.0 / (width * height)).sqrt().clamp(1.0, 1.6);
    let factor = if given.is_some() { factor } else { 1.0 }.min(1400.0 / width.max(height));
    [width, height].map(|side| (side * factor).round().max(200.0))
}

/// A file of its own.
pub(super) fn svg(chart: &Chart, size: [f64; 2]) -> Result<String> {
    svg::write(&scene::of(chart, size, Some(paper(chart))))
}

/// For a page, whose colours it takes unless it has its own.
pub(super) fn inline_svg(chart: &Chart, size: [f64; 2]) -> Result<String> {
    svg::write(&scene::of(chart, size, chart.paper))
}

pub(super) fn png(chart: &Chart, size: [f64; 2]) -> Result<Vec<u8>> {
    pixels::of_scene(&scene::of(chart, size, Some(paper(chart))))?.png()
}

fn paper(chart: &Chart) -> Colour {
    chart.paper.unwrap_or(Colour::WHITE)
}

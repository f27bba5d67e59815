//! Charts as markup.

use super::html;
use crate::base::Result;
use crate::export::pictures::chart::Chart;
use crate::export::pictures::draw;

/// Its text is still legible when a phone scales it down.
const SIZE: [f64; 2] = [560.0, 280.0];

/// No plot takes fewer bytes, so none is drawn for less room.
pub(super) const SMALLEST: usize = 2000;

/// About the bytes that a long curve takes.
pub(super) const USUAL: usize = 20_000;

/// A plot of values or of a signal, with its warnings.
pub(super) fn plot(chart: &Chart) -> Result<String> {
    match chart.panels.len() {
        0 | 1 => match chart.panels.len() {
            0 | 1 => markup(chart, "plot", SIZE),
            2 => markup(chart, "plot", [SIZE[0], SIZE[1] * 1.5]),
            _ => figure(chart),
        },
        2 => markup(chart, "plot", [SIZE[0], 1.5 * SIZE[1]]),
        _ => figure(chart),
    }
}

/// A figure in the shape that it was saved in, with its warnings.
pub(super) fn figure(chart: &Chart) -> Result<String> {
    const WIDEST: f64 = 1100.0;
    let saved = chart
        .size
        .filter(|size| size.iter().all(|side| side.is_normal()));
    let [width, height] = saved.unwrap_or([700.0, 480.0]);
    // A window that filled a screen would be scaled until its text could not be read.
    let scale = (WIDEST / width).min(1.0);
    let size = [width, height].map(|length| (length * scale).clamp(280.0, WIDEST));
    markup(chart, if size[0] > 760.0 { "wide" } else { "saved" }, size)
}

fn markup(chart: &Chart, class: &str, size: [f64; 2]) -> Result<String> {
    const ROOM_FOR_WARNINGS: usize = 3000;
    let svg = draw::inline_svg(chart, size)?;
    let warnings = html::warnings(&chart.warnings, ROOM_FOR_WARNINGS);
    Ok(format!("<figure class={class}>{svg}</figure>{warnings}"))
}

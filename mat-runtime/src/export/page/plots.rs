//! Figures as markup.

use mat_draw::Drawing;

use super::html;
use crate::base::Result;
use crate::figure::Figure;

/// Its text is still legible when a phone scales it down.
const SIZE: [f64; 2] = [460.0, 250.0];

/// No plot takes fewer bytes, so none is drawn for a smaller budget.
pub(super) const SMALLEST: usize = 2000;

/// About the bytes that a long curve takes.
pub(super) const USUAL: usize = 20_000;

/// A plot of values or of a signal, with its warnings.
pub(super) fn plot(figure: Figure) -> Result<String> {
    match figure.axes.len() {
        0 | 1 => markup(figure, "plot", SIZE),
        2 => markup(figure, "plot", [SIZE[0], 1.5 * SIZE[1]]),
        _ => saved(figure),
    }
}

/// A figure in the shape that it was saved in, with its warnings.
pub(super) fn saved(figure: Figure) -> Result<String> {
    const WIDEST: f64 = 1100.0;
    let saved = (figure.size).filter(|size| size.iter().all(|side| side.is_normal()));
    let [width, height] = saved.unwrap_or([700.0, 480.0]);
    // A window that filled a screen would be scaled until its text could not be read.
    let scale = (WIDEST / width).min(1.0);
    let size = [width, height].map(|length| (length * scale).clamp(280.0, WIDEST));
    markup(figure, if size[0] > 760.0 { "wide" } else { "saved" }, size)
}

fn markup(figure: Figure, class: &str, size: [f64; 2]) -> Result<String> {
    const BUDGET_FOR_WARNINGS: usize = 3000;
    const PHONE: f64 = 380.0;
    let drawing = Drawing::new(figure);
    let svg = drawing.inline_svg(size)?;
    let warnings = html::warnings(drawing.warnings(), BUDGET_FOR_WARNINGS);
    // One that nearly fits a phone is better seen whole.
    let least = legible_width(&svg).filter(|width| *width > PHONE);
    let style = least.map_or_else(String::new, |width| format!(" style=--least:{width:.0}px"));
    Ok(format!(
        "<figure class={class}{style}>{svg}</figure>{warnings}"
    ))
}

/// The width below which its usual text could not be read. On a narrower screen it scrolls instead.
fn legible_width(svg: &str) -> Option<f64> {
    const LEGIBLE_PIXELS: f64 = 9.0;
    const WIDEST: f64 = 3000.0;
    let numbers_after = |start| {
        let each = svg.split(start).skip(1);
        each.filter_map(|rest: &str| rest.split(['"', ' ']).next()?.parse::<f64>().ok())
    };
    let width = numbers_after(" viewBox=\"0 0 ").next()?;
    let mut sizes = Vec::from_iter(numbers_after(" font-size=\""));
    sizes.sort_by(f64::total_cmp);
    let median = sizes.get(sizes.len().checked_sub(1)? / 2)?;
    Some((width * LEGIBLE_PIXELS / median).ceil().min(WIDEST))
}

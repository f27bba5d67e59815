//! A large array in one line: its range, mean, count of NaN and a sparkline.

use crate::base::{ElementType, NumbersRef, Result};
use crate::inspect::number::{self, Digits};
use crate::inspect::sparkline::sparkline;
use crate::signals::Summary;
use crate::value::{DenseSource, Part, pieces};

const SPARKLINE_WIDTH: usize = 24;

/// Goes once through an array, and lets `visit` see each piece with the index that it starts at.
pub(crate) fn summarise(
    source: &mut dyn DenseSource,
    mut visit: impl FnMut(Part, usize, NumbersRef<'_>),
) -> Result<String> {
    let shape = source.shape().clone();
    let count = shape.dims.count();
    let mut texts = Vec::new();
    for part in shape.parts() {
        let mut summary = Summary::new(SPARKLINE_WIDTH.min(count));
        for piece in pieces(0..count) {
            let numbers = source.read(*part, piece.clone())?;
            add(&mut summary, count, piece.start, numbers);
            visit(*part, piece.start, numbers);
        }
        let figures = figures(&summary, shape.element, count);
        let varies = summary.range.is_some_and(|(low, high)| low != high);
        texts.push(match (shape.complex, part) {
            (false, _) if varies => format!("{figures}  {}", sparkline(summary.means())),
            (false, _) => figures,
            (true, Part::Real) => format!("real {figures}"),
            (true, Part::Imaginary) => format!("imaginary {figures}"),
        });
    }
    source.finish()?;
    Ok(texts.join("; ").trim_end().to_owned())
}

/// Shares the numbers from `start` on among equal stretches of all `count`, in column-major order.
fn add(summary: &mut Summary, count: usize, mut start: usize, mut numbers: NumbersRef<'_>) {
    let (count, stretches) = (count as u128, SPARKLINE_WIDTH.min(count) as u128);
    while numbers.len() > 0 {
        let stretch = start as u128 * stretches / count;
        let end = ((stretch + 1) * count).div_ceil(stretches) as usize;
        let taken = numbers.len().min(end - start);
        summary.add(stretch as usize, numbers.slice(0..taken));
        (start, numbers) = (start + taken, numbers.slice(taken..numbers.len()));
    }
}

fn figures(summary: &Summary, element: ElementType, count: usize) -> String {
    let mean = summary.mean().unwrap_or_default();
    if element == ElementType::Bool {
        return format!("{} of {count} true", (mean * count as f64).round());
    }
    let text = |number| number::entry(number, element, Digits::Few);
    let range = summary.range.map(|(low, high)| match summary.constant() {
        Some(_) => format!("all {}", text(low)),
        None => {
            // Rounding first hides the error of the sum, so that a mean of 2 is not 2.0000.
            let rounded = format!("{mean:.11e}").parse().unwrap_or(mean);
            let mean = number::float::<f64>(rounded, Digits::Few);
            format!("min {}, max {}, mean {mean}", text(low), text(high))
        }
    });
    let others = [(summary.nans, "NaN"), (summary.infinities, "Inf")]
        .map(|(count, name)| (count > 0).then(|| format!("{count} {name}")));
    Vec::from_iter([range].into_iter().chain(others).flatten()).join(", ")
}

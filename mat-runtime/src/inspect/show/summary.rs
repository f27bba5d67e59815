//! A large array in one line: its range, mean, count of NaN and a sparkline.

use crate::base::{ElementType, Number, NumbersRef, Result, Sealed, with_element};
use crate::inspect::number::{self, Digits};
use crate::inspect::sparkline::sparkline;
use crate::value::{DenseSource, PIECE, Part, pieces};

const SPARKLINE_WIDTH: usize = 24;

/// Goes once through an array, and lets `visit` see each piece with the index that it starts at.
pub(crate) fn summarise(
    source: &mut dyn DenseSource,
    mut visit: impl FnMut(Part, usize, NumbersRef<'_>),
) -> Result<String> {
    let shape = source.shape().clone();
    let mut texts = Vec::new();
    for part in shape.parts() {
        let mut summary = Summary::new(shape.element, shape.dims.count());
        for piece in pieces(0..shape.dims.count()) {
            let numbers = source.read(*part, piece.clone())?;
            summary.add(piece.start, numbers);
            visit(*part, piece.start, numbers);
        }
        texts.push(match (shape.complex, part) {
            (false, _) => format!("{}  {}", summary.figures(), summary.sparkline()),
            (true, Part::Real) => format!("real {}", summary.figures()),
            (true, Part::Imaginary) => format!("imaginary {}", summary.figures()),
        });
    }
    source.finish()?;
    Ok(texts.join("; ").trim_end().to_owned())
}

/// Scales the terms of a sum, so that the largest doubles do not overflow it.
const HUGE_SCALE: f64 = 1.0 / (PIECE as f64 * 2.0);

struct Summary {
    element: ElementType,
    count: usize,
    /// Of the finite numbers.
    range: Option<(Number, Number)>,
    nans: usize,
    infinities: usize,
    /// Equal stretches of the array, in column-major order.
    stretches: Vec<Mean>,
}

#[derive(Clone, Copy, Default)]
struct Mean {
    value: f64,
    count: usize,
}

impl Mean {
    fn merge(self, other: Self) -> Self {
        let count = self.count + other.count;
        let share = |part: Self| part.value * (part.count as f64 / count.max(1) as f64);
        Self {
            value: share(self) + share(other),
            count,
        }
    }
}

impl Summary {
    fn new(element: ElementType, count: usize) -> Self {
        Self {
            element,
            count,
            range: None,
            nans: 0,
            infinities: 0,
            stretches: vec![Mean::default(); SPARKLINE_WIDTH.min(count)],
        }
    }

    fn add(&mut self, mut start: usize, mut numbers: NumbersRef<'_>) {
        let (count, stretches) = (self.count as u128, self.stretches.len() as u128);
        while numbers.len() > 0 {
            let stretch = start as u128 * stretches / count;
            let end = ((stretch + 1) * count).div_ceil(stretches) as usize;
            let taken = numbers.len().min(end - start);
            let bytes = numbers.slice(0..taken).bytes;
            let mean = with_element!(self.element, bool as u8, T => self.scan::<T>(bytes));
            let stretch = &mut self.stretches[stretch as usize];
            *stretch = stretch.merge(mean);
            (start, numbers) = (start + taken, numbers.slice(taken..numbers.len()));
        }
    }

    fn scan<T: Sealed + bytemuck::Pod + PartialOrd>(&mut self, bytes: &[u8]) -> Mean {
        let typed = |number: Number| T::from_number(number).0;
        let mut range = self.range.map(|(low, high)| (typed(low), typed(high)));
        let (mut sum, mut scaled_sum, mut count) = (0.0, 0.0, 0);
        for bytes in bytes.chunks_exact(size_of::<T>()) {
            let number: T = bytemuck::pod_read_unaligned(bytes);
            let x = number.to_number().to_f64();
            if !x.is_finite() {
                self.nans += usize::from(x.is_nan());
                self.infinities += usize::from(!x.is_nan());
                continue;
            }
            let (low, high) = range.get_or_insert((number, number));
            *low = if number < *low { number } else { *low };
            *high = if number > *high { number } else { *high };
            (sum, scaled_sum, count) = (sum + x, scaled_sum + x * HUGE_SCALE, count + 1);
        }
        self.range = range.map(|(low, high)| (low.to_number(), high.to_number()));
        let terms = count.max(1) as f64;
        let value = match sum.is_finite() {
            true => sum / terms,
            false => scaled_sum / terms / HUGE_SCALE,
        };
        Mean { value, count }
    }

    fn figures(&self) -> String {
        let mean = self
            .stretches
            .iter()
            .copied()
            .fold(Mean::default(), Mean::merge);
        if self.element == ElementType::Bool {
            let set = (mean.value * mean.count as f64).round();
            return format!("{set} of {} true", self.count);
        }
        let text = |number| number::entry(number, self.element, Digits::Few);
        let range = self.range.map(|(low, high)| match low == high {
            true if mean.count == self.count => format!("all {}", text(low)),
            _ => {
                // Rounding first hides the error of the sum, so that a mean of 2 is not 2.0000.
                let rounded = format!("{:.11e}", mean.value).parse().unwrap_or(mean.value);
                let mean = number::float::<f64>(rounded, Digits::Few);
                format!("min {}, max {}, mean {mean}", text(low), text(high))
            }
        });
        let others = [(self.nans, "NaN"), (self.infinities, "Inf")]
            .map(|(count, name)| (count > 0).then(|| format!("{count} {name}")));
        let figures: Vec<String> = [range].into_iter().chain(others).flatten().collect();
        figures.join(", ")
    }

    /// The mean of each stretch, and a blank for one with no finite number.
    fn sparkline(&self) -> String {
        if self.range.is_none_or(|(low, high)| low == high) {
            return String::new();
        }
        sparkline((self.stretches.iter()).map(|mean| (mean.count > 0).then_some(mean.value)))
    }
}

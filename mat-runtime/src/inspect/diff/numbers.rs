//! Comparing arrays element by element.

use std::cmp::Ordering;

use crate::base::{Error, Number, Numbers, Result};
use crate::inspect::number::{self, Digits};
use crate::inspect::show::FROM_ONE;
use crate::value::{DenseSource, Part, SparseMatrix, pieces};

/// How far apart two numbers may be and still count as the same. The default is not at all.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Tolerance {
    pub(super) absolute: f64,
    relative: f64,
}

impl Tolerance {
    /// `a` and `b` are the same if |a − b| ≤ `absolute` + `relative` × max(|a|, |b|). Dates and
    /// durations are compared in seconds, and NaN equals NaN.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if either is negative or not finite.
    pub fn new(absolute: f64, relative: f64) -> Result<Self> {
        let is_valid = |number: f64| number.is_finite() && number >= 0.0;
        if !is_valid(absolute) || !is_valid(relative) {
            let message = "a tolerance must be finite and not negative";
            return Err(Error::invalid(message));
        }
        Ok(Self { absolute, relative })
    }

    /// How far apart two numbers of one type are, unless they count as the same.
    pub(super) fn gap(self, a: Number, b: Number) -> Option<f64> {
        let (x, y) = (a.to_f64(), b.to_f64());
        let gap = match (a, b) {
            // Neighbouring 64-bit integers may be the same double.
            (Number::Signed(a), Number::Signed(b)) => a.abs_diff(b) as f64,
            (Number::Unsigned(a), Number::Unsigned(b)) => a.abs_diff(b) as f64,
            _ if x == y || x.is_nan() && y.is_nan() => return None,
            _ if !x.is_finite() || !y.is_finite() => return Some(f64::INFINITY),
            _ => (x - y).abs(),
        };
        (gap > self.absolute + self.relative * x.abs().max(y.abs())).then_some(gap)
    }
}

/// The elements that differ, and the first of those that differ most.
#[derive(Default)]
pub(super) struct Tally {
    pub(super) count: usize,
    gap: f64,
    /// Such as `2,3`.
    pub(super) position: String,
    pub(super) texts: [String; 2],
}

impl Tally {
    pub(super) fn add(&mut self, gap: f64, describe: impl FnOnce() -> (String, [String; 2])) {
        self.count += 1;
        if self.count == 1 || gap > self.gap {
            self.gap = gap;
            (self.position, self.texts) = describe();
        }
    }
}

/// One part of two arrays of the same size and type.
pub(super) fn dense(
    a: &mut dyn DenseSource,
    b: &mut dyn DenseSource,
    part: Part,
    tolerance: Tolerance,
) -> Result<Tally> {
    let (shape, mut tally) = (a.shape().clone(), Tally::default());
    for piece in pieces(0..shape.dims.count()) {
        let (left, right) = (a.read(part, piece.clone())?, b.read(part, piece.clone())?);
        if left == right {
            continue;
        }
        for (index, (x, y)) in piece.zip(left.iter().zip(right.iter())) {
            if let Some(gap) = tolerance.gap(x, y) {
                let text = |number| number::entry(number, shape.element, Digits::All);
                let position = || FROM_ONE.position(&shape.dims, index);
                tally.add(gap, || (position(), [x, y].map(text)));
            }
        }
    }
    Ok(tally)
}

/// Two matrices of the same size and type. An entry that is not stored is zero.
pub(super) fn sparse(a: &SparseMatrix, b: &SparseMatrix, tolerance: Tolerance) -> Tally {
    let matrices = [a, b];
    let [mut left, mut right] = matrices.map(|matrix| {
        let by_column = matrix.positions().map(|(row, column)| (column, row));
        by_column.zip(0usize..).peekable()
    });
    let mut tally = Tally::default();
    loop {
        let order = match (left.peek(), right.peek()) {
            (None, None) => return tally,
            (Some(x), Some(y)) => x.0.cmp(&y.0),
            (Some(_), None) => Ordering::Less,
            (None, Some(_)) => Ordering::Greater,
        };
        let entries = [
            left.next_if(|_| order.is_le()),
            right.next_if(|_| order.is_ge()),
        ];
        let parts = [0, 1].map(|side| {
            let stored = |part: Option<&Numbers>| part?.as_ref().get(entries[side]?.1);
            [Some(&matrices[side].0.real), matrices[side].0.imag.as_ref()]
                .map(|part| stored(part).map_or(0.0, Number::to_f64))
        });
        let gaps = [0, 1].map(|part| {
            tolerance.gap(Number::Float(parts[0][part]), Number::Float(parts[1][part]))
        });
        let gap = gaps.into_iter().flatten().reduce(f64::max);
        if let (Some(gap), Some(((column, row), _))) = (gap, entries[0].or(entries[1])) {
            let text = |parts: [f64; 2]| match parts.map(|part| number::float(part, Digits::All)) {
                [real, imag] if a.is_complex() => number::complex(&real, &imag),
                [real, _] => real,
            };
            tally.add(gap, || {
                (format!("{},{}", row + 1, column + 1), parts.map(text))
            });
        }
    }
}

//! A numeric array of any size as a stream of bytes, column by column or row by row.

use std::io::{self, Read, Write};

use super::json_text;
use crate::base::transpose::{self, refilled};
use crate::base::{ElementType, Number, NumbersRef, Result};
use crate::value::{DenseShape, DenseSource, PIECE, Part, pieces};

/// How an element lies in a stream: in native byte order, with any imaginary part after the real.
#[derive(Clone, Copy)]
pub(super) struct Interleaved {
    pub(super) element: ElementType,
    pub(super) complex: bool,
}

impl Interleaved {
    pub(super) fn of(shape: &DenseShape) -> Self {
        Self {
            element: shape.element,
            complex: shape.complex,
        }
    }

    pub(super) fn width(self) -> usize {
        self.element.width() << u8::from(self.complex)
    }

    /// The real and the imaginary part of the element at `index` in `bytes`.
    #[inline]
    pub(super) fn get(self, bytes: &[u8], index: usize) -> (Number, Option<Number>) {
        let bytes = &bytes[index * self.width()..][..self.width()];
        let element = self.element;
        let parts = NumbersRef { element, bytes };
        (parts.get(0).unwrap_or(Number::Unsigned(0)), parts.get(1))
    }

    /// Reads `count` elements, and gives each with its position.
    pub(super) fn each(
        self,
        input: &mut dyn Read,
        count: usize,
        mut take: impl FnMut(usize, (Number, Option<Number>)) -> Result<()>,
    ) -> Result<()> {
        let mut buffer = vec![0; count.min(PIECE) * self.width()];
        for piece in pieces(0..count) {
            input.read_exact(&mut buffer[..piece.len() * self.width()])?;
            (piece.enumerate())
                .try_for_each(|(index, position)| take(position, self.get(&buffer, index)))?;
        }
        Ok(())
    }
}

/// The elements in column-major order.
pub(super) fn by_columns(source: &mut dyn DenseSource) -> impl Read {
    let (layout, count) = (Interleaved::of(source.shape()), source.shape().dims.count());
    let mut ranges = pieces(0..count);
    refilled(move |piece| {
        let Some(range) = ranges.next() else {
            return Ok(());
        };
        if !layout.complex {
            piece.extend_from_slice(source.read(Part::Real, range)?.bytes);
            return Ok(());
        }
        piece.resize(range.len() * layout.width(), 0);
        let width = layout.element.width();
        for (part, offset) in [(Part::Real, 0), (Part::Imaginary, width)] {
            let numbers = source.read(part, range.clone())?.bytes.chunks_exact(width);
            for (slot, number) in piece.chunks_exact_mut(2 * width).zip(numbers) {
                slot[offset..][..width].copy_from_slice(number);
            }
        }
        Ok(())
    })
}

/// The elements in row-major order, of a matrix that `input` gives in column-major order.
pub(super) fn by_rows<'a>(
    input: &'a mut dyn Read,
    size: (usize, usize),
    width: usize,
) -> Result<Box<dyn Read + 'a>> {
    match size {
        (..=1, _) | (_, ..=1) => Ok(Box::new(input)),
        _ => transpose::through_file(input, size, width),
    }
}

/// The fewest digits that read back as the same double, or `NaN`, `Inf` or `-Inf`.
#[inline]
pub(super) fn write_number(out: &mut impl Write, number: Number) -> io::Result<()> {
    match number {
        Number::Float(x) if x.is_nan() => out.write_all(b"NaN"),
        Number::Float(f64::INFINITY) => out.write_all(b"Inf"),
        Number::Float(f64::NEG_INFINITY) => out.write_all(b"-Inf"),
        finite => json_text::number(out, finite),
    }
}

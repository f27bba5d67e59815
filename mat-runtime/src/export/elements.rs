//! A numeric array of any size as a stream of bytes, column by column or row by row.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use tempfile::SpooledTempFile;

use super::json_text;
use crate::base::{ElementType, Number, NumbersRef, Result};
use crate::value::{DenseShape, DenseSource, PIECE, Part, pieces};

/// Bytes that are held at a time. More go to a temporary file.
pub(super) const BLOCK: usize = 4 << 20;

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

/// A stream that `fill` gives a piece at a time. It ends with an empty one.
struct Refilled<F>(Cursor<Vec<u8>>, F);

fn refilled(fill: impl FnMut(&mut Vec<u8>) -> Result<()>) -> impl Read {
    Refilled(Cursor::default(), fill)
}

impl<F: FnMut(&mut Vec<u8>) -> Result<()>> Read for Refilled<F> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let Self(piece, fill) = self;
        if piece.position() == piece.get_ref().len() as u64 {
            piece.set_position(0);
            piece.get_mut().clear();
            fill(piece.get_mut()).map_err(io::Error::other)?;
        }
        piece.read(out)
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

/// The next `length` bytes of `input`, where they can be read in any order.
pub(super) fn spool(input: &mut dyn Read, length: u64) -> Result<SpooledTempFile> {
    let mut spool = io::BufWriter::with_capacity(PIECE, SpooledTempFile::new(BLOCK));
    io::copy(&mut input.take(length), &mut spool)?;
    Ok(spool.into_inner().map_err(io::IntoInnerError::into_error)?)
}

/// The elements in row-major order, of a matrix that `input` gives in column-major order.
///
/// Panels of as many columns as fit in a block are each transposed into a temporary file. A block
/// of rows is then one read from each panel.
pub(super) fn by_rows<'a>(
    input: &'a mut dyn Read,
    (rows, columns): (usize, usize),
    width: usize,
) -> Result<Box<dyn Read + 'a>> {
    if rows <= 1 || columns <= 1 {
        return Ok(Box::new(input));
    }
    let most = BLOCK / width;
    let panel_columns = (most / rows).clamp(1, columns);
    let panel = move |first: usize| first..columns.min(first + panel_columns);
    let panels = move || (0..columns).step_by(panel_columns).map(panel);
    let mut file = match panel_columns {
        1 => spool(input, rows as u64 * columns as u64 * width as u64)?,
        _ => {
            let (mut file, mut stored, mut turned) =
                (SpooledTempFile::new(BLOCK), Vec::new(), Vec::new());
            for panel in panels() {
                stored.resize(rows * panel.len() * width, 0);
                input.read_exact(&mut stored)?;
                turned.clear();
                for row in 0..rows {
                    let elements = stored.chunks_exact(width).skip(row).step_by(rows);
                    elements.for_each(|element| turned.extend_from_slice(element));
                }
                file.write_all(&turned)?;
            }
            file
        }
    };
    let mut read = move |panel: &Range<usize>, some_rows: &Range<usize>, bytes: &mut Vec<u8>| {
        let first = panel.start as u64 * rows as u64 + some_rows.start as u64 * panel.len() as u64;
        file.seek(SeekFrom::Start(first * width as u64))?;
        bytes.resize(some_rows.len() * panel.len() * width, 0);
        file.read_exact(bytes)
    };
    if columns > most {
        // Even one row is too long to hold.
        let mut parts =
            (0..rows).flat_map(move |row| panels().map(move |panel| (panel, row..row + 1)));
        return Ok(Box::new(refilled(move |piece| match parts.next() {
            Some((panel, row)) => Ok(read(&panel, &row, piece)?),
            None => Ok(()),
        })));
    }
    let (mut starts, mut part) = ((0..rows).step_by(most / columns), Vec::new());
    Ok(Box::new(refilled(move |piece| {
        let Some(start) = starts.next() else {
            return Ok(());
        };
        let block = start..rows.min(start + most / columns);
        piece.resize(block.len() * columns * width, 0);
        for panel in panels() {
            read(&panel, &block, &mut part)?;
            let slots = piece.chunks_exact_mut(columns * width);
            for (slot, row) in slots.zip(part.chunks_exact(panel.len() * width)) {
                slot[panel.start * width..panel.end * width].copy_from_slice(row);
            }
        }
        Ok(())
    })))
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

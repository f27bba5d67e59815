//! Turning the columns of a matrix of any size into rows, as streams of bytes.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use tempfile::SpooledTempFile;

use super::{Result, system};

/// Bytes that are held at a time. More go to a temporary file.
pub(crate) const BLOCK: usize = 4 << 20;

/// A stream that `fill` gives a piece at a time. It ends with an empty one.
struct Refilled<F>(Cursor<Vec<u8>>, F);

pub(crate) fn refilled(fill: impl FnMut(&mut Vec<u8>) -> Result<()>) -> impl Read {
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

/// The next `length` bytes of `input`, where they can be read in any order.
pub(crate) fn spool(input: &mut dyn Read, length: u64) -> Result<SpooledTempFile> {
    let mut spool = io::BufWriter::with_capacity(64 << 10, system::spool(BLOCK));
    io::copy(&mut input.take(length), &mut spool)?;
    Ok(spool.into_inner().map_err(io::IntoInnerError::into_error)?)
}

/// The elements in row-major order, of a matrix that `input` gives in column-major order.
///
/// Panels of as many columns as fit in a block are each transposed into a temporary file. A block
/// of rows is then one read from each panel.
pub(crate) fn through_file(
    input: &mut dyn Read,
    (rows, columns): (usize, usize),
    width: usize,
) -> Result<Box<dyn Read>> {
    let most = BLOCK / width;
    let panel_columns = (most / rows).clamp(1, columns);
    let panel = move |first: usize| first..columns.min(first + panel_columns);
    let panels = move || (0..columns).step_by(panel_columns).map(panel);
    let mut file = match panel_columns {
        1 => spool(input, rows as u64 * columns as u64 * width as u64)?,
        _ => {
            let (mut file, mut stored, mut turned) = (system::spool(BLOCK), Vec::new(), Vec::new());
            for panel in panels() {
                stored.resize(rows * panel.len() * width, 0);
                input.read_exact(&mut stored)?;
                turned.resize(stored.len(), 0);
                for (row, out) in turned.chunks_exact_mut(panel.len() * width).enumerate() {
                    pick(&stored[row * width..], rows, width, out);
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

/// Fills `out` with every `step`th element of `from`. An element has `width` bytes: 1, 2, 4, 8 or 16.
pub(crate) fn pick(from: &[u8], step: usize, width: usize, out: &mut [u8]) {
    fn sized<const N: usize>(from: &[u8], step: usize, out: &mut [u8]) {
        let elements = from.as_chunks::<N>().0.iter().step_by(step);
        let slots = out.as_chunks_mut::<N>().0.iter_mut();
        slots
            .zip(elements)
            .for_each(|(slot, element)| *slot = *element);
    }
    match width {
        1 => sized::<1>(from, step, out),
        2 => sized::<2>(from, step, out),
        4 => sized::<4>(from, step, out),
        8 => sized::<8>(from, step, out),
        _ => sized::<16>(from, step, out),
    }
}

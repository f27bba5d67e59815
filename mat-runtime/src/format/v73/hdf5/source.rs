//! A dataset read in column-major order, in little memory.

use std::ops::Range;

use super::chunk_index::{Grid, Span};
use super::dataset::DataLocation;
use super::{Dataset, File};
use crate::base::{ElementType, Exactness, Numbers, NumbersRef, Pool, Result, memory};
use crate::format::Context;
use crate::value::{DenseShape, DenseSource, Part};

/// Bytes that are decoded together when chunks follow the order of the elements.
const WINDOW: usize = 2 << 20;

/// The same when each chunk reaches across many columns, and is decoded again for each window.
const WIDEST_WINDOW: usize = 24 << 20;

pub(crate) struct Source {
    file: File,
    dataset: Dataset,
    shape: DenseShape,
    pool: Pool,
    /// The stored form of the elements in `held`.
    window: Vec<u8>,
    held: Range<usize>,
    piece: Numbers,
    /// How many times as much as a read asks for the window may hold.
    most_ahead: usize,
}

impl Source {
    pub(crate) fn new(
        file: &File,
        dataset: Dataset,
        element: ElementType,
        cx: &Context<'_>,
    ) -> Result<Self> {
        dataset.dims.require_countable()?;
        dataset.extent(file)?;
        if let DataLocation::Chunked(grid) = &dataset.place {
            cx.check_buffer(grid.chunk_length as u64)?;
        }
        Ok(Self {
            file: File::new(file.container.clone()),
            shape: DenseShape {
                element,
                dims: dataset.dims.clone(),
                complex: dataset.stored.is_complex(),
            },
            piece: Numbers::zeroed(element, 0)?,
            dataset,
            pool: cx.pool,
            window: Vec::new(),
            held: 0..0,
            most_ahead: usize::MAX,
        })
    }

    /// For one of very many that are read side by side, each a little at a time.
    pub(crate) fn with_little_ahead(mut self) -> Self {
        self.most_ahead = 16;
        self
    }

    /// Bytes that were decoded for the last read.
    pub(crate) fn held_length(&self) -> usize {
        self.window.len()
    }

    /// Makes the window hold at least the first element of `wanted`, and about `length` bytes.
    fn advance(&mut self, wanted: Range<usize>, length: usize) -> Result<()> {
        let (file, dataset, window) = (&self.file, &self.dataset, &mut self.window);
        let mut clear = |count: usize| {
            window.clear();
            memory::reserve(window, count * dataset.stored.width())?;
            window.resize(count * dataset.stored.width(), 0);
            Result::<()>::Ok(())
        };
        self.held = 0..0;
        let DataLocation::Chunked(grid) = &dataset.place else {
            clear(wanted.len())?;
            dataset.read_run(file, wanted.start, window, self.pool)?;
            self.held = wanted;
            return Ok(());
        };
        let (spans, held) = window_around(grid, wanted.start, length, file.storage().len());
        let chunks = grid.find(file, &spans)?;
        clear(held.len())?;
        if grid.elements_in(&chunks, &spans) < held.len() {
            dataset.fill_zeros(window);
        }
        let faults = grid.read(file, &chunks, &spans, window, self.pool, false);
        faults.into_iter().next().map_or(Ok(()), Err)?;
        self.held = held;
        Ok(())
    }
}

/// A box of neighbouring elements that has element `index` and, where it can, whole chunks.
fn window_around(
    grid: &Grid,
    index: usize,
    length: usize,
    file_length: u64,
) -> (Vec<Span>, Range<usize>) {
    let backed = (grid.chunk_length as u64).min(crate::base::zlib::most_inflated(file_length));
    let most = WIDEST_WINDOW.max(backed as usize) / grid.width;
    let mut stride: usize = grid.shape.iter().product();
    let (mut spans, mut start, mut is_repeated) = (grid.everything(), 0, false);
    for (axis, (size, extent)) in grid.shape.iter().zip(&grid.extents).enumerate() {
        stride /= size;
        let (position, extent) = ((index - start) / stride, *extent.min(size));
        let wanted = match is_repeated {
            true => most,
            false => length / grid.width,
        };
        if stride > most || (stride > wanted && extent == 1) {
            spans[axis] = Span::of(position..position + 1);
            start += position * stride;
            is_repeated |= extent > 1;
            continue;
        }
        let count = ((wanted / stride / extent).max(1) * extent).min(most / stride);
        let first = position / count * count;
        let end = first.saturating_add(count).min(*size);
        spans[axis] = Span::of(first..end);
        return (spans, start + first * stride..start + end * stride);
    }
    (spans, index..index + 1)
}

impl DenseSource for Source {
    fn shape(&self) -> &DenseShape {
        &self.shape
    }

    fn read(&mut self, part: Part, range: Range<usize>) -> Result<NumbersRef<'_>> {
        let stored = self.dataset.stored;
        let (element, width) = (stored.number().element, stored.width());
        if self.piece.element() != element || self.piece.len() != range.len() {
            self.piece = Numbers::zeroed(element, range.len())?;
        }
        let mut next = range.start;
        while next < range.end {
            if !self.held.contains(&next) {
                self.advance(
                    next..range.end,
                    WINDOW.min((range.len() * width).saturating_mul(self.most_ahead)),
                )?;
            }
            let count = self.held.end.min(range.end) - next;
            let raw = &self.window[(next - self.held.start) * width..][..count * width];
            let out = &mut self.piece.bytes_mut()[(next - range.start) * element.width()..];
            stored.extract(raw, part, &mut out[..count * element.width()]);
            next += count;
        }
        if element != self.shape.element {
            let converted = self
                .piece
                .as_ref()
                .convert(self.shape.element, Exactness::Stored);
            self.piece = converted.map_err(|error| self.dataset.misfit(&self.file, error))?;
        }
        Ok(self.piece.as_ref())
    }
}

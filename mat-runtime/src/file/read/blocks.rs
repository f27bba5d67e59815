//! Reading a numeric array without holding a copy of it.

use std::fmt;
use std::iter::{self, FusedIterator};
use std::ops::Range;

use super::MatFile;
use crate::base::{Element, Error, NumbersRef, Result};
use crate::format::{DenseReader, Mode};
use crate::value::{DenseArray, DenseShape, DenseSource, Dims, Part, Size, dense_source};

impl MatFile {
    /// Reads a full numeric or logical array in one pass, `columns` columns at a time.
    ///
    /// Each block is a matrix; further dimensions count as more columns. A checksum covers the
    /// whole array, so a wrong one is reported with the last block.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if `columns` is 0,
    /// [`Mismatch`](crate::ErrorKind::Mismatch) if the variable is not such an array, and as
    /// [`read`](Self::read).
    ///
    /// # Examples
    /// ```
    /// let file = mat_runtime::MatFile::open("examples/experiment.mat")?;
    /// let mut sum = 0.0;
    /// for block in file.column_blocks("samples", 2)? {
    ///     sum += block?.real::<f64>()?.iter().sum::<f64>();
    /// }
    /// # Ok::<(), mat_runtime::Error>(())
    /// ```
    pub fn column_blocks(&self, name: &str, columns: usize) -> Result<ColumnBlocks<'_>> {
        if columns == 0 {
            return Err(Error::invalid("a block needs at least one column"));
        }
        let index = self.find(name)?;
        let not_dense = || self.mismatch(index, "a full numeric or logical array");
        let source = self.dense_source(index)?.ok_or_else(not_dense)?;
        Ok(ColumnBlocks {
            remaining: 0..source.shape().dims.count(),
            source,
            columns,
        })
    }

    /// The elements of a real numeric array, in place, in a file from [`from_bytes`](Self::from_bytes).
    ///
    /// `None` if they need decoding: they are compressed, narrowed, in the other byte order or
    /// unaligned, or the file is not in memory.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) unless it is a full, real array of `T`, and as
    /// [`read`](Self::read).
    pub fn borrow_slice<T: Element>(&self, name: &str) -> Result<Option<&[T]>> {
        let index = self.find(name)?;
        let info = &self.variables()[index];
        if info.class != T::CLASS || info.complex || info.sparse {
            return Err(self.mismatch(index, &format!("a full, real {} array", T::CLASS)));
        }
        let Some(all) = self.storage.in_memory() else {
            return Ok(None);
        };
        let extent = self.with_variable(index, Mode::Exact, |cx| {
            self.backend.plain_extent(index, cx)
        })?;
        Ok(extent
            .and_then(|extent| T::from_bytes(all.get(extent.start as usize..extent.end as usize)?)))
    }

    /// A variable to be read in pieces, if it is a full numeric or logical array.
    pub(crate) fn dense_source(&self, index: usize) -> Result<Option<LocatedSource<'_>>> {
        let source = self.with_variable(index, Mode::Exact, |cx| self.backend.dense(index, cx))?;
        Ok(source.map(|source| LocatedSource {
            file: self,
            index,
            source,
        }))
    }

    fn mismatch(&self, index: usize, wanted: &str) -> Error {
        let info = &self.variables()[index];
        let sparse = if info.sparse { "sparse " } else { "" };
        let complex = if info.complex { "complex " } else { "" };
        let (size, class) = (Size(info.dims()), info.class_name());
        let message = format!("expected {wanted}, found {size} {sparse}{complex}{class}");
        self.locate(Error::mismatch(message), info)
    }
}

/// A variable's elements, with errors that name the variable and its file.
pub(crate) struct LocatedSource<'a> {
    file: &'a MatFile,
    index: usize,
    source: DenseReader<'a>,
}

impl DenseSource for LocatedSource<'_> {
    fn shape(&self) -> &DenseShape {
        self.source.shape()
    }

    fn read(&mut self, part: Part, range: Range<usize>) -> Result<NumbersRef<'_>> {
        let info = &self.file.variables()[self.index];
        let read = self.source.read(part, range);
        read.map_err(|error| self.file.locate(error, info))
    }

    fn finish(&mut self) -> Result<()> {
        let (file, info) = (self.file, &self.file.variables()[self.index]);
        self.source
            .finish()
            .map_err(|error| file.locate(error, info))?;
        file.record(self.index, self.source.take_warning());
        Ok(())
    }
}

/// The blocks of [`MatFile::column_blocks`].
pub struct ColumnBlocks<'a> {
    source: LocatedSource<'a>,
    columns: usize,
    /// Elements.
    remaining: Range<usize>,
}

impl ColumnBlocks<'_> {
    fn read_block(&mut self) -> Result<DenseArray> {
        let rows = self.source.shape().dims[0];
        let count = rows.saturating_mul(self.columns).min(self.remaining.len());
        let bytes = self.source.shape().bytes(count);
        let LocatedSource { file, index, .. } = self.source;
        file.with_variable(index, Mode::Exact, |cx| cx.charge(count as u64, bytes))?;
        let block = self.remaining.start..self.remaining.start + count;
        self.remaining.start = block.end;
        let dims = Dims::new(&[rows, count / rows])?;
        let array = dense_source::gather(&mut self.source, dims, || iter::once(block.clone()))?;
        if self.remaining.is_empty() {
            self.source.finish()?;
        }
        Ok(array)
    }
}

impl Iterator for ColumnBlocks<'_> {
    type Item = Result<DenseArray>;

    fn next(&mut self) -> Option<Self::Item> {
        (!self.remaining.is_empty())
            .then(|| self.read_block().inspect_err(|_| self.remaining = 0..0))
    }
}

impl FusedIterator for ColumnBlocks<'_> {}

impl fmt::Debug for ColumnBlocks<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ColumnBlocks")
            .field("remaining", &self.remaining)
            .finish_non_exhaustive()
    }
}

//! Sparse matrices.

use super::dense::typed;
use crate::base::{Class, Element, ElementType, Error, Exactness, Numbers, Pool, Result, memory};

/// A sparse matrix of `f64` or `bool`, as compressed columns with indices from 0.
///
/// ```
/// use mat_runtime::SparseMatrix;
///
/// let matrix = SparseMatrix::from_triplets(3, 2, [(2, 1, 5.0), (0, 0, 1.0)])?;
/// assert_eq!(matrix.column_starts(), [0, 1, 2]);
/// assert_eq!(matrix.real::<f64>()?, [1.0, 5.0]);
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct SparseMatrix(pub(crate) Box<SparseColumns>);

#[derive(Clone)]
pub(crate) struct SparseColumns {
    pub(crate) dims: [usize; 2],
    pub(crate) column_starts: Vec<usize>,
    pub(crate) row_indices: Vec<usize>,
    /// `F64` or `Bool`.
    pub(crate) real: Numbers,
    pub(crate) imag: Option<Numbers>,
    pub(crate) stored: Option<SparseStorage>,
}

/// How a Level 5 file stores a sparse matrix, where that is not as MATLAB does today.
#[derive(Clone, Copy, Default)]
pub(crate) struct SparseStorage {
    /// The type of the values, if that was asked for.
    pub(crate) element: Option<ElementType>,
    /// Earlier releases store a row index for all the room that the matrix has, used or not.
    pub(crate) spare_rows: u32,
    /// Earlier releases tag logical values as double.
    pub(crate) is_mistagged: bool,
}

impl PartialEq for SparseColumns {
    fn eq(&self, other: &Self) -> bool {
        self.dims == other.dims
            && self.column_starts == other.column_starts
            && self.row_indices == other.row_indices
            && self.real == other.real
            && self.imag == other.imag
            && self.storage().element == other.storage().element
    }
}

impl SparseMatrix {
    /// A matrix from compressed columns. Values other than `bool` become `f64`.
    ///
    /// Rows are sorted within each column, and repeated entries added up, as in MATLAB.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if the lengths disagree or an index is out
    /// of range, and [`Mismatch`](crate::ErrorKind::Mismatch) if a value is not exactly a double.
    pub fn new<T: Element>(
        rows: usize,
        columns: usize,
        column_starts: Vec<usize>,
        row_indices: Vec<usize>,
        values: Vec<T>,
    ) -> Result<Self> {
        let element = match T::TYPE {
            ElementType::Bool => ElementType::Bool,
            _ => ElementType::F64,
        };
        let real = Numbers::from(values).into_element(element, Exactness::Lossless)?;
        Self::checked([rows, columns], column_starts, row_indices, real, None)
    }

    /// As [`new`](Self::new), with real and imaginary parts.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn complex(
        rows: usize,
        columns: usize,
        column_starts: Vec<usize>,
        row_indices: Vec<usize>,
        real: Vec<f64>,
        imag: Vec<f64>,
    ) -> Result<Self> {
        let (real, imag) = (real.into(), Some(imag.into()));
        Self::checked([rows, columns], column_starts, row_indices, real, imag)
    }

    pub(super) fn checked(
        dims: [usize; 2],
        column_starts: Vec<usize>,
        row_indices: Vec<usize>,
        real: Numbers,
        imag: Option<Numbers>,
    ) -> Result<Self> {
        let columns = SparseColumns {
            dims,
            column_starts,
            row_indices,
            real,
            imag,
            stored: None,
        };
        Ok(columns.into_matrix(Pool::SINGLE)?.0)
    }

    /// A matrix from `(row, column, value)` entries in any order, as [`new`](Self::new).
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn from_triplets<T: Element>(
        rows: usize,
        columns: usize,
        entries: impl IntoIterator<Item = (usize, usize, T)>,
    ) -> Result<Self> {
        let mut entries: Vec<_> = entries.into_iter().collect();
        entries.sort_by_key(|(row, column, _)| (*column, *row));
        let starts = column_starts(columns, entries.iter().map(|entry| entry.1))?;
        let (row_indices, values) = entries.into_iter().map(|(row, _, x)| (row, x)).unzip();
        Self::new(rows, columns, starts, row_indices, values)
    }

    /// `Double` or `Logical`.
    pub fn class(&self) -> Class {
        self.0.real.element().class()
    }

    /// Has versions 6 and 7 store the values as `T`, as scipy does for a matrix of that type.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) if a value would change.
    pub fn stored_as<T: Element>(mut self) -> Result<Self> {
        for part in [&self.0.real].into_iter().chain(&self.0.imag) {
            part.as_ref().convert(T::TYPE, Exactness::Lossless)?;
        }
        self.0.stored = Some(SparseStorage {
            element: Some(T::TYPE),
            ..Default::default()
        });
        Ok(self)
    }

    /// The class that [`stored_as`](Self::stored_as) set, or that a file which was read
    /// [like scipy](crate::ReadOptions::like_scipy) stores the values in. Otherwise its own.
    pub fn stored_class(&self) -> Class {
        self.0
            .storage()
            .element
            .map_or(self.class(), ElementType::class)
    }

    /// Rows and columns.
    pub fn dims(&self) -> &[usize] {
        &self.0.dims
    }

    /// The number of stored entries.
    pub fn nnz(&self) -> usize {
        self.0.row_indices.len()
    }

    /// Whether there is an imaginary part.
    pub fn is_complex(&self) -> bool {
        self.0.imag.is_some()
    }

    /// The first entry of each column, then the number of entries.
    pub fn column_starts(&self) -> &[usize] {
        &self.0.column_starts
    }

    /// The row of each entry, rising within a column.
    pub fn row_indices(&self) -> &[usize] {
        &self.0.row_indices
    }

    /// The real part of each entry.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) unless `T` is the matrix's own type.
    pub fn real<T: Element>(&self) -> Result<&[T]> {
        typed(&self.0.real)
    }

    /// The imaginary part of each entry, if complex.
    pub fn imag(&self) -> Option<&[f64]> {
        self.0.imag.as_ref().and_then(|imag| typed(imag).ok())
    }

    /// The row and column of each entry.
    pub fn positions(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        let columns = self.column_starts().windows(2).enumerate();
        columns.flat_map(|(column, ends)| {
            let rows = &self.row_indices()[ends[0]..ends[1]];
            rows.iter().map(move |row| (*row, column))
        })
    }
}

/// The column starts for entries in these columns, once they are in column order.
pub(crate) fn column_starts(
    columns: usize,
    entry_columns: impl Iterator<Item = usize>,
) -> Result<Vec<usize>> {
    let mut starts: Vec<usize> = memory::zeroed(columns.saturating_add(1))?;
    for column in entry_columns {
        if column >= columns {
            return Err(out_of_range("column", column, columns));
        }
        starts[column + 1] += 1;
    }
    for column in 0..columns {
        starts[column + 1] += starts[column];
    }
    Ok(starts)
}

fn out_of_range(axis: &str, index: usize, size: usize) -> Error {
    let number = index as u128 + 1;
    Error::invalid(format!(
        "a sparse entry is in {axis} {number}, but there are {size} {axis}s"
    ))
}

impl SparseColumns {
    pub(crate) fn storage(&self) -> SparseStorage {
        self.stored.unwrap_or_default()
    }

    /// Checks the indices. Also tells whether rows had to be sorted or merged.
    #[inline]
    pub(crate) fn into_matrix(mut self, pool: Pool) -> Result<(SparseMatrix, bool)> {
        let [rows, columns] = self.dims;
        let (starts, count) = (&self.column_starts, self.row_indices.len());
        if starts.len().checked_sub(1) != Some(columns) {
            let found = starts.len();
            return Err(Error::invalid(format!(
                "a sparse matrix of {columns} columns needs one column start more, but has {found}"
            )));
        }
        if starts[0] != 0 || !starts.is_sorted() {
            return Err(Error::invalid(
                "the column starts of a sparse matrix do not rise from 0",
            ));
        }
        let imag_count = self.imag.as_ref().map_or(count, Numbers::len);
        let counts = [starts[columns], self.real.len(), imag_count];
        if let Some(found) = counts.into_iter().find(|found| *found != count) {
            return Err(Error::invalid(format!(
                "a sparse matrix has {count} row indices for {found} entries"
            )));
        }
        let rises = |ends: &[usize]| {
            let column = &self.row_indices[ends[0]..ends[1]];
            column.is_sorted_by(|above, below| above < below)
                && column.last().is_none_or(|last| *last < rows)
        };
        let pool = if count < 1 << 16 { Pool::SINGLE } else { pool };
        let (rising, ()) = pool.join(|| starts.windows(2).all(rises), || self.real.shrink());
        if !rising {
            if let Some(row) = self.row_indices.iter().find(|row| **row >= rows) {
                return Err(out_of_range("row", *row, rows));
            }
            self.sort_rows()?;
        }
        Ok((SparseMatrix(Box::new(self)), !rising))
    }

    fn sort_rows(&mut self) -> Result<()> {
        let mut order: Vec<usize> = memory::with_capacity(self.row_indices.len())?;
        order.extend(0..self.row_indices.len());
        let mut sorted_rows = memory::with_capacity(order.len())?;
        // Where in `order` each distinct entry ends.
        let mut ends = memory::with_capacity(order.len())?;
        let mut first = 0;
        for start in &mut self.column_starts[1..] {
            let column = &mut order[first..*start];
            column.sort_by_key(|entry| self.row_indices[*entry]);
            for same in column.chunk_by(|a, b| self.row_indices[*a] == self.row_indices[*b]) {
                sorted_rows.push(self.row_indices[same[0]]);
                first += same.len();
                ends.push(first);
            }
            *start = sorted_rows.len();
        }
        self.row_indices = sorted_rows;
        for part in [&mut self.real].into_iter().chain(&mut self.imag) {
            let values: Vec<f64> = part.as_ref().to_vec()?;
            let mut sums: Vec<f64> = memory::with_capacity(ends.len())?;
            sums.extend([0].iter().chain(&ends).zip(&ends).map(|(from, to)| {
                order[*from..*to]
                    .iter()
                    .map(|entry| values[*entry])
                    .sum::<f64>()
            }));
            *part = Numbers::from(sums).into_element(part.element(), Exactness::Stored)?;
        }
        Ok(())
    }
}

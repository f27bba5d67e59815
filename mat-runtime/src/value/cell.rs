//! Cell arrays.

use super::{Children, Dims, Value};
use crate::base::Result;

/// An array of values of any class, in column-major order.
///
/// Collecting an iterator gives a row.
#[derive(Clone, PartialEq)]
pub struct CellArray {
    pub(crate) dims: Dims,
    pub(crate) cells: Children,
}

impl CellArray {
    /// An array of `cells`.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if `dims` asks for another number of cells.
    pub fn new(dims: &[usize], cells: Vec<Value>) -> Result<Self> {
        Ok(Self::from_parts(Dims::holding(dims, cells.len())?, cells))
    }

    #[inline]
    pub(crate) fn from_parts(dims: Dims, cells: Vec<Value>) -> Self {
        debug_assert_eq!(dims.count(), cells.len());
        Self {
            dims,
            cells: cells.into(),
        }
    }

    /// Rows, columns and any further dimensions.
    pub fn dims(&self) -> &[usize] {
        &self.dims
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// Whether there are no elements.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The cells.
    pub fn cells(&self) -> &[Value] {
        &self.cells
    }

    /// The cells, to change.
    pub fn cells_mut(&mut self) -> &mut [Value] {
        &mut self.cells
    }

    /// The cells, without the array.
    pub fn into_cells(self) -> Vec<Value> {
        self.cells.into_vec()
    }
}

impl<V: Into<Value>> FromIterator<V> for CellArray {
    fn from_iter<I: IntoIterator<Item = V>>(cells: I) -> Self {
        let cells: Vec<Value> = cells.into_iter().map(Into::into).collect();
        Self::from_parts(Dims::row(cells.len()), cells)
    }
}

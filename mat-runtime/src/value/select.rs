//! Copying selected elements out of a value.

use std::ops::Range;
use std::sync::Arc;

use super::{
    CellArray, CharArray, DenseArray, FunctionHandle, ObjectArray, Selection, SparseMatrix,
    StructArray, Value,
};
use crate::base::{Error, ErrorKind, Exactness, Numbers, NumbersRef, Result, memory};

/// Each column of a sparse matrix takes memory, even an empty one.
const MOST_NEW_COLUMNS: usize = 1 << 23;

impl Selection {
    /// The picked elements of `value`, whose size this selection was made for.
    pub(crate) fn apply(&self, value: &Value) -> Result<Value> {
        let dims = self.dims.clone();
        self.require_memory(value)?;
        Ok(match value {
            Value::Dense(array) => self.dense(array)?.into(),
            Value::Char(array) => {
                CharArray::from_units(dims, self.indices().map(|i| array.unit(i)).collect()).into()
            }
            Value::Sparse(matrix) => self.sparse(matrix)?.into(),
            Value::Cell(array) => CellArray::from_parts(dims, self.items(array.cells(), 1)).into(),
            Value::Struct(array) => {
                let values = self.items(&array.values, array.field_names().len());
                StructArray::from_parts(dims, Arc::clone(&array.layout), values).into()
            }
            Value::Object(array) => {
                ObjectArray::new(array.class_name(), &dims, self.items(array.objects(), 1))?.into()
            }
            Value::Enumeration(array) => {
                let mut picked = array.clone();
                let members = Arc::make_mut(&mut picked.members);
                (members.dims, members.indices) = (dims, self.items(&array.members.indices, 1));
                picked.into()
            }
            Value::FunctionHandle(_) if dims.count() == 0 => FunctionHandle::empty(dims).into(),
            scalar if self.single().is_some() => scalar.clone(),
            scalar => return Err(scalar.unexpected("an array")),
        })
    }

    /// For the copies that cannot fail on their own: of characters, cells and fields.
    fn require_memory(&self, value: &Value) -> Result<()> {
        if let Value::Char(_) = value {
            return memory::require_each(self.dims.count(), 6);
        }
        let width = match value {
            Value::Cell(_) => 1,
            Value::Struct(array) if !array.values.is_empty() => array.field_names().len(),
            _ => return Ok(()),
        };
        let runs = self.runs();
        let picked = runs.flat_map(|run| &value.children()[run.start * width..run.end * width]);
        memory::require_each(self.dims.count(), (width * size_of::<Value>()) as u64)?;
        memory::require_free(picked.map(Value::owned_bytes).sum())
    }

    /// The picked elements of a list with `width` items to an element.
    pub(crate) fn items<T: Clone>(&self, items: &[T], width: usize) -> Vec<T> {
        let mut picked = Vec::with_capacity(self.dims.count() * width);
        for run in self.runs().take_while(|_| width > 0) {
            picked.extend_from_slice(&items[run.start * width..run.end * width]);
        }
        picked
    }

    pub(crate) fn dense(&self, array: &DenseArray) -> Result<DenseArray> {
        array.rearranged(self.dims.clone(), || self.runs())
    }

    fn sparse(&self, matrix: &SparseMatrix) -> Result<SparseMatrix> {
        let &[rows, columns] = &*self.dims else {
            return Err(Error::mismatch("a sparse matrix has only two dimensions"));
        };
        // One subscript makes a row, with a column for each position, stored or not.
        if columns > MOST_NEW_COLUMNS.max(matrix.dims()[1]).max(matrix.nnz()) {
            let message = format!(
                "a sparse row of {columns} columns is beyond the limit of {MOST_NEW_COLUMNS}; \
                 use (:) or two subscripts"
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        // Where a stored position lands along an axis, if it is picked.
        let landing = |axis: usize, position: u128| {
            let axis = self.axes[axis];
            let (distance, step) = (position as i128 - axis.first as i128, axis.step as i128);
            usize::try_from(distance / step)
                .ok()
                .filter(|at| distance % step == 0 && *at < axis.count)
        };
        let height = matrix.dims()[0] as u128;
        let mut picked: Vec<(usize, usize, usize)> = (matrix.positions().enumerate())
            .filter_map(|(entry, (row, column))| match self.axes.len() {
                1 => landing(0, column as u128 * height + row as u128)
                    .map(|index| (index / rows, index % rows, entry)),
                _ => Some((landing(1, column as u128)?, landing(0, row as u128)?, entry)),
            })
            .collect();
        picked.sort_unstable();
        let entries = || picked.iter().map(|at| at.2..at.2 + 1);
        let pick = |part: &Numbers| gather(part.as_ref(), entries(), picked.len());
        let starts = super::column_starts(columns, picked.iter().map(|at| at.0))?;
        let row_indices = picked.iter().map(|at| at.1).collect();
        let imag = matrix.0.imag.as_ref().map(pick).transpose()?;
        SparseMatrix::checked(
            [rows, columns],
            starts,
            row_indices,
            pick(&matrix.0.real)?,
            imag,
        )
    }
}

/// The `count` elements in `runs`.
pub(crate) fn gather(
    from: NumbersRef<'_>,
    runs: impl Iterator<Item = Range<usize>>,
    count: usize,
) -> Result<Numbers> {
    let mut picked = Numbers::zeroed(from.element, count)?;
    let mut filled = 0;
    for run in runs {
        let bytes = from.slice(run).bytes;
        picked.bytes_mut()[filled..][..bytes.len()].copy_from_slice(bytes);
        filled += bytes.len();
    }
    picked.into_element(from.element, Exactness::Stored)
}

//! A sparse matrix from its entries in any order.

use crate::base::{ElementType, Error, Exactness, Numbers, Result, memory};
use crate::format::Context;
use crate::value::{DenseArray, SparseColumns, Value, column_starts, gather};

/// The entries at `rows` and `columns`, from 0. Those at one place are added up.
pub(super) fn matrix(
    dims: [usize; 2],
    rows: &[usize],
    columns: &[usize],
    values: &DenseArray,
    cx: &mut Context<'_>,
) -> Result<Value> {
    let count = values.len();
    if [rows.len(), columns.len()] != [count; 2] {
        let (rows, columns) = (rows.len(), columns.len());
        return Err(Error::damaged(format!(
            "a sparse matrix has {rows} rows and {columns} columns for {count} entries"
        )));
    }
    let indices = (dims[1] as u64).saturating_add(count as u64);
    cx.charge(0, indices.saturating_mul(size_of::<usize>() as u64))?;
    let column_starts = column_starts(dims[1], columns.iter().copied())?;
    let mut order: Vec<usize> = memory::with_capacity(count)?;
    order.extend(0..count);
    order.sort_by_key(|entry| (columns[*entry], rows[*entry]));
    let sorted = |part: &Numbers| {
        let entries = order.iter().map(|entry| *entry..*entry + 1);
        let sorted = gather(part.as_ref(), entries, count)?;
        match part.element() {
            ElementType::Bool => Ok(sorted),
            _ => sorted.into_element(ElementType::F64, Exactness::Lossless),
        }
    };
    let columns = SparseColumns {
        dims,
        column_starts,
        row_indices: order.iter().map(|entry| rows[*entry]).collect(),
        real: sorted(&values.real)?,
        imag: values.imag.as_deref().map(sorted).transpose()?,
        stored: None,
    };
    Ok(columns.into_matrix(cx.pool)?.0.into())
}

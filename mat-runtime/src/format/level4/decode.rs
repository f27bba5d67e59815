//! From matrices to values.

use std::ops::Range;

use super::directory::Entry;
use crate::base::{ElementType, Error, INDEX, Numbers, Result, Sealed, Storage, memory};
use crate::format::{Context, as_damage};
use crate::generated::level4::{
    MatrixKind, SPARSE_COLUMNS, SPARSE_IMAGINARY, SPARSE_REAL, SPARSE_ROWS,
};
use crate::value::{CharArray, DenseArray, SparseColumns, Value, column_starts};

pub(super) fn value(storage: &Storage, entry: &Entry, cx: &mut Context<'_>) -> Result<Value> {
    match entry.shape.mopt.kind {
        MatrixKind::Numeric => {
            let mut style = cx.style;
            style.keeps_stored_type |= style.like_scipy;
            let element = entry.encoding().target(ElementType::F64, style);
            Ok(numbers(storage, entry, element, cx)?.into())
        }
        MatrixKind::Sparse => sparse(storage, entry, cx).map_err(as_damage),
        MatrixKind::Text => Ok(text(storage, entry, cx)?.into()),
    }
}

/// Counts the stored numbers against the limits, as `element`.
fn charge(entry: &Entry, element: ElementType, cx: &mut Context<'_>) -> Result<()> {
    let shape = entry.dense_shape(element)?;
    cx.charge(shape.dims.count() as u64, shape.bytes(shape.dims.count()))
}

/// The stored numbers as `element`.
fn numbers(
    storage: &Storage,
    entry: &Entry,
    element: ElementType,
    cx: &mut Context<'_>,
) -> Result<DenseArray> {
    charge(entry, element, cx)?;
    let (real, imaginary) = entry.parts(storage)?;
    let (storage, _) = entry.source(storage);
    let read = |part| entry.encoding().read(storage, part, element, cx.pool);
    let (real, imaginary) = (read(real)?, imaginary.map(read).transpose()?);
    Ok(DenseArray::from_parts(entry.dims()?, real, imaginary))
}

fn text(storage: &Storage, entry: &Entry, cx: &mut Context<'_>) -> Result<CharArray> {
    let is_bytes = entry.encoding().is_native(ElementType::U8);
    let element = match is_bytes {
        true => ElementType::U8,
        false => ElementType::U16,
    };
    let DenseArray { dims, real, imag } = numbers(storage, entry, element, cx)?;
    if imag.is_some_and(|imag| imag.bytes().iter().any(|byte| *byte != 0)) {
        return Err(Error::damaged("text cannot have an imaginary part"));
    }
    let bytes = if is_bytes {
        if real.bytes().is_ascii() {
            return Ok(CharArray::from_ascii(dims, real));
        }
        u8::unwrap(real)
    } else {
        let units = u16::unwrap(real);
        // A larger code shows that these are UTF-16 units, and not the bytes of an encoding.
        if !matches!(units.iter().max(), Some(0x80..=0xFF)) {
            return CharArray::try_from_units(dims, units);
        }
        Vec::from_iter(units.into_iter().map(|unit| unit as u8))
    };
    cx.eight_bit_text(dims, &bytes, "the text is 8-bit", entry.offset)
}

/// The table is read a column at a time, so that it is never in memory beside the matrix.
fn sparse(storage: &Storage, entry: &Entry, cx: &mut Context<'_>) -> Result<Value> {
    let dims = entry.sparse_dims(storage)?;
    charge(entry, ElementType::F64, cx)?;
    let (table, imaginary_table) = entry.parts(storage)?;
    let starts_size = (dims[1] as u64 + 1) * size_of::<usize>() as u64;
    cx.charge_unstored(starts_size, "the columns of a sparse matrix")?;
    cx.charge(0, starts_size)?;

    let (encoding, pool) = (entry.encoding(), cx.pool);
    let column = |table: &Range<u64>, column: usize, element| {
        let (start, end) = entry.shape.sparse_entries(column);
        let range = table.start + start..table.start + end;
        encoding.read(storage, range, element, pool)
    };
    let indices = |which| {
        let mut indices = column(&table, which, INDEX)?.into_indices();
        if indices.contains(&0) {
            return Err(Error::damaged("a sparse entry has the index 0"));
        }
        indices.iter_mut().for_each(|index| *index -= 1);
        Ok::<_, Error>(indices)
    };
    let (rows, columns) = (indices(SPARSE_ROWS)?, indices(SPARSE_COLUMNS)?);
    let column_starts = column_starts(dims[1], columns.iter().copied())?;
    let order = sorting_order(&rows, columns, &column_starts)?;
    let values = |table, which| {
        let values = f64::unwrap(column(table, which, ElementType::F64)?);
        in_order(values, order.as_deref()).map(Numbers::from)
    };
    let has_imaginary_column = entry.shape.columns as usize > SPARSE_IMAGINARY;
    let imag = match &imaginary_table {
        Some(_) if has_imaginary_column => {
            return Err(Error::damaged("a sparse matrix has two imaginary parts"));
        }
        None if has_imaginary_column => Some(values(&table, SPARSE_IMAGINARY)),
        imaginary => imaginary.as_ref().map(|table| values(table, SPARSE_REAL)),
    };
    let matrix = SparseColumns {
        dims,
        column_starts,
        row_indices: in_order(rows, order.as_deref())?,
        real: values(&table, SPARSE_REAL)?,
        imag: imag.transpose()?,
        stored: None,
    };
    cx.sparse_matrix(matrix, entry.offset)
}

/// The entries by column and row, unless they are in that order already.
fn sorting_order(
    rows: &[usize],
    columns: Vec<usize>,
    column_starts: &[usize],
) -> Result<Option<Vec<usize>>> {
    if columns.iter().zip(rows).is_sorted() {
        return Ok(None);
    }
    let mut order: Vec<usize> = memory::zeroed(rows.len())?;
    let mut next = memory::with_capacity(column_starts.len())?;
    next.extend_from_slice(column_starts);
    for (entry, column) in columns.into_iter().enumerate() {
        order[next[column]] = entry;
        next[column] += 1;
    }
    for ends in column_starts.windows(2) {
        order[ends[0]..ends[1]].sort_unstable_by_key(|entry| (rows[*entry], *entry));
    }
    Ok(Some(order))
}

fn in_order<T: Copy>(items: Vec<T>, order: Option<&[usize]>) -> Result<Vec<T>> {
    let Some(order) = order else {
        return Ok(items);
    };
    let mut ordered = memory::with_capacity(order.len())?;
    ordered.extend(order.iter().map(|index| items[*index]));
    Ok(ordered)
}

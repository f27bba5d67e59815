//! Sparse matrices.

use super::data::ElementData;
use super::matrix::{self, Head};
use crate::base::{ElementType, Error, INDEX, Result};
use crate::format::{Context, Encoding};
use crate::generated::level5::{DataType, Element};
use crate::generated::wire::{Endian, Length};
use crate::value::{Size, SparseColumns, SparseStorage, Value};

pub(super) fn decode<B: ElementData>(
    head: &Head<impl Length>,
    [rows, column_starts, real]: [Element<B>; 3],
    imaginary: Option<Element<B>>,
    endian: Endian,
    cx: &mut Context<'_>,
) -> Result<Value> {
    let (dims, logical, pool) = (head.dims()?, head.header.flags.logical, cx.pool);
    let &[height, width] = &dims[..] else {
        let message = format!("a sparse matrix cannot be {}", Size(&dims));
        return Err(Error::damaged(message));
    };
    let encoding = |list: &Element<B>| matrix::encoding(list.tag, endian);
    // The first `count` numbers of a list that may be longer.
    let leading = |list: Element<B>, count: usize, target, what: &str| {
        let encoding = encoding(&list)?;
        let found = list.data.len() / encoding.width();
        if found < count {
            let message = format!("a sparse matrix needs {count} {what}, but has {found}");
            return Err(Error::damaged(message));
        }
        let numbers = list
            .data
            .decode(pool, encoding, count * encoding.width(), target);
        numbers.map_err(|error| error.advise(format!("these are the {what} of a sparse matrix")))
    };

    cx.charge(0, (width as u64 + 1) * INDEX.width() as u64)?;
    let column_starts = match width {
        0 if column_starts.data.is_empty() => encoding(&column_starts).map(|_| vec![0])?,
        _ => leading(column_starts, width + 1, INDEX, "column starts")?.into_indices(),
    };
    let (count, mut real) = (column_starts[width], real);
    let capacity = rows.data.len() / encoding(&rows)?.width();

    let element = match logical && imaginary.is_none() {
        true => ElementType::Bool,
        false => ElementType::F64,
    };
    let stated = encoding(&real)?;
    // MATLAB tags these as double but stores one byte each.
    let is_mistagged = logical
        && real.tag.data_type == DataType::Double
        && (real.data.len() == capacity || real.data.len() / stated.width() < count);
    let has_one_type = imaginary
        .iter()
        .all(|part| part.tag.data_type == real.tag.data_type);
    let stored = match stated {
        Encoding::Ieee { element, .. } if has_one_type && !is_mistagged => Some(element),
        _ => None,
    };
    let flags = head.header.flags;
    let mut storage = SparseStorage {
        element: stored.filter(|_| cx.style.like_scipy),
        ..Default::default()
    };
    // The habits of MATLAB's earlier releases are kept, but not those of other writers.
    if flags.marked_sparse && flags.nzmax as usize == capacity {
        storage.spare_rows = capacity.saturating_sub(count) as u32;
        storage.is_mistagged = is_mistagged;
    }
    if is_mistagged {
        real.tag.data_type = DataType::UInt8;
    }
    let entry_size = INDEX.width() + element.width() * (1 + usize::from(imaginary.is_some()));
    // A count that exceeds the stored lists is reported as damage below.
    let entries = count.min(capacity) as u64;
    cx.charge(entries, entries * entry_size as u64)?;

    let imaginary_parts = |list| leading(list, count, element, "imaginary parts");
    let columns = SparseColumns {
        dims: [height, width],
        column_starts,
        row_indices: leading(rows, count, INDEX, "row indices")?.into_indices(),
        imag: imaginary.map(imaginary_parts).transpose()?,
        // These come last, so that they can keep a buffer that the others shared.
        real: leading(real, count, element, "values")?,
        stored: Some(storage),
    };
    cx.sparse_matrix(columns, head.offset)
}

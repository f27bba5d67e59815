//! Sparse matrices.

use super::data::ElementData;
use super::matrix;
use crate::base::{ElementType, Error, INDEX, Numbers, Pool, Result};
use crate::format::{Context, Encoding};
use crate::generated::level5::{DataType, Element};
use crate::generated::wire::Endian;
use crate::value::{Dims, Size, SparseColumns, SparseMatrix};

pub(super) struct Parts<B> {
    pub(super) rows: Element<B>,
    pub(super) column_starts: Element<B>,
    pub(super) real: Element<B>,
    pub(super) imaginary: Option<Element<B>>,
}

#[inline]
pub(super) fn decode<B: ElementData>(
    dims: &Dims,
    logical: bool,
    parts: Parts<B>,
    endian: Endian,
    offset: u64,
    cx: &mut Context<'_>,
) -> Result<SparseMatrix> {
    let &[height, width] = &dims[..] else {
        return Err(Error::damaged(format!(
            "a sparse matrix cannot be {}",
            Size(dims)
        )));
    };
    let Parts {
        rows,
        column_starts,
        real,
        imaginary,
    } = parts;
    let encoding = |element: &Element<B>| matrix::encoding(element.tag, endian);

    cx.charge(0, (width as u64 + 1) * INDEX.width() as u64)?;
    let starts_encoding = encoding(&column_starts)?;
    let column_starts = match width {
        0 if column_starts.data.is_empty() => vec![0],
        _ => leading(
            cx.pool,
            column_starts.data,
            starts_encoding,
            width + 1,
            INDEX,
            "column starts",
        )?
        .into_indices(),
    };
    let count = column_starts[width];

    let element = if logical && imaginary.is_none() {
        ElementType::Bool
    } else {
        ElementType::F64
    };
    let rows_encoding = encoding(&rows)?;
    let room = rows.data.len() / rows_encoding.width();
    let real_encoding = match encoding(&real)? {
        // MATLAB tags these as double but stores one byte each.
        stated
            if logical
                && real.tag.data_type == DataType::Double
                && (real.data.len() == room || real.data.len() / stated.width() < count) =>
        {
            Encoding::new(ElementType::U8, endian)
        }
        stated => stated,
    };
    let has_one_type =
        (imaginary.as_ref()).is_none_or(|part| part.tag.data_type == real.tag.data_type);
    let stored = match (encoding(&real)?, real_encoding) {
        (
            Encoding::Ieee {
                element: stated, ..
            },
            Encoding::Ieee { element: found, .. },
        ) if cx.style.like_scipy && has_one_type && stated == found => Some(found),
        _ => None,
    };
    let entry_size = INDEX.width() + element.width() * (1 + usize::from(imaginary.is_some()));
    // A count that exceeds the stored lists is reported as damage below.
    cx.charge(
        count.min(room) as u64,
        count.min(room) as u64 * entry_size as u64,
    )?;
    let imaginary = imaginary
        .map(|part| encoding(&part).map(|encoding| (part.data, encoding)))
        .transpose()?;

    let pool = cx.pool;
    let row_indices = leading(pool, rows.data, rows_encoding, count, INDEX, "row indices")?;
    let row_indices = row_indices.into_indices();
    let imag = imaginary
        .map(|(data, encoding)| leading(pool, data, encoding, count, element, "imaginary parts"))
        .transpose()?;
    // These come last, so that they can keep a buffer that the others shared.
    let real = leading(pool, real.data, real_encoding, count, element, "values")?;
    let columns = SparseColumns {
        dims: [height, width],
        column_starts,
        row_indices,
        real,
        imag,
        stored,
    };
    cx.sparse_matrix(columns, offset)
}

/// The first `count` numbers of a list that may be longer.
#[inline]
fn leading(
    pool: Pool,
    data: impl ElementData,
    encoding: Encoding,
    count: usize,
    target: ElementType,
    what: &str,
) -> Result<Numbers> {
    let found = data.len() / encoding.width();
    if found < count {
        return Err(Error::damaged(format!(
            "a sparse matrix needs {count} {what}, but has {found}"
        )));
    }
    data.decode(pool, encoding, count * encoding.width(), target)
        .map_err(|error| error.advise(format!("these are the {what} of a sparse matrix")))
}

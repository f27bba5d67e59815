//! A compressed variable that is inflated in one call, into a buffer that its value can keep.

use std::sync::Arc;

use super::data::Shared;
use super::decode::Decoder;
use super::matrix::{self, Head};
use super::sparse;
use crate::base::wire_glue::Skipping;
use crate::base::{ElementType, Numbers, Pool, Result, zlib};
use crate::format::Context;
use crate::generated::level5_header::ArrayClass;
use crate::generated::level5_matrix::Contents;
use crate::generated::wire::{Endian, Slice, Source};
use crate::value::{DenseArray, Value};

/// An uncompressed variable up to this long is read in one call too.
pub(super) const SHORT: u64 = 16 << 10;

/// The matrix of `length` bytes in a stream of `stored`, unless anything is unusual about it. `inflate`
/// tells whether the stream is intact and fills the buffer.
pub(super) fn inflate(
    class: ArrayClass,
    length: u64,
    stored: u64,
    pool: Pool,
    inflate: impl FnOnce(&mut [u8]) -> Result<bool>,
) -> Result<Option<Numbers>> {
    let unit = match class {
        ArrayClass::Sparse => ElementType::F64,
        class => super::element_of_class(class).unwrap_or(ElementType::U8),
    };
    let is_possible = length <= zlib::most_inflated(stored);
    let length = usize::try_from(length).unwrap_or(usize::MAX);
    if !is_possible || !length.is_multiple_of(unit.width()) {
        return Ok(None);
    }
    let mut inflated = Numbers::zeroed(unit, length / unit.width())?;
    Ok(pool
        .fill(inflated.bytes_mut(), inflate)?
        .then_some(inflated))
}

/// The value of the matrix that is all of `inflated`.
pub(super) fn decode(inflated: Numbers, endian: Endian, cx: &mut Context<'_>) -> Result<Value> {
    /// A smaller array is copied, so that it does not keep a buffer that is mostly header.
    const KEPT_IN_PLACE: usize = 4096;
    let mut source = Slice::new(inflated.bytes());
    if inflated.bytes().len() >= KEPT_IN_PLACE
        && let Some(head) = Head::read(&mut Skipping(&mut source), endian)?
        && let flags = head.header.flags
        && (flags.class.is_numeric() || flags.class == ArrayClass::Sparse)
        && let Some(contents) = head.contents(&mut Skipping(&mut source), endian)?
        && source.position() == head.stated_end
    {
        match (contents, head.dense_shape()?) {
            (
                Contents::Numeric {
                    real,
                    imaginary: None,
                },
                Some(shape),
            ) => {
                let encoding = matrix::encoding_for(real.tag, endian, &shape.dims)
                    .map_err(|error| error.at(head.offset))?;
                let element = encoding.target(shape.element, cx.style);
                let count = shape.dims.count() as u64;
                cx.charge(count, count * element.width() as u64)?;
                let range = real.data.0.start as usize..real.data.0.end as usize;
                let real = encoding.adopt(cx.pool, inflated, range, element)?;
                return Ok(DenseArray::from_parts(shape.dims, real, None).into());
            }
            (
                Contents::Sparse {
                    rows,
                    column_starts,
                    real,
                    imaginary,
                },
                _,
            ) => {
                let buffer = Arc::new(inflated);
                let share = |element| Shared::element(&buffer, element);
                let parts = sparse::Parts {
                    rows: share(rows),
                    column_starts: share(column_starts),
                    real: share(real),
                    imaginary: imaginary.map(share),
                };
                drop(buffer);
                let dims = head.dims()?;
                let matrix = sparse::decode(&dims, flags.logical, parts, endian, head.offset, cx);
                return matrix
                    .map(Value::from)
                    .map_err(|error| error.at(head.offset));
            }
            _ => {}
        }
    }
    Decoder::new(Slice::new(inflated.bytes()), endian).matrix(0, cx)
}

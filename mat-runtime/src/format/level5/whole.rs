//! A compressed variable that is inflated in one call, into a buffer that its value can keep.

use std::sync::Arc;

use super::data::Shared;
use super::decode::Decoder;
use super::entry::Entry;
use super::matrix::{self, Head};
use super::sparse;
use crate::base::wire_glue::Skipping;
use crate::base::{ElementType, Error, Numbers, Pool, Result, Storage, zlib};
use crate::format::Context;
use crate::generated::level5_header::ArrayClass;
use crate::generated::level5_matrix::Contents;
use crate::generated::wire::{Endian, Slice, Source};
use crate::value::{DenseArray, Value};

/// The whole matrix of a compressed element, unless anything is unusual about it.
pub(super) fn inflate(storage: &Storage, entry: &Entry, pool: Pool) -> Result<Option<Numbers>> {
    let unit = match entry.class {
        ArrayClass::Sparse => ElementType::F64,
        class => super::element_of_class(class).unwrap_or(ElementType::U8),
    };
    let data = entry.zlib_data();
    let stored = data.end - data.start;
    let length = usize::try_from(entry.matrix_length).unwrap_or(usize::MAX);
    if entry.matrix_length > zlib::most_inflated(stored) || !length.is_multiple_of(unit.width()) {
        return Ok(None);
    }
    let mut inflated = Numbers::zeroed(unit, length / unit.width())?;
    #[cfg(feature = "libdeflate")]
    if stored > crate::format::MOST_SCRATCH {
        let held = crate::format::MOST_SCRATCH as usize;
        let inflate = |out: &mut [u8]| zlib::inflate_with_handover(storage, data, held, out, pool);
        return Ok(pool
            .fill(inflated.bytes_mut(), inflate)?
            .then_some(inflated));
    }
    let input = storage.bytes(data, pool)?;
    let filled = pool.fill(inflated.bytes_mut(), |out| zlib::inflate_alone(&input, out));
    Ok((filled == Some(length)).then_some(inflated))
}

/// The matrix of a tiny compressed element. Inflating only its header would take as long.
pub(super) fn inflate_tiny(storage: &Storage, entry: &Entry) -> Result<Option<Vec<u8>>> {
    const LONGEST: usize = 1000;
    let data = entry.zlib_data();
    // The matrices are kept, and only in a small file is that sure to take little memory.
    if !entry.compressed
        || entry.damage.is_some()
        || storage.small_file().is_none()
        || data.end > data.start + LONGEST as u64 / 2
    {
        return Ok(None);
    }
    let (input, mut matrix) = (storage.bytes(data, Pool::SINGLE)?, [0; LONGEST]);
    Ok(zlib::inflate_alone(&input, &mut matrix).map(|length| matrix[..length].to_vec()))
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
        let at_head = |error: Error| error.at(head.offset);
        match (contents, head.dense_shape()?) {
            (Contents::Numeric { real, imaginary }, Some(shape)) if imaginary.is_none() => {
                let encoding =
                    matrix::encoding_for(real.tag, endian, &shape.dims).map_err(at_head)?;
                let element = encoding.target(shape.element, cx.style);
                let count = shape.dims.count() as u64;
                cx.charge(count, count * element.width() as u64)?;
                let real = encoding.adopt(cx.pool, inflated, real.data.in_memory(), element)?;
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
                let (lists, imaginary) =
                    ([rows, column_starts, real].map(share), imaginary.map(share));
                drop(buffer);
                return sparse::decode(&head, lists, imaginary, endian, cx).map_err(at_head);
            }
            _ => {}
        }
    }
    Decoder::new(Slice::new(inflated.bytes()), endian).matrix(0, cx)
}

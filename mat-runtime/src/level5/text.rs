//! Characters, in each way that they are stored.

use super::matrix;
use crate::error::Result;
use crate::generated::level5::{DataType, Tag};
use crate::generated::wire::Endian;
use crate::memory;
use crate::numbers::{ElementType, Numbers, Sealed};
use crate::read::{Context, Encoding};
use crate::value::{CharArray, Dims};

const BLANK: u16 = b' ' as u16;

/// The array that `data` holds. `offset` is that of its matrix.
#[inline]
pub(super) fn decode(
    dims: Dims,
    tag: Tag,
    data: &[u8],
    endian: Endian,
    offset: u64,
    cx: &mut Context<'_>,
) -> Result<CharArray> {
    if tag.holds_bytes() && data.len() == dims.count() && data.is_ascii() {
        let ascii = Encoding::new(ElementType::U8, endian).decode(data, ElementType::U8)?;
        return Ok(CharArray::from_ascii(dims, ascii));
    }
    decode_any(dims, tag, data, endian, offset, cx)
}

/// An array that has dimensions but no data.
pub(super) fn blanks(dims: Dims, offset: u64, cx: &mut Context<'_>) -> Result<CharArray> {
    if dims.count() > 0 {
        cx.charge_unbacked(dims.count() as u64, "a char array with no data")?;
        cx.warn(offset, "a char array has no data, and was read as blanks");
    }
    let mut ascii = Numbers::zeroed(ElementType::U8, dims.count())?;
    ascii.bytes_mut().fill(b' ');
    Ok(CharArray::from_ascii(dims, ascii))
}

fn decode_any(
    dims: Dims,
    tag: Tag,
    data: &[u8],
    endian: Endian,
    offset: u64,
    cx: &mut Context<'_>,
) -> Result<CharArray> {
    let count = dims.count();
    if data.is_empty() || count == 0 && data.iter().all(|byte| matches!(byte, 0 | b' ')) {
        return blanks(dims, offset, cx);
    }
    cx.charge(0, count as u64)?;
    let mut noting = |flaw: &str| cx.warn(offset, flaw);
    let encoding = match tag.data_type {
        DataType::Utf8 => return utf8(dims, tag, data, &mut noting),
        DataType::UInt16 | DataType::Utf16 if data.len() == count => {
            noting("characters are tagged as 16-bit, but take one byte each");
            return match utf8_rows(&dims, data)? {
                (text, true) => Ok(text),
                _ => {
                    let units =
                        Encoding::new(ElementType::U8, endian).decode(data, ElementType::U16)?;
                    Ok(CharArray::from_units(dims, u16::unwrap(units)))
                }
            };
        }
        DataType::Int8 => Encoding::new(ElementType::U8, endian),
        DataType::Utf16 | DataType::Int16 => Encoding::new(ElementType::U16, endian),
        DataType::Utf32 => Encoding::new(ElementType::U32, endian),
        _ => matrix::encoding(tag, endian)?,
    };
    let wrong_size = || matrix::wrong_size(tag, &dims);
    let is_whole = count.checked_mul(encoding.width()) == Some(data.len());
    if encoding.width() > 2 {
        let points = u32::unwrap(encoding.decode(
            Some(data).filter(|_| is_whole).ok_or_else(wrong_size)?,
            ElementType::U32,
        )?);
        return by_rows(&dims, &points, |row, units| {
            for point in row {
                match u16::try_from(*point) {
                    Ok(unit) => units.push(unit),
                    Err(_) => push(
                        units,
                        char::from_u32(*point).unwrap_or_else(|| {
                            noting("a character is outside Unicode, and was replaced");
                            char::REPLACEMENT_CHARACTER
                        }),
                    ),
                }
            }
        });
    }
    if !data.len().is_multiple_of(encoding.width()) {
        return Err(wrong_size());
    }
    let units = u16::unwrap(encoding.decode(data, ElementType::U16)?);
    if is_whole {
        return Ok(CharArray::from_units(dims, units));
    }
    by_letters(&dims, &units)?.ok_or_else(wrong_size)
}

/// MATLAB's dimensions count UTF-16 units, scipy's code points, and Octave's bytes.
fn utf8(dims: Dims, tag: Tag, data: &[u8], noting: &mut dyn FnMut(&str)) -> Result<CharArray> {
    const INVALID: &str = "the text is not valid UTF-8, and some characters were replaced";
    if data.len() == dims.count() {
        let (text, valid) = utf8_rows(&dims, data)?;
        if !valid {
            noting(INVALID);
        }
        return Ok(text);
    }
    let valid = str::from_utf8(data).is_ok();
    if !valid {
        noting(INVALID);
    }
    let mut units = memory::with_capacity(data.len())?;
    push_utf8(&mut units, data);
    if units.len() == dims.count() {
        Ok(CharArray::from_units(dims, units))
    } else if let Some(text) = by_letters(&dims, &units)? {
        Ok(text)
    } else if !valid && dims[..] == [1, dims.count()] {
        Ok(CharArray::from_units(Dims::row(units.len()), units))
    } else {
        Err(matrix::wrong_size(tag, &dims))
    }
}

/// Adds at most a unit a byte. Tells whether all were valid.
fn push_utf8(units: &mut Vec<u16>, bytes: &[u8]) -> bool {
    let mut valid = true;
    for chunk in bytes.utf8_chunks() {
        units.extend(chunk.valid().encode_utf16());
        if !chunk.invalid().is_empty() {
            push(units, char::REPLACEMENT_CHARACTER);
            valid = false;
        }
    }
    valid
}

/// Decodes each row of a matrix of bytes. Also tells whether all were valid.
fn utf8_rows(dims: &Dims, data: &[u8]) -> Result<(CharArray, bool)> {
    let mut valid = true;
    let text = by_rows(dims, data, |row, units| valid &= push_utf8(units, row))?;
    Ok((text, valid))
}

/// The array, if `dims` counts the code points in `units`.
fn by_letters(dims: &Dims, units: &[u16]) -> Result<Option<CharArray>> {
    let decoded = || char::decode_utf16(units.iter().copied());
    if decoded().any(|letter| letter.is_err()) || decoded().count() != dims.count() {
        return Ok(None);
    }
    let mut letters = memory::with_capacity(dims.count())?;
    letters.extend(decoded().flatten());
    let text = by_rows(dims, &letters, |row, units| {
        row.iter().for_each(|letter| push(units, *letter))
    });
    text.map(Some)
}

fn push(units: &mut Vec<u16>, letter: char) {
    units.extend_from_slice(letter.encode_utf16(&mut [0; 2]));
}

/// Re-encodes each row of a matrix of `items`, which is not empty, and pads the shorter ones.
fn by_rows<T: Copy>(
    dims: &Dims,
    items: &[T],
    mut encode: impl FnMut(&[T], &mut Vec<u16>),
) -> Result<CharArray> {
    let (height, old_width) = (dims[0], dims[1]);
    let row_count = items.len() / old_width;
    let index = |row: usize, column: usize, width: usize| {
        (row / height * width + column) * height + row % height
    };
    let (mut encoded, mut ends) = (
        memory::with_capacity(items.len())?,
        memory::with_capacity(row_count)?,
    );
    let (mut line, mut width) = (memory::with_capacity(old_width)?, 0);
    for row in 0..row_count {
        line.clear();
        line.extend((0..old_width).map(|column| items[index(row, column, old_width)]));
        let start = encoded.len();
        // A code point may take two units.
        memory::reserve(&mut encoded, line.len() * size_of::<T>().min(2))?;
        encode(&line, &mut encoded);
        width = width.max(encoded.len() - start);
        ends.push(encoded.len());
    }
    let mut sizes = dims.to_vec();
    sizes[1] = width;
    let dims = Dims::new(&sizes)?;
    let mut units = memory::zeroed(dims.count())?;
    units.fill(BLANK);
    for (row, (start, end)) in [0].iter().chain(&ends).zip(&ends).enumerate() {
        for (column, unit) in encoded[*start..*end].iter().enumerate() {
            units[index(row, column, width)] = *unit;
        }
    }
    Ok(CharArray::from_units(dims, units))
}

//! Characters, in each way that they are stored.

use super::data::ElementData;
use super::matrix;
use crate::base::{ElementType, Numbers, Result, Sealed, memory};
use crate::format::text::decode_rows;
use crate::format::{Context, Encoding, as_damage};
use crate::generated::level5::{DataType, Element, Tag};
use crate::generated::wire::Endian;
use crate::value::{CharArray, Dims};

const NOT_UTF8: &str = "the text is not valid UTF-8";
const LOST_LIKE_SCIPY: &str = "some characters are lost, as in scipy";

/// The array that `data` holds. `offset` is that of its matrix.
#[inline]
pub(super) fn decode(
    dims: Dims,
    Element { tag, data }: Element<impl ElementData>,
    endian: Endian,
    offset: u64,
    cx: &mut Context<'_>,
) -> Result<CharArray> {
    let (count, length) = (dims.count(), data.len());
    if tag.holds_bytes() && length == count && data.bytes().is_ascii() {
        let encoding = Encoding::new(ElementType::U8, endian);
        let ascii = data.decode(cx.pool, encoding, length, ElementType::U8)?;
        return Ok(CharArray::from_ascii(dims, ascii));
    }
    if matches!(tag.data_type, DataType::UInt16 | DataType::Utf16)
        && count.checked_mul(size_of::<u16>()) == Some(length)
        && cx.style.uint16_codec.is_none()
    {
        cx.charge(0, count as u64)?;
        let encoding = Encoding::new(ElementType::U16, endian);
        let units = data.decode(cx.pool, encoding, length, ElementType::U16)?;
        return CharArray::try_from_units(dims, u16::unwrap(units));
    }
    decode_any(dims, tag, data.bytes(), endian, offset, cx)
}

/// An array that has dimensions but no data.
pub(super) fn blanks(dims: Dims, offset: u64, cx: &mut Context<'_>) -> Result<CharArray> {
    if dims.count() > 0 {
        cx.charge_unstored(dims.count() as u64, "a char array with no data")?;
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
    let encoding = match tag.data_type {
        DataType::Utf8 => return utf8(dims, tag, data, offset, cx),
        DataType::UInt16 | DataType::Utf16 if data.len() == count => {
            let message = "characters are tagged as 16-bit, but take one byte each";
            cx.warn(offset, message);
            return utf8(dims, tag, data, offset, cx);
        }
        DataType::Int8 | DataType::UInt8 if data.len() == count => {
            return cx.eight_bit_text(dims, data, "the text is 8-bit", offset);
        }
        DataType::Int8 => Encoding::new(ElementType::U8, endian),
        DataType::Utf16 | DataType::Int16 => Encoding::new(ElementType::U16, endian),
        DataType::Utf32 => Encoding::new(ElementType::U32, endian),
        _ => matrix::encoding(tag, endian)?,
    };
    let wrong_size = || matrix::wrong_size(tag, &dims);
    let is_whole = count.checked_mul(encoding.width()) == Some(data.len());
    if !data.len().is_multiple_of(encoding.width()) || encoding.width() > 2 && !is_whole {
        return Err(wrong_size());
    }
    if encoding.width() > 2 {
        let points = u32::unwrap(encoding.decode(data, ElementType::U32)?);
        return CharArray::from_code_points(&dims, &points).map_err(as_damage);
    }
    let units = u16::unwrap(encoding.decode(data, ElementType::U16)?);
    if is_whole
        && tag.data_type == DataType::UInt16
        && let Some(codec) = cx.style.uint16_codec
        && units.iter().any(|unit| *unit > 0x7F)
    {
        let letters = Vec::from_iter(units.iter().map(|unit| codec[usize::from(*unit as u8)]));
        if units.iter().any(|unit| *unit > 0xFF) || letters.contains(&char::REPLACEMENT_CHARACTER) {
            cx.warn(offset, LOST_LIKE_SCIPY);
        }
        let points = Vec::from_iter(letters.into_iter().map(u32::from));
        return CharArray::from_code_points(&dims, &points);
    }
    if is_whole {
        return CharArray::try_from_units(dims, units);
    }
    by_letters(&dims, &units)?.ok_or_else(wrong_size)
}

/// MATLAB's dimensions count UTF-16 units, scipy's code points, and Octave's bytes.
fn utf8(dims: Dims, tag: Tag, data: &[u8], offset: u64, cx: &mut Context<'_>) -> Result<CharArray> {
    let valid = str::from_utf8(data).is_ok();
    // Latin-1 has no letters for these bytes, so it cannot be the encoding either.
    if !valid && cx.style.like_scipy && data.iter().any(|byte| (0x80..0xA0).contains(byte)) {
        let letters = Vec::from_iter(String::from_utf8_lossy(data).chars().map(u32::from));
        if let Ok(text) = CharArray::from_code_points(&dims, &letters) {
            cx.warn(offset, LOST_LIKE_SCIPY);
            return Ok(text);
        }
    }
    if data.len() == dims.count() {
        return match decode_rows(&dims, data, |row| str::from_utf8(row).ok().map(Into::into))? {
            Some(text) => Ok(text),
            None => cx.eight_bit_text(dims, data, NOT_UTF8, offset),
        };
    }
    let mut units = memory::with_capacity(data.len())?;
    if !valid && let Some(text) = cx.charset.decode(data) {
        units.extend(text.encode_utf16());
    } else {
        for chunk in data.utf8_chunks() {
            units.extend(chunk.valid().encode_utf16());
            units.extend(chunk.invalid().iter().copied().map(u16::from));
        }
        if !valid {
            cx.warn_of_latin1(NOT_UTF8, offset);
        }
    }
    if units.len() == dims.count() {
        CharArray::try_from_units(dims, units)
    } else if let Some(text) = by_letters(&dims, &units)? {
        Ok(text)
    } else if !valid && dims[..] == [1, dims.count()] {
        CharArray::try_from_units(Dims::row(units.len()), units)
    } else {
        Err(matrix::wrong_size(tag, &dims))
    }
}

/// The array, if `dims` counts the code points in `units`.
fn by_letters(dims: &Dims, units: &[u16]) -> Result<Option<CharArray>> {
    let decoded = || char::decode_utf16(units.iter().copied());
    if decoded().any(|letter| letter.is_err()) || decoded().count() != dims.count() {
        return Ok(None);
    }
    let mut letters = memory::with_capacity(dims.count())?;
    letters.extend(decoded().flatten().map(u32::from));
    CharArray::from_code_points(dims, &letters).map(Some)
}

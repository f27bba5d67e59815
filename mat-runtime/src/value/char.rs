//! Character arrays.

use std::borrow::Cow;

use super::{Dims, Size, char_rows};
use crate::base::{Error, LEAST_DISCARDED, Numbers, Result, SHARE, Sealed, memory, pages};

/// An array of UTF-16 units, in column-major order. A row is a piece of text.
///
/// ```
/// use mat_runtime::CharArray;
///
/// let names = CharArray::from_rows(["north", "east"]);
/// assert_eq!(names.dims(), [2, 5]);
/// assert_eq!(names.rows()?, ["north", "east "]);
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct CharArray {
    pub(crate) dims: Dims,
    /// `u8` if and only if all are ASCII; otherwise `u16`.
    units: Numbers,
}

/// The units of a [`CharArray`], as they are held.
#[derive(Clone, Copy)]
pub(crate) enum Units<'a> {
    Ascii(&'a [u8]),
    Utf16(&'a [u16]),
}

/// ASCII units, a byte each.
#[inline]
fn narrowed(mut units: Vec<u16>) -> Numbers {
    let (mut bytes, is_large) = (
        Vec::with_capacity(units.len()),
        units.len() > LEAST_DISCARDED,
    );
    for share in units.chunks_mut(SHARE) {
        bytes.extend(share.iter().map(|unit| *unit as u8));
        if is_large {
            pages::discard(bytemuck::cast_slice_mut(share));
        }
    }
    bytes.into()
}

impl CharArray {
    /// An array of UTF-16 units.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if `dims` asks for another number of units.
    pub fn new(dims: &[usize], units: Vec<u16>) -> Result<Self> {
        Ok(Self::from_units(Dims::holding(dims, units.len())?, units))
    }

    /// A matrix with a row per text, padded with blanks to the longest.
    pub fn from_rows(rows: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let rows: Vec<Vec<u16>> = rows
            .into_iter()
            .map(|row| row.as_ref().encode_utf16().collect())
            .collect();
        let width = rows.iter().map(Vec::len).max().unwrap_or(0);
        let units = char_rows::interleaved(&rows, width).collect();
        let dims = Dims::new(&[rows.len(), width]).expect("the units are in memory");
        Self::from_units(dims, units)
    }

    #[inline]
    pub(crate) fn from_units(dims: Dims, units: Vec<u16>) -> Self {
        debug_assert_eq!(dims.count(), units.len());
        let units = if units.iter().fold(0, |all, unit| all | unit) < 0x80 {
            narrowed(units)
        } else {
            Numbers::from(units)
        };
        Self { dims, units }
    }

    /// As [`from_units`](Self::from_units), unless there is no memory for its copy of ASCII text.
    #[inline]
    pub(crate) fn try_from_units(dims: Dims, units: Vec<u16>) -> Result<Self> {
        if units.len() > LEAST_DISCARDED {
            memory::require_free(units.len() as u64)?;
        }
        Ok(Self::from_units(dims, units))
    }

    /// `ascii` is `u8` and all ASCII.
    #[inline]
    pub(crate) fn from_ascii(dims: Dims, ascii: Numbers) -> Self {
        debug_assert!(dims.count() == ascii.bytes().len() && ascii.bytes().is_ascii());
        Self { dims, units: ascii }
    }

    /// Rows, columns and any further dimensions.
    #[inline]
    pub fn dims(&self) -> &[usize] {
        &self.dims
    }

    /// The number of UTF-16 units.
    pub fn len(&self) -> usize {
        self.units.len()
    }

    /// Whether there are no characters.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Every UTF-16 unit, in column-major order.
    pub fn units(&self) -> impl ExactSizeIterator<Item = u16> + '_ {
        (0..self.len()).map(|index| self.unit(index))
    }

    /// The same as bytes, if they are held as ASCII. It serves the npm package.
    #[doc(hidden)]
    #[inline]
    pub fn as_ascii(&self) -> Option<&[u8]> {
        match self.held() {
            Units::Ascii(bytes) => Some(bytes),
            Units::Utf16(_) => None,
        }
    }

    /// The text of a single row or column, or of an empty array.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) for a matrix, and for half of a surrogate pair.
    pub fn to_text(&self) -> Result<Cow<'_, str>> {
        if !self.is_empty() && !self.dims[..2].contains(&self.len()) {
            let size = Size(&self.dims);
            return Err(Error::mismatch(format!(
                "expected one row of text, found {size} char"
            )));
        }
        match self.held() {
            Units::Ascii(bytes) => Ok(String::from_utf8_lossy(bytes)),
            Units::Utf16(units) => decode(units).map(Cow::Owned),
        }
    }

    /// The text of each row, page after page, with its padding. An empty array has none.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) for half of a surrogate pair.
    pub fn rows(&self) -> Result<Vec<String>> {
        (self.row_units().map(|row| decode(&Vec::from_iter(row)))).collect()
    }

    /// The units of each row, page after page.
    pub(crate) fn row_units(&self) -> impl ExactSizeIterator<Item = impl Iterator<Item = u16>> {
        (0..self.len().checked_div(self.dims[1]).unwrap_or(0)).map(|row| self.row(row))
    }

    /// The units of one row, counted page after page.
    pub(crate) fn row(&self, row: usize) -> impl Iterator<Item = u16> + '_ {
        let (rows, columns) = (self.dims[0], self.dims[1]);
        let first = row / rows * rows * columns + row % rows;
        (0..columns).map(move |column| self.unit(first + column * rows))
    }

    /// The text of one row. If there are several, it loses the blanks that pad it.
    pub(crate) fn row_text(&self, row: usize) -> Result<Cow<'_, str>> {
        if self.is_empty() || self.len() == self.dims[1] {
            return self.to_text();
        }
        let text = decode(&Vec::from_iter(self.row(row)))?;
        Ok(text.trim_end_matches(' ').to_owned().into())
    }

    #[inline]
    pub(crate) fn held(&self) -> Units<'_> {
        u16::slice(&self.units).map_or_else(|| Units::Ascii(self.units.bytes()), Units::Utf16)
    }

    /// The units as numbers: `u8` if all are ASCII, and otherwise `u16`.
    #[inline]
    pub(crate) fn numbers(&self) -> &Numbers {
        &self.units
    }

    pub(crate) fn unit(&self, index: usize) -> u16 {
        match self.held() {
            Units::Ascii(bytes) => bytes[index].into(),
            Units::Utf16(units) => units[index],
        }
    }
}

fn decode(units: &[u16]) -> Result<String> {
    String::from_utf16(units).map_err(|_| {
        Error::mismatch("the text holds half a surrogate pair; read its units instead")
    })
}

/// A row, or 0×0 for `""`, as in MATLAB.
impl From<&str> for CharArray {
    fn from(text: &str) -> Self {
        if text.is_ascii() {
            let dims = if text.is_empty() {
                Dims::empty()
            } else {
                Dims::row(text.len())
            };
            return Self::from_ascii(dims, Numbers::from_slice(text.as_bytes()));
        }
        let units: Vec<u16> = text.encode_utf16().collect();
        Self::from_units(Dims::row(units.len()), units)
    }
}

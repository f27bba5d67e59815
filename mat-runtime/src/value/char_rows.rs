//! Char arrays in other units than UTF-16, where a row may need more or fewer columns.

use super::{CharArray, Dims, Units};
use crate::base::{Error, Result, memory};

pub(crate) const BLANK: u16 = b' ' as u16;

impl CharArray {
    /// An array of code points, in column-major order. Halves of surrogate pairs are kept.
    ///
    /// A code point above U+FFFF takes two columns, and the other rows are then padded with blanks.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if `dims` asks for another number of
    /// code points, or if one is above U+10FFFF.
    pub fn from_code_points(dims: &[usize], points: &[u32]) -> Result<Self> {
        let dims = Dims::holding(dims, points.len())?;
        match points.iter().copied().max().unwrap_or(0) {
            ..=0xFFFF => {
                let mut units = memory::with_capacity(points.len())?;
                units.extend(points.iter().map(|point| *point as u16));
                Self::try_from_units(dims, units)
            }
            point if point > char::MAX.into() => {
                Err(Error::invalid(format!("{point:#x} is not a character")))
            }
            _ => by_rows(&dims, points, |row, units| {
                for point in row {
                    match char::from_u32(*point) {
                        Some(letter) => units.extend_from_slice(letter.encode_utf16(&mut [0; 2])),
                        None => units.push(*point as u16),
                    }
                }
            }),
        }
    }

    /// The dimensions and the elements, with a column for each code point.
    ///
    /// This undoes [`from_code_points`](Self::from_code_points), with its padding.
    pub fn to_code_points(&self) -> (Vec<usize>, Vec<u32>) {
        let mut dims = self.dims.to_vec();
        if !self.has_surrogates() {
            let points = match self.held() {
                Units::Ascii(units) => units.iter().copied().map(u32::from).collect(),
                Units::Utf16(units) => units.iter().copied().map(u32::from).collect(),
            };
            return (dims, points);
        }
        let point = |letter: Result<char, std::char::DecodeUtf16Error>| {
            letter.map_or_else(|half| half.unpaired_surrogate().into(), u32::from)
        };
        let rows: Vec<Vec<u32>> = self
            .row_units()
            .map(|row| char::decode_utf16(row).map(point).collect())
            .collect();
        let shortest = rows.iter().map(Vec::len).min().unwrap_or(0);
        let used = |row: &Vec<u32>| row.iter().rposition(|point| *point != u32::from(BLANK));
        dims[1] = rows
            .iter()
            .filter_map(used)
            .fold(shortest, |width, last| width.max(last + 1));
        let pages = rows.chunks(dims[0]);
        let points = pages.flat_map(|page| interleaved(page, dims[1])).collect();
        (dims, points)
    }

    pub(crate) fn has_surrogates(&self) -> bool {
        let is_half = |unit: &u16| char::from_u32((*unit).into()).is_none();
        matches!(self.held(), Units::Utf16(units) if units.iter().any(is_half))
    }
}

/// The matrix of some rows in column-major order. Each is cut or padded to `width`.
pub(super) fn interleaved<T: Copy + From<u16>>(
    rows: &[Vec<T>],
    width: usize,
) -> impl Iterator<Item = T> {
    let at = |row: &Vec<T>, column: usize| row.get(column).copied().unwrap_or(BLANK.into());
    (0..width).flat_map(move |column| rows.iter().map(move |row| at(row, column)))
}

/// Re-encodes each row of a matrix of `items`, which is not empty, and pads the shorter ones.
pub(crate) fn by_rows<T: Copy>(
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
    CharArray::try_from_units(dims, units)
}

//! # The bytes of a `string` array
//!
//! The saved form of a `string` array is a `uint64` row that packs its size and all its texts. Take
//! the little-endian bytes of those numbers, and read them as [`PackedStrings`]. See the
//! [worked example](./examples/string.md).
//!
//! Status: observed only. The mat-io project describes it from real files, in
//! [Field Contents](https://github.com/foreverallama/matio/blob/15fb864d27d0d638b19565d5b2c43900319d00c9/docs/field_contents.md).

use binrw::binrw;

/// The length of a missing string.
pub const MISSING: u64 = u64::MAX;

/// Bytes of UTF-16 in strings of these lengths: twice the sum of those that are not missing.
pub fn text_length(lengths: &[u64]) -> u64 {
    lengths
        .iter()
        .filter(|length| **length != MISSING)
        .fold(0, |total: u64, length| total.saturating_add(*length))
        .saturating_mul(2)
}

/// The size of a string array.
///
/// Status: observed only. See mat-io's notes, "string".
#[binrw]
#[brw(little)]
#[derive(Debug, Clone, PartialEq)]
pub struct StringShape {
    /// Always 1.
    #[br(temp)]
    #[bw(calc = 1)]
    #[br(assert(version == 1, "packed strings of version {version} are not known"))]
    version: u64,
    /// The number of dimensions.
    #[br(temp)]
    #[bw(calc = dimensions.len() as u64)]
    #[br(assert(dimension_count >= 2, "a string array has two dimensions or more"))]
    dimension_count: u64,
    /// Rows, columns, pages and so on.
    #[br(count = dimension_count)]
    pub dimensions: Vec<u64>,
}

/// A string array.
///
/// Status: observed only. See mat-io's notes, "string".
#[binrw]
#[brw(little)]
#[derive(Debug, Clone, PartialEq)]
pub struct PackedStrings {
    /// The size.
    pub shape: StringShape,
    /// UTF-16 units in each string, in column-major order; all ones if it is missing.
    #[br(count = shape.dimensions.iter().fold(1u64, |count, size| count.saturating_mul(*size)))]
    pub lengths: Vec<u64>,
    /// The strings back to back, as UTF-16, padded to a whole `uint64`.
    #[br(count = text_length(&lengths))]
    #[brw(align_after = 8)]
    pub text: Vec<u8>,
}

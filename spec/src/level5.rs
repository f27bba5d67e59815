//! # Level 5: the file and its elements
//!
//! The usual format: a header, then an element for each variable. `save -v6` writes it, and
//! `save -v7` adds compression and Unicode. See the [worked examples](./examples/level5.md).
//!
//! 1. Read the [`FileHeader`]. Its last two bytes give the byte order of all that follows.
//! 2. Read a [`VariableTag`], then as many bytes as it states.
//! 3. If its type is `miCOMPRESSED`, inflate those bytes as one zlib stream (RFC 1950). The result
//!    starts with a tag again, of the type `miMATRIX`.
//! 4. An `miMATRIX` is one variable: an [array header](crate::level5_header), then
//!    [the parts of its class](crate::level5_matrix). The one at the header's `subsystem_offset` is
//!    no variable, but the [subsystem](crate::subsystem).
//! 5. Go on from step 2 until the file ends.
//!
//! Each part of a matrix is an [`Element`]: a [`Tag`], data, and padding to a multiple of 8 bytes.
//! It has two forms, and the first 32-bit number tells which. A reader must take either anywhere.
//!
//! ```text
//! normal  | type (32 bits)         | length (32 bits)        | data … | padding |
//! small   | length × 65536 + type  | data, padded to 4 bytes |
//! ```
//!
//! Status: partly documented, in *MAT-File Format*. It leaves out byte streams, function handles
//! and opaque values.

use binrw::binrw;
use num_enum::TryFromPrimitive;

/// The letters `MI` as one number, which shows the byte order.
pub const BYTE_ORDER_MARK: u16 = 0x4D49;

/// Elements start on a multiple of this many bytes, except after a compressed one.
pub const ALIGNMENT: u32 = 8;

/// Where the element after a top-level one may start. The first of three places at which the file
/// ends, or a valid [`VariableTag`] stands, is the right one.
///
/// First, the end that the element's tag states, which is all that MATLAB's files need. Second, the
/// end of the last part of a matrix that is not compressed, if its stated length is wrong. Third,
/// the stated end moved on to a multiple of 8 bytes from the element's start, which finds padding
/// that the stated length does not count.
pub fn possible_ends(start: u64, stated_end: u64, parts_end: Option<u64>) -> [u64; 3] {
    let padded = start + (stated_end - start).next_multiple_of(ALIGNMENT as u64);
    [stated_end, parts_end.unwrap_or(stated_end), padded]
}

/// The most data that fits inside a tag.
pub const SMALL_CAPACITY: u32 = 4;

/// The longest matrix that MATLAB loads. Octave writes longer ones, so they are read.
pub const MAX_VARIABLE_LENGTH: u64 = i32::MAX as u64;

/// The longest variable or field name that MATLAB loads, from R2025a on.
pub const MAX_IDENTIFIER_LENGTH: usize = 2048;

/// The longest variable or field name that earlier releases load.
pub const MAX_PORTABLE_IDENTIFIER_LENGTH: usize = 63;

/// The fewest bytes that a variable can take, compressed or not.
pub const MIN_VARIABLE_LENGTH: u64 = 32;

/// Math.NET leaves this many leading bytes, the matrix's tag, out of a zlib stream's checksum.
pub const UNSUMMED_TAG_LENGTH: u64 = 8;

/// What follows the header.
///
/// Status: partly documented, in *MAT-File Format*, "MAT-File Header Format". The value for version
/// 7.3 is observed only.
#[binrw]
#[brw(repr = u16)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Version {
    /// Level 5 elements.
    Level5 = 0x0100,
    /// Zeros up to byte 512, then HDF5.
    Hdf5 = 0x0200,
}

/// The start of a Level 5 or version 7.3 file.
///
/// Status: documented in *MAT-File Format*, "MAT-File Header Format".
#[binrw]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FileHeader {
    /// Who wrote the file and when, padded with blanks.
    #[br(assert(!text[..4].contains(&0), "a zero among the first four bytes marks Level 4"))]
    pub text: [u8; 116],
    /// Where the subsystem's element starts. All zeros or all blanks if there is none.
    pub subsystem_offset: u64,
    /// What follows.
    pub version: Version,
    /// `IM` in a little-endian file, `MI` in a big-endian one.
    #[doc(alias = "Endian Indicator")]
    #[br(temp)]
    #[bw(calc = BYTE_ORDER_MARK)]
    #[br(assert(byte_order_mark == BYTE_ORDER_MARK, "the byte order mark is not MI"))]
    byte_order_mark: u16,
}

impl FileHeader {
    /// A header with as much of `description` as fits.
    pub fn new(description: &str, version: Version, subsystem_offset: Option<u64>) -> Self {
        let mut letters = description.bytes();
        Self {
            text: std::array::from_fn(|_| letters.next().unwrap_or(b' ')),
            subsystem_offset: subsystem_offset.unwrap_or(0),
            version,
        }
    }

    /// Where the subsystem's element starts, if there is one.
    #[doc(hidden)]
    pub fn subsystem(&self) -> Option<u64> {
        let blank = [0, u64::from_le_bytes([b' '; 8])].contains(&self.subsystem_offset);
        (!blank).then_some(self.subsystem_offset)
    }
}

/// The start of a byte stream: one nameless matrix, then its subsystem if it has one.
///
/// Elements follow it as they follow a [`FileHeader`].
///
/// Status: observed only. See mat-io's notes on the subsystem, "Basic File Header".
#[binrw]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct StreamHeader {
    /// What follows.
    #[br(assert(version == Version::Level5, "a byte stream holds Level 5 elements"))]
    pub version: Version,
    /// `IM` in a little-endian stream, `MI` in a big-endian one.
    #[br(temp)]
    #[bw(calc = BYTE_ORDER_MARK)]
    #[br(assert(byte_order_mark == BYTE_ORDER_MARK, "the byte order mark is not MI"))]
    byte_order_mark: u16,
    /// Zeros.
    #[br(temp)]
    #[bw(calc = 0)]
    #[br(assert(reserved == 0, "four zeros end the header of a byte stream"))]
    reserved: u32,
}

/// The start of a byte stream, in the byte order in which it is valid. All of the stream has that
/// order, which need not be that of a file around it.
///
/// Status: observed only.
#[binrw]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OrderedStreamHeader {
    /// The stream starts with the bytes `00 01 49 4D`.
    #[brw(little)]
    Little {
        /// The header.
        header: StreamHeader,
    },
    /// The stream starts with the bytes `01 00 4D 49`.
    #[brw(big)]
    Big {
        /// The header.
        header: StreamHeader,
    },
}

impl OrderedStreamHeader {
    /// Whether the stream is big-endian.
    pub fn is_big(&self) -> bool {
        matches!(self, Self::Big { .. })
    }
}

/// What the data of an element is. 8, 10 and 11 are reserved.
///
/// Status: documented in *MAT-File Format*, "Data Element Format".
#[binrw]
#[brw(repr = u32)]
#[derive(Debug, Clone, Copy, PartialEq, Eq, TryFromPrimitive)]
#[repr(u16)]
pub enum DataType {
    /// Signed bytes; also names.
    #[doc(alias = "miINT8")]
    Int8 = 1,
    /// Unsigned bytes.
    #[doc(alias = "miUINT8")]
    UInt8 = 2,
    /// Signed 16-bit integers.
    #[doc(alias = "miINT16")]
    Int16 = 3,
    /// Unsigned 16-bit integers.
    #[doc(alias = "miUINT16")]
    UInt16 = 4,
    /// Signed 32-bit integers.
    #[doc(alias = "miINT32")]
    Int32 = 5,
    /// Unsigned 32-bit integers.
    #[doc(alias = "miUINT32")]
    UInt32 = 6,
    /// IEEE 754 singles.
    #[doc(alias = "miSINGLE")]
    Single = 7,
    /// IEEE 754 doubles.
    #[doc(alias = "miDOUBLE")]
    Double = 9,
    /// Signed 64-bit integers.
    #[doc(alias = "miINT64")]
    Int64 = 12,
    /// Unsigned 64-bit integers.
    #[doc(alias = "miUINT64")]
    UInt64 = 13,
    /// An array of any class.
    #[doc(alias = "miMATRIX")]
    Matrix = 14,
    /// One zlib stream that holds one matrix.
    #[doc(alias = "miCOMPRESSED")]
    Compressed = 15,
    /// UTF-8 text.
    #[doc(alias = "miUTF8")]
    Utf8 = 16,
    /// UTF-16 text, in the file's byte order.
    #[doc(alias = "miUTF16")]
    Utf16 = 17,
    /// UTF-32 text, in the file's byte order.
    #[doc(alias = "miUTF32")]
    Utf32 = 18,
}

/// The type and length that precede the data of an element.
///
/// Status: documented in *MAT-File Format*, "Data Element Format".
#[binrw]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Tag {
    /// The type in the low half; in a small element, the length in the high half.
    #[br(temp)]
    #[bw(calc = *data_type as u32 | if *small { length << 16 } else { 0 })]
    word: u32,
    /// What the data is.
    #[br(try_calc = DataType::try_from(word as u16))]
    #[bw(ignore)]
    pub data_type: DataType,
    /// Whether the data shares the tag's eight bytes.
    #[doc(alias = "Small Data Element Format")]
    #[br(calc = word >> 16 != 0)]
    #[bw(ignore)]
    pub small: bool,
    /// Bytes of data, without padding.
    #[doc(alias = "Number of Bytes")]
    #[br(if(!small, word >> 16))]
    #[bw(if(!small))]
    #[br(assert(!small || length <= SMALL_CAPACITY, "a small element holds at most 4 bytes, not {length}"))]
    pub length: u32,
}

impl Tag {
    /// The tag that MATLAB gives such data: small whenever the data fits.
    #[inline]
    pub fn fitting(data_type: DataType, length: u32) -> Self {
        Self {
            data_type,
            small: (1..=SMALL_CAPACITY).contains(&length),
            length,
        }
    }

    /// The tag that MATLAB gives a name, or a list of field names, of this many bytes.
    #[inline]
    pub fn of_name(length: usize) -> Self {
        Self::fitting(DataType::Int8, length as u32)
    }

    /// The tag that MATLAB gives this many sizes, or the one width of field names.
    #[inline]
    pub fn of_sizes(count: usize) -> Self {
        Self::fitting(DataType::Int32, (count * 4) as u32)
    }

    /// Bytes in the whole element: the tag, the data and the padding.
    #[inline]
    pub fn element_length(&self) -> i64 {
        let tag = if self.small { 4 } else { 8 };
        tag + i64::from(self.length) + i64::from(self.padding())
    }

    /// Bytes between the data and the next element.
    #[inline]
    pub fn padding(&self) -> u32 {
        if self.small {
            SMALL_CAPACITY.saturating_sub(self.length)
        } else {
            self.length.wrapping_neg() % ALIGNMENT
        }
    }

    /// Whether the data has a one-byte type that a name may be stored in.
    #[inline]
    pub fn holds_bytes(&self) -> bool {
        matches!(
            self.data_type,
            DataType::Int8 | DataType::UInt8 | DataType::Utf8
        )
    }

    /// Whether the data is whole 32-bit integers.
    #[inline]
    pub fn holds_words(&self) -> bool {
        matches!(self.data_type, DataType::Int32 | DataType::UInt32)
            && self.length.is_multiple_of(4)
    }
}

/// The tag of an element at the top level of a file: a variable, or the subsystem.
///
/// Status: documented in *MAT-File Format*, "Data Element Format" and "Data Compression".
#[binrw]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct VariableTag {
    /// A matrix, or a zlib stream that holds one.
    #[br(assert(matches!(data_type, DataType::Matrix | DataType::Compressed), "a variable is a matrix or a compressed element, not {data_type:?}"))]
    pub data_type: DataType,
    /// Bytes that follow. A compressed element has no padding, so the next may be unaligned.
    pub length: u32,
}

/// Numbers or characters, with their tag and padding.
///
/// Status: documented in *MAT-File Format*, "Data Element Format".
#[doc(alias = "Data Element")]
#[binrw]
#[derive(Debug, Clone, PartialEq)]
pub struct Element {
    /// The type and length.
    #[br(assert(!matches!(tag.data_type, DataType::Matrix | DataType::Compressed), "expected numbers or characters, not {:?}", tag.data_type))]
    pub tag: Tag,
    /// The data, in the file's byte order.
    #[br(count = tag.length)]
    #[brw(pad_after = tag.padding())]
    pub data: Vec<u8>,
}

/// The tag of a matrix.
///
/// Status: documented in *MAT-File Format*, "Level 5 MATLAB Array Data Element Formats".
#[binrw]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct MatrixTag {
    /// Always a matrix.
    #[br(temp)]
    #[bw(calc = DataType::Matrix as u32)]
    #[br(assert(data_type == DataType::Matrix as u32, "expected a matrix, not an element of type {data_type}"))]
    data_type: u32,
    /// Bytes in the parts and children, with their padding. Some writers are a little off.
    pub length: u32,
}

impl MatrixTag {
    /// Whether nothing follows, which stands for `[]`.
    #[inline]
    pub fn is_blank(&self) -> bool {
        self.length == 0
    }
}

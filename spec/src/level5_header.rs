//! # Level 5: array headers
//!
//! The class, size and name that every array starts with, and the field names of a struct. Each is
//! stored as one or two [elements](crate::level5::Element). [`ArrayHeader`] gives their order.
//!
//! Status: partly documented, in *MAT-File Format*. It leaves out function handles and opaque
//! values.

use binrw::binrw;
use num_enum::TryFromPrimitive;

use crate::level5::{DataType, SMALL_CAPACITY, Tag};

/// The largest size along one dimension.
pub const MAX_SIZE: u32 = i32::MAX as u32;

/// The most bytes that are accepted in a name, or in a list of dimensions.
pub const MAX_HEADER_PART_LENGTH: u32 = 0xFFFF;

/// The name of a variable, a class or a type system.
///
/// Status: documented in *MAT-File Format*, "Array Name Subelement" and "Class Name Subelement".
#[doc(alias = "Array Name")]
#[binrw]
#[derive(Debug, Clone, PartialEq)]
pub struct Name {
    /// MATLAB writes int8; others write UTF-8.
    #[br(assert(tag.holds_bytes(), "a name is stored as bytes, not {:?}", tag.data_type))]
    #[br(assert(tag.length <= MAX_HEADER_PART_LENGTH, "a name cannot be {} bytes long", tag.length))]
    pub tag: Tag,
    /// The name, with no NUL. Empty inside a cell or a struct.
    #[br(count = tag.length)]
    #[brw(pad_after = tag.padding())]
    pub text: Vec<u8>,
}

/// The class of an array.
///
/// Status: partly documented, in *MAT-File Format*, "Array Flags Subelement". Classes 16 and 17 are
/// observed only.
#[binrw]
#[brw(repr = u8)]
#[derive(Debug, Clone, Copy, PartialEq, Eq, TryFromPrimitive)]
#[repr(u8)]
pub enum ArrayClass {
    /// A cell array.
    #[doc(alias = "mxCELL_CLASS")]
    Cell = 1,
    /// A struct array.
    #[doc(alias = "mxSTRUCT_CLASS")]
    Struct = 2,
    /// An object of an old-style class.
    #[doc(alias = "mxOBJECT_CLASS")]
    Object = 3,
    /// Characters.
    #[doc(alias = "mxCHAR_CLASS")]
    Char = 4,
    /// A sparse matrix.
    #[doc(alias = "mxSPARSE_CLASS")]
    Sparse = 5,
    /// `double`.
    #[doc(alias = "mxDOUBLE_CLASS")]
    Double = 6,
    /// `single`.
    #[doc(alias = "mxSINGLE_CLASS")]
    Single = 7,
    /// `int8`.
    #[doc(alias = "mxINT8_CLASS")]
    Int8 = 8,
    /// `uint8` or, with its flag, `logical`.
    #[doc(alias = "mxUINT8_CLASS")]
    UInt8 = 9,
    /// `int16`.
    #[doc(alias = "mxINT16_CLASS")]
    Int16 = 10,
    /// `uint16`.
    #[doc(alias = "mxUINT16_CLASS")]
    UInt16 = 11,
    /// `int32`.
    #[doc(alias = "mxINT32_CLASS")]
    Int32 = 12,
    /// `uint32`.
    #[doc(alias = "mxUINT32_CLASS")]
    UInt32 = 13,
    /// `int64`.
    #[doc(alias = "mxINT64_CLASS")]
    Int64 = 14,
    /// `uint64`.
    #[doc(alias = "mxUINT64_CLASS")]
    UInt64 = 15,
    /// A function handle.
    #[doc(alias = "mxFUNCTION_CLASS")]
    Function = 16,
    /// An object of a type system such as MCOS or Java.
    #[doc(alias = "mxOPAQUE_CLASS")]
    Opaque = 17,
}

impl ArrayClass {
    /// Whether this is one of the ten numeric classes.
    #[inline]
    pub fn is_numeric(self) -> bool {
        (Self::Double as u8..=Self::UInt64 as u8).contains(&(self as u8))
    }

    /// Whether an array of this class holds other matrices: any but numbers, characters and sparse.
    #[inline]
    pub fn is_container(self) -> bool {
        !self.is_numeric() && !matches!(self, Self::Char | Self::Sparse)
    }
}

/// The first element of a matrix: its class and flags.
///
/// Status: partly documented, in *MAT-File Format*, "Array Flags Subelement". The sparse mark is
/// observed only.
#[doc(alias = "Array Flags")]
#[binrw]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ArrayFlags {
    /// Two 32-bit integers.
    #[br(temp)]
    #[bw(calc = Tag::fitting(DataType::UInt32, 8))]
    #[br(assert(tag.holds_words() && tag.length == 8, "array flags are two 32-bit integers"))]
    tag: Tag,
    /// The class in the low byte, and the flags above it. Unknown flags are ignored.
    #[br(temp)]
    #[bw(calc = *class as u32 | u32::from(*logical) << 9 | u32::from(*global) << 10 | u32::from(*complex) << 11 | u32::from(*marked_sparse) << 12)]
    word: u32,
    /// The class.
    #[br(try_calc = ArrayClass::try_from(word as u8))]
    #[bw(ignore)]
    pub class: ArrayClass,
    /// Whether the numbers are truth values.
    #[br(calc = word & 0x200 != 0)]
    #[bw(ignore)]
    pub logical: bool,
    /// Whether the variable is global.
    #[br(calc = word & 0x400 != 0)]
    #[bw(ignore)]
    pub global: bool,
    /// Whether there is an imaginary part.
    #[br(calc = word & 0x800 != 0)]
    #[bw(ignore)]
    pub complex: bool,
    /// MATLAB sets this on every sparse matrix. A reader goes by the class.
    #[br(calc = word & 0x1000 != 0)]
    #[bw(ignore)]
    pub marked_sparse: bool,
    /// The room for entries in a sparse matrix. MATLAB needs at least 1.
    pub nzmax: u32,
}

impl ArrayFlags {
    /// Whether the contents may be sparse although the class is not. Octave gives a logical sparse
    /// matrix the class of a full one. The only sign is that its first element, the row indices,
    /// holds 32-bit integers.
    #[inline]
    pub fn may_hide_sparse(&self) -> bool {
        self.logical && self.class == ArrayClass::UInt8
    }

    /// The same flags with the sparse class.
    #[inline]
    pub fn as_sparse(&self) -> Self {
        Self {
            class: ArrayClass::Sparse,
            ..*self
        }
    }
}

/// The size of an array.
///
/// Status: documented in *MAT-File Format*, "Dimensions Array Subelement".
#[doc(alias = "Dimensions Array")]
#[binrw]
#[derive(Debug, Clone, PartialEq)]
pub struct Dimensions {
    /// MATLAB writes int32; others write uint32.
    #[br(assert(tag.holds_words(), "dimensions are 32-bit integers"))]
    #[br(assert((4..=MAX_HEADER_PART_LENGTH).contains(&tag.length), "an array cannot have {} dimensions", tag.length / 4))]
    pub tag: Tag,
    /// Rows, columns, pages and so on. A lone size, as from libmatio, stands for a column.
    #[br(count = tag.length / 4)]
    #[brw(pad_after = tag.padding())]
    #[br(assert(sizes.iter().all(|size| *size <= MAX_SIZE), "a dimension is negative"))]
    pub sizes: Vec<u32>,
}

impl Dimensions {
    /// The number of elements. A count too large for 64 bits is taken as the largest.
    #[inline]
    pub fn element_count(&self) -> u64 {
        self.sizes
            .iter()
            .fold(1, |count: u64, size| count.saturating_mul(u64::from(*size)))
    }
}

/// The parts that every class starts with.
///
/// Status: partly documented, in *MAT-File Format*, "Level 5 MATLAB Array Data Element Formats".
/// The opaque form is observed only.
#[binrw]
#[derive(Debug, Clone, PartialEq)]
pub struct ArrayHeader {
    /// The class and flags.
    pub flags: ArrayFlags,
    /// The size. An opaque value has none.
    #[br(if(flags.class != ArrayClass::Opaque))]
    pub dimensions: Option<Dimensions>,
    /// The name of the variable.
    pub name: Name,
}

impl ArrayHeader {
    /// The number of elements. A count too large for 64 bits is taken as the largest.
    #[inline]
    pub fn element_count(&self) -> u64 {
        self.dimensions
            .as_ref()
            .map_or(1, Dimensions::element_count)
    }

    /// Whether the array may end with its name: one of characters, or of no numbers.
    #[inline]
    pub fn may_lack_contents(&self) -> bool {
        let class = self.flags.class;
        class == ArrayClass::Char || class.is_numeric() && self.element_count() == 0
    }

    /// Bytes that it takes: 16 for the flags, then the elements of the size and the name.
    pub fn stored_length(&self) -> i64 {
        let size = self.dimensions.as_ref();
        16 + size.map_or(0, |size| size.tag.element_length()) + self.name.tag.element_length()
    }
}

/// The names of a struct's fields. A name may be repeated, and there may be none.
///
/// Status: documented in *MAT-File Format*, "Field Name Length Subelement" and "Field Names
/// Subelement".
#[binrw]
#[derive(Debug, Clone, PartialEq)]
pub struct FieldNames {
    /// One 32-bit integer.
    #[br(assert(width_tag.holds_words() && width_tag.length == 4, "the width of field names is one 32-bit integer"))]
    pub width_tag: Tag,
    /// Bytes that each name takes.
    #[doc(alias = "Field Name Length")]
    #[brw(pad_after = width_tag.padding())]
    pub width: u32,
    /// The length of all the names together.
    #[br(assert(tag.holds_bytes(), "field names are stored as bytes, not {:?}", tag.data_type))]
    #[br(assert(tag.length.is_multiple_of(width), "{} bytes of field names do not divide by their width, {width}", tag.length))]
    pub tag: Tag,
    /// The names, each padded with NULs to the width. MATLAB needs at least one NUL.
    #[doc(alias = "Field Names")]
    #[br(count = tag.length)]
    #[brw(pad_after = tag.padding())]
    pub names: Vec<u8>,
}

impl FieldNames {
    /// The number of fields.
    #[inline]
    pub fn count(&self) -> u64 {
        (self.names.len() as u64)
            .checked_div(u64::from(self.width))
            .unwrap_or(0)
    }

    /// Bytes that its two elements take.
    pub fn stored_length(&self) -> i64 {
        self.width_tag.element_length() + self.tag.element_length()
    }
}

/// The width that MATLAB gives `count` field names: one more than the longest has bytes, and so
/// much that together they never fit in a small element. One name has a width of at least 5, two
/// have 3, and none have 1.
pub fn field_name_width(longest: usize, count: usize) -> usize {
    longest.max((SMALL_CAPACITY as usize).checked_div(count).unwrap_or(0)) + 1
}

/// The padded bytes of a list of field names.
#[doc(hidden)]
pub fn pack_field_names(width: usize, names: &[String]) -> Vec<u8> {
    names
        .iter()
        .flat_map(|name| name.bytes().chain(std::iter::repeat(0)).take(width))
        .collect()
}

/// Each name in a list of padded field names.
#[doc(hidden)]
pub fn unpack_field_names(width: u32, names: &[u8]) -> impl Iterator<Item = &[u8]> {
    names
        .chunks(width.max(1) as usize)
        .filter_map(|name| name.split(|byte| *byte == 0).next())
}

//! # HDF5: object headers
//!
//! What describes a group or a dataset, in the versions that MATLAB writes. All are little-endian.
//!
//! Read a [`HeaderPrefix`], then one [`Message`] after another for its `length`. A [`Continuation`]
//! among them leads to more. Skip the kinds that you do not know, and any bytes left in a body. A
//! group has a symbol table. A dataset has a [`Dataspace`], a [`Datatype`] and a [`Layout`], which
//! in early files is an [`OldLayout`]. Either has an [`Attribute`] for each attribute, whose data
//! is as long as the type's width times the product of the sizes.
//!
//! Status: documented. Section numbers are those of the HDF Group's
//! [HDF5 File Format Specification Version 3.0](https://support.hdfgroup.org/archive/support/HDF5/doc/H5.format.html).

use binrw::binrw;

use crate::hdf5::{ADDRESS_WIDTH, HEAP_REFERENCE_LENGTH, padding};

/// The most dimensions that a dataset can have.
pub const MAX_RANK: usize = 32;

/// The most filters that a dataset can have.
pub const MAX_FILTERS: usize = 32;

/// The first byte of a [`HeaderPrefix`]. Later versions start with a signature.
pub const HEADER_VERSION: u8 = 1;

/// The number of the filter that makes a zlib stream.
pub const DEFLATE: u16 = 1;

/// The number of the filter that gathers the first byte of every element, then the second.
pub const SHUFFLE: u16 = 2;

/// The number of the filter that appends a checksum.
pub const FLETCHER32: u16 = 3;

/// Bytes in that checksum.
pub const FLETCHER32_LENGTH: usize = 4;

/// Filters up to this number come with HDF5. Later ones are plug-ins.
pub const LAST_BUILT_IN_FILTER: u16 = 6;

/// The start of a version 1 object header. Its messages follow.
///
/// Status: documented in the HDF5 specification, IV.A.1.a, "Version 1 Data Object Header Prefix".
#[binrw]
#[brw(little, magic = b"\x01\0")]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct HeaderPrefix {
    /// The number of messages, with those in continuations.
    pub message_count: u16,
    /// The number of groups that list the object.
    pub link_count: u32,
    /// Bytes of messages that follow.
    #[brw(pad_after = 4)]
    pub length: u32,
}

/// The kinds of message that MATLAB writes, apart from times.
///
/// Status: documented in the HDF5 specification, IV.A.2, "Data Object Header Messages".
#[binrw]
#[brw(little, repr = u16)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MessageKind {
    /// Unused room.
    Nothing = 0,
    /// A [`Dataspace`].
    Dataspace = 1,
    /// A [`Datatype`].
    Datatype = 3,
    /// A [`FillValue`].
    FillValue = 5,
    /// A [`Layout`] or an [`OldLayout`].
    Layout = 8,
    /// A [`DeflatePipeline`].
    Filters = 11,
    /// An [`Attribute`].
    Attribute = 12,
    /// A [`Continuation`].
    Continuation = 16,
    /// A group's symbol table.
    SymbolTable = 17,
}

/// A message in a version 1 object header, such as the type, the size or an attribute.
///
/// Status: documented in the HDF5 specification, IV.A.1.a, "Version 1 Data Object Header Prefix".
#[binrw]
#[brw(little)]
#[derive(Debug, Clone, PartialEq)]
pub struct Message {
    /// A [`MessageKind`], or another of HDF5's.
    pub kind: u16,
    /// Bytes in the body, with its padding.
    #[br(temp)]
    #[bw(try_calc = u16::try_from(body.len() + padding(body.len())))]
    length: u16,
    /// Whether the body is only a pointer to a message that is stored elsewhere. The other bits
    /// are hints for a writer.
    #[br(map = |flags: u8| flags & 2 != 0)]
    #[bw(map = |shared| -> u8 { u8::from(*shared) << 1 })]
    #[brw(pad_after = 3)]
    pub shared: bool,
    /// The message of that kind.
    #[br(count = length)]
    #[bw(pad_after = padding(body.len()))]
    pub body: Vec<u8>,
}

/// Points to another block of the object header's messages.
///
/// Status: documented in the HDF5 specification, IV.A.2.q, "The Object Header Continuation
/// Message".
#[binrw]
#[brw(little)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Continuation {
    /// The first of them.
    pub address: u64,
    /// Bytes in them.
    pub length: u64,
}

/// The size of a dataset or an attribute.
///
/// Status: documented in the HDF5 specification, IV.A.2.b, "The Dataspace Message".
#[binrw]
#[brw(little, magic = 1u8)]
#[derive(Debug, Clone, PartialEq)]
pub struct Dataspace {
    /// The number of dimensions: 0 for a scalar.
    #[br(temp)]
    #[bw(try_calc = u8::try_from(sizes.len()))]
    rank: u8,
    /// 1 if the greatest sizes follow.
    #[br(temp)]
    #[bw(calc = u8::from(max_sizes.is_some()))]
    #[brw(pad_after = 5)]
    flags: u8,
    /// The slowest dimension first, which is the reverse of MATLAB's order.
    #[br(count = rank)]
    #[brw(assert(sizes.len() <= MAX_RANK, "HDF5 allows at most 32 dimensions"))]
    pub sizes: Vec<u64>,
    /// How far each dimension of a chunked dataset may grow. All ones is no limit, which is what
    /// MATLAB writes.
    #[br(if(flags & 1 == 1), count = rank)]
    pub max_sizes: Option<Vec<u64>>,
}

/// The type of a little-endian number.
///
/// Status: documented in the HDF5 specification, IV.A.2.d, "The Datatype Message".
#[binrw]
#[brw(little)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NumberType {
    /// An integer.
    #[brw(magic = 0x10u8)]
    Integer {
        /// Bit 3 marks two's complement.
        #[brw(pad_after = 2)]
        flags: u8,
        /// Bytes in it.
        #[brw(pad_after = 2)]
        width: u32,
        /// Bits in it.
        precision: u16,
    },
    /// A floating-point number with a hidden bit.
    #[brw(magic = b"\x11\x20")]
    Float {
        /// The position of the sign.
        #[brw(pad_after = 1)]
        sign_bit: u8,
        /// Bytes in it.
        #[brw(pad_after = 2)]
        width: u32,
        /// Bits in it.
        precision: u16,
        /// The position of the exponent.
        exponent_bit: u8,
        /// Bits in the exponent.
        #[brw(pad_after = 1)]
        exponent_bits: u8,
        /// Bits in the fraction.
        fraction_bits: u8,
        /// What is added to the exponent.
        bias: u32,
    },
}

impl NumberType {
    /// An IEEE 754 single.
    pub const SINGLE: Self = Self::Float {
        sign_bit: 31,
        width: 4,
        precision: 32,
        exponent_bit: 23,
        exponent_bits: 8,
        fraction_bits: 23,
        bias: 127,
    };

    /// An IEEE 754 double.
    pub const DOUBLE: Self = Self::Float {
        sign_bit: 63,
        width: 8,
        precision: 64,
        exponent_bit: 52,
        exponent_bits: 11,
        fraction_bits: 52,
        bias: 1023,
    };

    /// An integer of `width` bytes.
    pub fn integer(width: u8, signed: bool) -> Self {
        Self::Integer {
            flags: u8::from(signed) << 3,
            width: u32::from(width),
            precision: u16::from(width) * 8,
        }
    }

    /// Bytes in one number.
    pub fn width(&self) -> u32 {
        match self {
            Self::Integer { width, .. } | Self::Float { width, .. } => *width,
        }
    }
}

/// A member of a compound type.
///
/// Status: documented in the HDF5 specification, IV.A.2.d, "The Datatype Message".
#[binrw]
#[brw(little)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Member {
    /// The name, with a NUL and padding.
    pub name: [u8; 8],
    /// Where it starts in an element. Room for the sizes of an array follows.
    #[brw(pad_after = 28)]
    pub offset: u32,
    /// Its type.
    pub number: NumberType,
}

/// The type of the elements of a dataset or an attribute.
///
/// Status: documented in the HDF5 specification, IV.A.2.d, "The Datatype Message".
#[binrw]
#[brw(little)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Datatype {
    /// ASCII text. It is declared to end in a NUL, but MATLAB leaves no room for one.
    #[brw(magic = b"\x13\0\0\0")]
    Text {
        /// Bytes in it.
        width: u32,
    },
    /// A compound of two members.
    #[brw(magic = b"\x16\x02\0\0")]
    Complex {
        /// Bytes in both.
        width: u32,
        /// The member `real`.
        real: Member,
        /// The member `imag`.
        imaginary: Member,
    },
    /// The address of an object header.
    #[brw(magic = b"\x17\0\0\0")]
    Reference {
        /// Bytes in it.
        width: u32,
    },
    /// A variable-length sequence of one-character strings, stored in the global heap.
    #[brw(magic = b"\x19\0\0\0")]
    Letters {
        /// Bytes in the reference to the heap.
        width: u32,
        /// Bytes in each text.
        #[brw(magic = b"\x13\0\0\0")]
        letter_width: u32,
    },
    /// A number.
    Number {
        /// Its type.
        number: NumberType,
    },
}

impl Datatype {
    /// The type of a cell.
    pub const REFERENCE: Self = Self::Reference {
        width: ADDRESS_WIDTH as u32,
    };

    /// The type of a field name.
    pub const NAME: Self = Self::Letters {
        width: HEAP_REFERENCE_LENGTH as u32,
        letter_width: 1,
    };

    /// A complex number with parts of this type.
    pub fn complex(number: NumberType) -> Self {
        Self::Complex {
            width: number.width().saturating_mul(2),
            real: Member {
                name: *b"real\0\0\0\0",
                offset: 0,
                number,
            },
            imaginary: Member {
                name: *b"imag\0\0\0\0",
                offset: number.width(),
                number,
            },
        }
    }

    /// Bytes in one element.
    pub fn width(&self) -> u32 {
        match self {
            Self::Number { number } => number.width(),
            Self::Text { width }
            | Self::Complex { width, .. }
            | Self::Reference { width }
            | Self::Letters { width, .. } => *width,
        }
    }
}

/// When file space is allocated for a dataset's elements.
///
/// Status: documented in the HDF5 specification, IV.A.2.f, "The Data Storage - Fill Value Message".
#[binrw]
#[brw(repr = u8)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Allocation {
    /// At once, as a compact dataset needs.
    Early = 1,
    /// At the first write, for a contiguous one.
    Late = 2,
    /// Chunk by chunk.
    Incremental = 3,
}

/// Says that elements which were never written are zero.
///
/// Status: documented in the HDF5 specification, IV.A.2.f, "The Data Storage - Fill Value Message".
#[binrw]
#[brw(little, magic = 2u8)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FillValue {
    /// When file space is allocated.
    pub allocation: Allocation,
    /// Fill only if a value is set; the value is defined; it is the default, of length 0.
    #[br(temp)]
    #[bw(calc = [2, 1, 0, 0, 0, 0])]
    #[br(assert(default == [2, 1, 0, 0, 0, 0], "this is not the default fill value"))]
    default: [u8; 6],
}

/// Where the elements of a dataset are: version 3 of the message.
///
/// Status: documented in the HDF5 specification, IV.A.2.i, "The Data Layout Message".
#[binrw]
#[brw(little)]
#[derive(Debug, Clone, PartialEq)]
pub enum Layout {
    /// In the message.
    #[brw(magic = b"\x03\x00")]
    Compact {
        /// Bytes of data.
        #[br(temp)]
        #[bw(try_calc = u16::try_from(data.len()))]
        length: u16,
        /// The elements.
        #[br(count = length)]
        data: Vec<u8>,
    },
    /// In one contiguous block.
    #[brw(magic = b"\x03\x01")]
    Contiguous {
        /// The first element.
        address: u64,
        /// Bytes of data.
        length: u64,
    },
    /// In chunks of one size, which may reach past the dataset's edges.
    #[brw(magic = b"\x03\x02")]
    Chunked {
        /// One more than the number of dimensions.
        #[br(temp)]
        #[bw(try_calc = u8::try_from(sizes.len()))]
        count: u8,
        /// The root of the B-tree of chunks.
        tree: u64,
        /// The size of a chunk, the slowest dimension first, then the bytes in an element.
        #[br(count = count)]
        sizes: Vec<u32>,
    },
}

/// How an [`OldLayout`] stores elements.
///
/// Status: documented in the HDF5 specification, IV.A.2.i, "The Data Layout Message".
#[binrw]
#[brw(repr = u8)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LayoutClass {
    /// In the message.
    Compact = 0,
    /// In one contiguous block.
    Contiguous = 1,
    /// In chunks.
    Chunked = 2,
}

/// Whether the body of a layout message is an [`OldLayout`]: its first byte is 1 or 2.
pub fn is_old_layout(body: &[u8]) -> bool {
    matches!(body.first(), Some(1 | 2))
}

/// Versions 1 and 2 of the layout message, in the first 7.3 files that MATLAB wrote.
///
/// Status: documented in the HDF5 specification, IV.A.2.i, "The Data Layout Message".
#[binrw]
#[brw(little)]
#[derive(Debug, Clone, PartialEq)]
pub struct OldLayout {
    /// 1 or 2.
    #[br(assert(version == 1 || version == 2, "this is not an old layout message"))]
    pub version: u8,
    /// One more than the number of dimensions.
    pub count: u8,
    /// How the elements are stored.
    #[brw(pad_after = 5)]
    pub class: LayoutClass,
    /// The first element, or the root of the B-tree of chunks.
    #[br(if(class != LayoutClass::Compact))]
    pub address: Option<u64>,
    /// The size of the dataset or of a chunk, then the bytes in an element.
    #[br(count = count)]
    pub sizes: Vec<u32>,
    /// Bytes of data in the message.
    #[br(if(class == LayoutClass::Compact))]
    pub length: Option<u32>,
    /// The elements of a compact dataset.
    #[br(count = length.unwrap_or(0))]
    pub data: Vec<u8>,
}

/// A filter pipeline whose only filter is deflate, marked optional so that a chunk may skip it.
///
/// Status: documented in the HDF5 specification, IV.A.2.l, "The Data Storage - Filter Pipeline
/// Message".
#[binrw]
#[brw(little, magic = b"\x01\x01\0\0\0\0\0\0")]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct DeflatePipeline {
    /// The filter's number, the length of its name, that it is optional, and that it has one setting.
    #[br(temp)]
    #[bw(calc = [DEFLATE, 8, 1, 1])]
    #[br(assert(filter == [DEFLATE, 8, 1, 1], "the filter is not deflate"))]
    filter: [u16; 4],
    /// The compression level, after the filter's name.
    #[brw(magic = b"deflate\0", pad_after = 4)]
    pub level: u32,
}

/// A named value on an object.
///
/// Status: documented in the HDF5 specification, IV.A.2.m, "The Attribute Message".
#[binrw]
#[brw(little, magic = b"\x01\0")]
#[br(import(data_length: u16))]
#[derive(Debug, Clone, PartialEq)]
pub struct Attribute {
    /// Bytes in the name, with its NUL.
    #[br(temp)]
    #[bw(try_calc = u16::try_from(name.len() + 1))]
    #[br(assert(name_length > 0, "the name of an attribute ends in a NUL"))]
    name_length: u16,
    /// Bytes in the type.
    #[br(temp)]
    #[bw(try_calc = u16::try_from(datatype.len()))]
    datatype_length: u16,
    /// Bytes in the size.
    #[br(temp)]
    #[bw(try_calc = u16::try_from(dataspace.len()))]
    dataspace_length: u16,
    /// The name. A NUL follows.
    #[br(count = name_length - 1)]
    #[br(pad_after = 1 + padding(name_length.into()))]
    #[bw(pad_after = 1 + padding(name.len() + 1))]
    pub name: Vec<u8>,
    /// A [`Datatype`].
    #[br(count = datatype_length)]
    #[br(pad_after = padding(datatype_length.into()))]
    #[bw(pad_after = padding(datatype.len()))]
    pub datatype: Vec<u8>,
    /// A [`Dataspace`].
    #[br(count = dataspace_length)]
    #[br(pad_after = padding(dataspace_length.into()))]
    #[bw(pad_after = padding(dataspace.len()))]
    pub dataspace: Vec<u8>,
    /// The elements.
    #[br(count = data_length)]
    pub data: Vec<u8>,
}

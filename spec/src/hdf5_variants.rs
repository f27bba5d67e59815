//! # HDF5: what other programs add
//!
//! Parts of HDF5 object headers that MATLAB does not write but other programs do. All are
//! little-endian.
//!
//! Only the fields that affect a decoded value are described. Those programs also use later
//! superblocks, groups and chunk indexes, which this manual leaves to the specification.
//!
//! Status: documented. Section numbers are those of the HDF Group's
//! [HDF5 File Format Specification Version 3.0](https://support.hdfgroup.org/archive/support/HDF5/doc/H5.format.html).

use binrw::{NullString, binrw};

use crate::hdf5::padding;

/// The most bytes in a [`NewHeaderPrefix`].
pub const MAX_NEW_PREFIX_LENGTH: u64 = 34;

/// What a continuation of a version 2 header starts with.
pub const CONTINUATION_SIGNATURE: [u8; 4] = *b"OCHK";

/// The start of a version 2 object header. Its messages follow, then a [`Checksum`].
///
/// Status: documented in the HDF5 specification, IV.A.1.b, "Version 2 Data Object Header Prefix".
#[binrw]
#[brw(little, magic = b"OHDR\x02")]
#[derive(Debug, Clone, PartialEq)]
pub struct NewHeaderPrefix {
    /// Bits 0 and 1 give the width of the length. Bits 2, 4 and 5 mark the optional parts.
    pub flags: u8,
    /// The access, modification, change and creation times.
    #[br(if(flags & 0x20 != 0))]
    pub times: Option<[u32; 4]>,
    /// The counts at which attributes move to a heap, and back.
    #[br(if(flags & 0x10 != 0))]
    pub attribute_thresholds: Option<[u16; 2]>,
    /// Bytes of messages that follow, as a number of 1, 2, 4 or 8 bytes.
    #[br(count = 1u8 << (flags & 3))]
    pub length: Vec<u8>,
}

impl NewHeaderPrefix {
    /// Whether each message has a creation order number.
    pub fn is_ordered(&self) -> bool {
        self.flags & 4 != 0
    }

    /// Bytes of messages that follow: `length` as a little-endian number.
    pub fn messages_length(&self) -> u64 {
        let bytes = self.length.iter().rev();
        bytes.fold(0, |length, byte| length << 8 | u64::from(*byte))
    }
}

/// The end of each part of a version 2 header.
///
/// Status: documented in the HDF5 specification, IV.A.1.b, "Version 2 Data Object Header Prefix".
#[binrw]
#[brw(little)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Checksum {
    /// Jenkins' lookup3 hash of the part, from its signature on.
    pub hash: u32,
}

/// A message in a version 2 object header.
///
/// Status: documented in the HDF5 specification, IV.A.1.b, "Version 2 Data Object Header Prefix".
#[binrw]
#[brw(little, import(is_ordered: bool))]
#[derive(Debug, Clone, PartialEq)]
pub struct NewMessage {
    /// As in a version 1 header.
    pub kind: u8,
    /// Bytes in the body.
    #[br(temp)]
    #[bw(try_calc = u16::try_from(body.len()))]
    length: u16,
    /// Bit 1 marks a shared message.
    pub flags: u8,
    /// Its creation order.
    #[br(if(is_ordered))]
    pub order: Option<u16>,
    /// The message of that kind.
    #[br(count = length)]
    pub body: Vec<u8>,
}

impl NewMessage {
    /// Whether the body is only a pointer to a message that is stored elsewhere.
    pub fn is_shared(&self) -> bool {
        self.flags & 2 != 0
    }
}

/// Bytes before the body of a [`NewMessage`]. Fewer at the end of a part are unused.
pub fn new_message_head_length(is_ordered: bool) -> u64 {
    if is_ordered { 6 } else { 4 }
}

/// An attribute of any version, up to its name.
///
/// Status: documented in the HDF5 specification, IV.A.2.m, "The Attribute Message".
#[binrw]
#[brw(little)]
#[derive(Debug, Clone, PartialEq)]
pub struct AttributeHead {
    /// 1, 2 or 3.
    #[br(assert((1..=3).contains(&version), "an attribute has no version {version}"))]
    pub version: u8,
    /// Whether the type and the size are kept elsewhere.
    pub flags: u8,
    /// Bytes in the name, with its NUL.
    #[br(temp)]
    #[bw(try_calc = u16::try_from(name.len()))]
    name_length: u16,
    /// Bytes in the type and in the size.
    pub lengths: [u16; 2],
    /// ASCII or UTF-8.
    #[br(if(version == 3))]
    pub character_set: Option<u8>,
    /// The name, with its NUL.
    #[br(count = name_length)]
    pub name: Vec<u8>,
}

/// Whether the body of a layout message starts with a [`NewChunkedLayout`]: its first byte is 4 or
/// more, and its second is 2.
pub fn is_new_chunked_layout(body: &[u8]) -> bool {
    matches!(body, [4..=u8::MAX, 2, ..])
}

/// The start of version 4 or 5 of the layout message, for chunks.
///
/// Status: documented in the HDF5 specification, IV.A.2.i, "The Data Layout Message".
#[binrw]
#[brw(little)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct NewChunkedLayout {
    /// 4 or later.
    #[br(assert(version >= 4, "this is not a new layout message"))]
    pub version: u8,
    /// After the class of layout, which is 2: bit 0 marks unfiltered edges.
    #[brw(magic = 2u8)]
    pub flags: u8,
}

impl NewChunkedLayout {
    /// Whether a chunk that reaches past the dataset's edge skips every filter.
    pub fn has_unfiltered_edges(&self) -> bool {
        self.flags & 1 != 0
    }
}

/// The bits of an element that hold its number. The others are padding.
///
/// Status: documented in the HDF5 specification, IV.A.2.d, "The Datatype Message".
#[binrw]
#[brw(little)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct BitRange {
    /// The lowest of them.
    pub offset: u16,
    /// How many they are.
    pub precision: u16,
}

/// The start of a type of any class. An enumeration's base type follows, and so do a compound's
/// members: each a [`MemberPlace`] and a type.
///
/// Status: documented in the HDF5 specification, IV.A.2.d, "The Datatype Message".
#[binrw]
#[brw(little)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TypeHead {
    /// The version in the high four bits. The class in the low four: 0 integer, 1 float,
    /// 4 bit field, 6 compound, 8 enumeration.
    pub kind: u8,
    /// Of a float: its byte order and normalisation, then the position of its sign. Of a
    /// compound: the number of members.
    pub flags: [u8; 3],
    /// Bytes in an element.
    pub width: u32,
    /// Where the number is, in an integer, a float or a bit field.
    #[br(if(matches!(kind & 0xF, 0 | 1 | 4)))]
    pub bits: Option<BitRange>,
    /// Of a float: the position and length of the exponent, then of the fraction.
    #[br(if(kind & 0xF == 1))]
    pub float_fields: Option<[u8; 4]>,
    /// Of a float: what is added to the exponent.
    #[br(if(kind & 0xF == 1))]
    pub bias: Option<u32>,
}

impl TypeHead {
    /// The version of the message.
    pub fn version(&self) -> u8 {
        self.kind >> 4
    }

    /// Whether a base type follows.
    pub fn is_enumeration(&self) -> bool {
        self.kind & 0xF == 8
    }

    /// How many members follow: in a compound, the little-endian number in the first two bytes of
    /// `flags`, and otherwise 0.
    pub fn member_count(&self) -> u16 {
        match self.kind & 0xF {
            6 => u16::from_le_bytes([self.flags[0], self.flags[1]]),
            _ => 0,
        }
    }

    /// Whether it is a float other than an IEEE 754 single or double, such as one in VAX order.
    pub fn is_foreign_float(&self) -> bool {
        let (Some(fields), Some(bias)) = (self.float_fields, self.bias) else {
            return false;
        };
        let (order_and_normalisation, sign) = (self.flags[0] & 0x70, self.flags[1]);
        !matches!(
            (self.width, order_and_normalisation, sign, fields, bias),
            (4, 0x20, 31, [23, 8, 0, 23], 127) | (8, 0x20, 63, [52, 11, 0, 52], 1023)
        )
    }
}

/// Bytes in the offset of a compound's member: 4 up to version 2, and then the fewest that can hold
/// the compound's width.
pub fn member_offset_length(version: u8, compound_width: u32) -> u32 {
    match version {
        ..=2 => 4,
        _ => compound_width.max(1).ilog2() / 8 + 1,
    }
}

/// What precedes the type of a compound's member.
///
/// Status: documented in the HDF5 specification, IV.A.2.d, "The Datatype Message".
#[binrw]
#[brw(little, import(version: u8, compound_width: u32))]
#[derive(Debug, Clone, PartialEq)]
pub struct MemberPlace {
    /// The name. It is padded before version 3.
    pub name: NullString,
    /// Where the member starts in an element. In version 1, room for the sizes of an array follows.
    #[br(count = member_offset_length(version, compound_width))]
    #[brw(pad_before = if version < 3 { padding(name.len() + 1) } else { 0 })]
    #[brw(pad_after = if version == 1 { 28 } else { 0 })]
    pub offset: Vec<u8>,
}

//! # The subsystem
//!
//! Where a file keeps the contents of its objects. A variable holds only the numbers of its
//! objects, so reading any one of them needs the subsystem. The
//! [simplest worked example](./examples/object.md) labels every byte of one.
//!
//! ```text
//! file
//! ├── header                       subsystem_offset leads to the last element
//! ├── variable x                   opaque: "MCOS", the class name
//! │   └── uint32 column            a reference: the size, object ids and a class id
//! └── nameless uint8 row           the subsystem, whose bytes are a byte stream:
//!     ├── stream header            8 bytes
//!     ├── nameless 1×1 struct      a field for each type system
//!     │   ├── java, handle         only if the file has such objects
//!     │   └── MCOS                 opaque: "MCOS", "FileWrapper__"
//!     │       └── cell column
//!     │           ├── cell 0       uint8: the metadata
//!     │           │   ├── version, and where each region ends
//!     │           │   ├── names
//!     │           │   ├── region 1   classes
//!     │           │   ├── region 2   blocks of saved forms
//!     │           │   ├── region 3   objects
//!     │           │   ├── region 4   blocks of properties
//!     │           │   └── region 5   dynamic properties
//!     │           ├── cell 1       a matrix of length 0
//!     │           ├── cells 2, 3…  the values of properties
//!     │           ├── last but 2   an empty struct for each class (version 4)
//!     │           ├── last but 1   an alias for each class (from version 3)
//!     │           └── last         the default values of each class
//!     └── nameless uint8 row       an inner subsystem, usually empty
//! ```
//!
//! The subsystem is the last top-level element, compressed or not: a nameless `uint8` row at the
//! offset that the file's header gives. A byte stream has no such offset, and some writers leave it
//! out. The subsystem is then the last element, if that is a nameless `uint8` array and is not the
//! first.
//!
//! The bytes of the row are a byte stream. It holds a 1×1 struct with a field for each type system
//! in use, in the order of first use: `MCOS`, `java` or `handle`. The `MCOS` field is an opaque value of the class
//! `FileWrapper__`, whose one child is the column of cells that
//! [describes the objects](crate::mcos). In version 7.3 the struct is the group `#subsystem#`, and
//! there is no inner subsystem.
//!
//! # Inner subsystems
//!
//! If the struct has the wrapper, another nameless `uint8` row follows it. That is an inner
//! subsystem, with the same layout, for the opaque values in the struct. The wrapper is the first
//! of those, so its first field is `MCOS`, and a `java` or `handle` value inside an object adds a
//! field there. In the innermost, `MCOS` is a matrix of length 0 and nothing follows the struct.
//! With no other field, that stream has 88 bytes.
//!
//! Among the cells of a subsystem, the ids in a bare `uint32` reference are those of that
//! subsystem's objects. The ids in a reference that an opaque matrix wraps are those of the next
//! inner subsystem's, or of the same one's if the inner one has no classes. Wrapped references have
//! been seen in the defaults of classes and in the payloads of `handle` objects.
//!
//! Status: observed only, in files that MATLAB wrote. MathWorks documents only the offset in the
//! header.

use binrw::binrw;

use crate::level5::{DataType, MatrixTag, OrderedStreamHeader, Tag};
use crate::level5_header::ArrayHeader;
use crate::level5_matrix::OutermostMatrix;

/// The most subsystems that are accepted, one inside the other. MATLAB's files have up to three.
pub const MAX_SUBSYSTEMS: usize = 64;

/// How many matrices lie around each cell of a subsystem: the struct, the wrapper and the column.
#[doc(hidden)]
pub const CELL_DEPTH: usize = 3;

/// Bytes in the header of a byte stream.
#[doc(hidden)]
const STREAM_HEADER_LENGTH: u32 = 8;

/// The row that holds a subsystem, as far as the struct in its byte stream.
///
/// Status: observed only. See mat-io's notes on the subsystem, "Basic File Header".
#[binrw]
#[derive(Debug, Clone, PartialEq)]
pub struct SubsystemHead {
    /// The length of the row.
    #[br(assert(!tag.is_blank(), "a subsystem is not blank"))]
    pub tag: MatrixTag,
    /// MATLAB writes the class `uint8`, one row with a column for each byte, and no name.
    #[br(assert(header.flags.class.is_numeric(), "a subsystem is an array of numbers"))]
    pub header: ArrayHeader,
    /// The tag of the row's numbers, which are the bytes of the stream.
    #[br(assert(!matches!(data.data_type, DataType::Matrix | DataType::Compressed), "expected bytes, not {:?}", data.data_type))]
    #[br(assert(data.length >= STREAM_HEADER_LENGTH, "a byte stream cannot be {} bytes long", data.length))]
    pub data: Tag,
    /// The first 8 bytes of the stream.
    pub stream: OrderedStreamHeader,
}

impl SubsystemHead {
    /// Bytes in the stream after its header.
    pub fn contents_length(&self) -> u32 {
        self.data.length.saturating_sub(STREAM_HEADER_LENGTH)
    }
}

/// What follows the struct of a subsystem.
///
/// Status: observed only.
#[binrw]
#[br(import(room: i64))]
#[derive(Debug, Clone, PartialEq)]
pub enum Trailer {
    /// An inner subsystem starts, before the end of the stream.
    #[br(pre_assert(room > 0))]
    Inner {
        /// Its start.
        head: SubsystemHead,
    },
    /// The stream ends. Any other bytes in it are ignored.
    Nothing,
}

impl Trailer {
    /// Whether an inner subsystem starts.
    pub fn is_inner(&self) -> bool {
        matches!(self, Self::Inner { .. })
    }

    /// Whether the inner subsystem is big-endian.
    pub fn is_big(&self) -> bool {
        matches!(self, Self::Inner { head } if head.stream.is_big())
    }

    /// Bytes in the inner subsystem's stream after its header.
    pub fn contents_length(&self) -> u32 {
        match self {
            Self::Inner { head } => head.contents_length(),
            Self::Nothing => 0,
        }
    }
}

/// The byte stream of a subsystem, after its header.
///
/// Status: observed only.
#[binrw]
#[br(import(length: u32, level: usize))]
#[br(pre_assert(level < MAX_SUBSYSTEMS, "subsystems nest too deep to be real"))]
#[derive(Debug, Clone, PartialEq)]
pub struct SubsystemContents {
    /// A nameless 1×1 struct, with a field for each type system.
    pub systems: OutermostMatrix,
    /// The start of the inner subsystem, if there is one.
    #[br(args(i64::from(length) - systems.stored_length()))]
    pub trailer: Trailer,
    /// The rest of the inner subsystem, in its own byte order.
    #[br(if(trailer.is_inner()), args(trailer.contents_length(), level + 1))]
    #[brw(is_big = trailer.is_big())]
    pub inner: Option<Box<SubsystemContents>>,
}

/// The matrix of a subsystem, with all those inside it.
///
/// Status: observed only.
#[binrw]
#[derive(Debug, Clone, PartialEq)]
pub struct Subsystem {
    /// The row's header, and that of its byte stream.
    pub head: SubsystemHead,
    /// The rest of the stream, in its own byte order.
    #[br(args(head.contents_length(), 0))]
    #[brw(is_big = head.stream.is_big())]
    pub contents: SubsystemContents,
}

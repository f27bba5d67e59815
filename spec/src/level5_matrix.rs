//! # Level 5: arrays
//!
//! The parts of each class, the matrices inside them, and where they end. A matrix (`miMATRIX`) is
//! a [`MatrixTag`], an [`ArrayHeader`], and then:
//!
//! | Class | Elements after the name | Matrices after those |
//! |---|---|---|
//! | numeric, 6 to 15 | the real part; the imaginary part if complex | none |
//! | `mxCHAR_CLASS`, 4 | the characters | none |
//! | `mxSPARSE_CLASS`, 5 | row indices; column starts; real values; imaginary values if complex | none |
//! | `mxCELL_CLASS`, 1 | none | one for each cell |
//! | `mxSTRUCT_CLASS`, 2 | the width of a field name; the names | each field of the first element, then each of the second |
//! | `mxOBJECT_CLASS`, 3 | the class name, then as a struct | as a struct |
//! | `mxFUNCTION_CLASS`, 16 | none | one struct |
//! | `mxOPAQUE_CLASS`, 17 | the type system's name; the class name | one |
//!
//! The inner matrices have empty names. One whose tag states a length of 0 has no header at all,
//! and stands for `[]`, the 0×0 `double`. [`Contents`] says what the parts mean.
//!
//! That is all that MATLAB's own files need. The rest of this chapter is about files with wrong
//! lengths.
//!
//! # Wrong lengths
//!
//! In MATLAB's files, the length in a matrix's tag is exactly that of its parts and children. Other
//! writers get it wrong. So a reader takes the parts and children in order, each by its own length,
//! and accepts a wrong stated length wherever no value can have been dropped, or handed to the
//! wrong cell or field. Two signed numbers decide that:
//!
//! - The *room* at some point of a matrix is its stated length, less the bytes that have been read
//!   since its tag.
//! - The *drift* of a matrix is its room once all of it has been read. It is 0 if the stated length
//!   is right. A writer may add up the children's stated lengths for their parent, or may measure
//!   the parent. So the parent's stated length may or may not be off by the children's summed drift.
//!
//! Status: partly documented, in *MAT-File Format*. The rules on wrong lengths come from real
//! files.

use binrw::binrw;

use crate::level5::{ALIGNMENT, DataType, Element, MatrixTag, Tag};
use crate::level5_header::{ArrayClass, ArrayFlags, ArrayHeader, FieldNames, Name};

/// Bytes in the tag of a matrix, and in the shortest element.
#[doc(hidden)]
const TAG_LENGTH: i64 = 8;

/// Whether the first element after the name holds the row indices of a sparse matrix that has the
/// class of a full one: it holds 32-bit integers, and leaves more than 8 bytes of the room.
#[inline]
pub fn holds_row_indices(first: Tag, room: i64) -> bool {
    first.holds_words() && room - first.element_length() > TAG_LENGTH
}

/// Whether a child that starts with this much room belongs to the matrix: the room is above 0, or
/// above the summed drift of the children before it.
#[inline]
pub fn has_room_for_child(room: i64, drift: i64) -> bool {
    room > drift.min(0)
}

/// The room after the last child that the children's drift does not explain: the room, less their
/// summed drift if that is positive.
#[inline]
pub fn spare_room(room: i64, drift: i64) -> i64 {
    room.saturating_sub(drift.max(0))
}

/// How much of the room after the last child may be skipped: all its whole groups of 8 bytes.
#[inline]
pub fn unused_length(room: i64) -> u64 {
    room.max(0) as u64 / ALIGNMENT as u64 * ALIGNMENT as u64
}

/// The parts that follow the name, by class.
///
/// Status: partly documented, in *MAT-File Format*, "Level 5 MATLAB Array Data Element Formats".
/// `Function` and `Opaque` are observed only.
#[binrw]
#[brw(import(flags: ArrayFlags))]
#[derive(Debug, Clone, PartialEq)]
pub enum Contents {
    /// Numbers. Each part may be stored in a narrower type than the class.
    ///
    /// Each part has a number for each element of the array. Read them in the type that the part's
    /// tag gives, then convert them to the class. MATLAB often stores a `double` array of whole
    /// numbers as 8-, 16- or 32-bit integers, and the two parts may have different types. With the
    /// logical flag, the array is `logical`, and any number but 0 is true.
    #[br(pre_assert(flags.class.is_numeric()))]
    Numeric {
        /// The real part.
        #[doc(alias = "pr")]
        real: Element,
        /// The imaginary part.
        #[doc(alias = "pi")]
        #[br(if(flags.complex))]
        imaginary: Option<Element>,
    },
    /// Characters.
    ///
    /// Decode all the data by its tag, then lay the UTF-16 units out in column-major order.
    /// `miUINT16` and `miUTF16` are those units already. `miUTF8` and `miUTF32` must be decoded,
    /// and a character above U+FFFF then counts as two elements. `miUINT8` and `miINT8` are a byte
    /// for each element, in an encoding that the file does not name.
    /// [Other writers](crate::other_writers) count differently.
    #[br(pre_assert(flags.class == ArrayClass::Char))]
    Char {
        /// Bytes, 16-bit units, UTF-8, UTF-16 or UTF-32. No data at all stands for blanks.
        text: Element,
    },
    /// A child per cell follows.
    #[br(pre_assert(flags.class == ArrayClass::Cell))]
    Cell,
    /// A child per field follows, element after element.
    ///
    /// The elements are in column-major order, and the fields in the order of their names. Each
    /// name ends at its first NUL.
    #[br(pre_assert(flags.class == ArrayClass::Struct))]
    Struct {
        /// The fields.
        fields: FieldNames,
    },
    /// A struct with the name of an old-style class.
    #[br(pre_assert(flags.class == ArrayClass::Object))]
    Object {
        /// The class.
        #[doc(alias = "Class Name")]
        class_name: Name,
        /// The fields.
        fields: FieldNames,
    },
    /// Compressed columns. The last column start is the number of entries; lists may be longer.
    ///
    /// There is one more column start than there are columns. The entries of column j, from 0, are
    /// those from start j up to but not including start j + 1. Entry k has row index k and value k.
    /// The class of the values is `double`, or `logical` with that flag. For a logical matrix, take
    /// one byte for each value if the data is too short for the type in its tag.
    #[br(pre_assert(flags.class == ArrayClass::Sparse))]
    Sparse {
        /// The row of each entry, from 0.
        #[doc(alias = "ir")]
        rows: Element,
        /// The first entry of each column, then the number of entries.
        #[doc(alias = "jc")]
        column_starts: Element,
        /// The real parts. MATLAB tags logical values as double but stores one byte each.
        #[doc(alias = "pr")]
        real: Element,
        /// The imaginary parts.
        #[doc(alias = "pi")]
        #[br(if(flags.complex))]
        imaginary: Option<Element>,
    },
    /// One child follows, the struct that describes the handle, unless the array is empty.
    ///
    /// The struct is 1×1. Its fields `matlabroot`, `separator` and `sentinel` are texts about the
    /// installation that saved it. Its field `function_handle` is a 1×1 struct:
    ///
    /// | Field | Meaning |
    /// |---|---|
    /// | `function` | Text: the function's name, or the source of an anonymous one. The source may have a prefix such as `sf%0` before its `@`. |
    /// | `type` | Text, such as `simple` or `anonymous`. |
    /// | `file` | Text: the file that defines it, or empty. |
    /// | `workspace` | Only if it is anonymous: an object that holds the variables that it captured. |
    #[br(pre_assert(flags.class == ArrayClass::Function))]
    Function,
    /// One child follows, whose meaning belongs to the type system.
    ///
    /// The header has no dimensions. For `MCOS` the child is a [reference to objects](crate::mcos),
    /// or the struct of an enumeration. For `java` it is `uint8`, and for `handle` a cell array.
    /// This manual does not describe what is in those two.
    #[br(pre_assert(flags.class == ArrayClass::Opaque))]
    Opaque {
        /// `MCOS`, `java` or `handle`.
        type_system: Name,
        /// The class, with its namespace.
        class_name: Name,
    },
}

impl Contents {
    /// How many matrices follow, in an array of `element_count` elements.
    #[inline]
    pub fn child_count(&self, element_count: u64) -> u64 {
        match self {
            Self::Numeric { .. } | Self::Char { .. } | Self::Sparse { .. } => 0,
            Self::Cell => element_count,
            Self::Struct { fields } | Self::Object { fields, .. } => {
                element_count.saturating_mul(fields.count())
            }
            Self::Function => element_count.min(1),
            Self::Opaque { .. } => 1,
        }
    }

    /// Bytes that its elements take.
    pub fn stored_length(&self) -> i64 {
        let of = |tag: Tag| tag.element_length();
        match self {
            Self::Numeric { real, imaginary } => {
                of(real.tag) + imaginary.as_ref().map_or(0, |part| of(part.tag))
            }
            Self::Char { text } => of(text.tag),
            Self::Cell | Self::Function => 0,
            Self::Struct { fields } => fields.stored_length(),
            Self::Object { class_name, fields } => of(class_name.tag) + fields.stored_length(),
            Self::Sparse {
                rows,
                column_starts,
                real,
                imaginary,
            } => {
                let imaginary = imaginary.as_ref().map_or(0, |part| of(part.tag));
                of(rows.tag) + of(column_starts.tag) + of(real.tag) + imaginary
            }
            Self::Opaque {
                type_system,
                class_name,
            } => of(type_system.tag) + of(class_name.tag),
        }
    }

    /// Whether its first element passes for the row indices of a sparse matrix.
    pub fn starts_with_row_indices(&self, room: i64) -> bool {
        match self {
            Self::Numeric { real: first, .. } | Self::Sparse { rows: first, .. } => {
                holds_row_indices(first.tag, room)
            }
            _ => false,
        }
    }
}

/// What follows the name, allowing for writers that leave it out or give it the wrong class.
///
/// Status: partly documented, in *MAT-File Format*, "Level 5 MATLAB Array Data Element Formats".
/// The first two forms are observed only.
#[binrw]
#[brw(import(flags: ArrayFlags, may_be_absent: bool, room: i64))]
#[derive(Debug, Clone, PartialEq)]
pub enum Body {
    /// Nothing, if the stated length ends with the name. Characters are then blanks, and an array
    /// of numbers must be empty.
    #[br(pre_assert(may_be_absent && room == 0))]
    Absent,
    /// A logical sparse matrix with the class `uint8`, as Octave writes it.
    #[br(pre_assert(flags.may_hide_sparse()))]
    HiddenSparse {
        /// The parts of a sparse matrix.
        #[brw(args(flags.as_sparse()))]
        #[br(assert(contents.starts_with_row_indices(room), "the first element holds no row indices"))]
        contents: Contents,
    },
    /// The parts of the class that the flags state.
    Stated {
        /// The parts.
        #[brw(args(flags))]
        #[br(assert(!(flags.may_hide_sparse() && contents.starts_with_row_indices(room)), "the parts of a sparse matrix do not follow its row indices"))]
        contents: Contents,
    },
}

impl Body {
    /// How many matrices follow, in an array of `element_count` elements.
    pub fn child_count(&self, element_count: u64) -> u64 {
        match self {
            Self::Absent | Self::HiddenSparse { .. } => 0,
            Self::Stated { contents } => contents.child_count(element_count),
        }
    }

    /// Bytes that it takes.
    pub fn stored_length(&self) -> i64 {
        match self {
            Self::Absent => 0,
            Self::HiddenSparse { contents } | Self::Stated { contents } => contents.stored_length(),
        }
    }
}

/// A value in the spare room of a matrix, which the matrix's size does not account for. Skipping it
/// would lose data, so the matrix is damaged.
///
/// Status: observed only.
#[binrw]
#[br(import(spare: i64, may_hold_matrices: bool))]
#[derive(Debug, Clone, PartialEq)]
pub enum Surplus {
    /// A matrix that is blank or has more room than its tag takes, in an array that holds matrices
    /// or in an outermost one. Anywhere else it is the parent's next child.
    #[br(pre_assert(spare >= TAG_LENGTH && may_hold_matrices))]
    Child {
        /// Its tag.
        #[br(assert(tag.is_blank() || spare > TAG_LENGTH, "the matrix is the parent's next child"))]
        tag: MatrixTag,
    },
    /// An element that has data and fits the spare room, such as an imaginary part whose flag was
    /// lost.
    #[br(pre_assert(spare >= TAG_LENGTH))]
    Part {
        /// The element.
        #[br(assert(element.tag.length > 0 && element.tag.element_length() <= spare, "the bytes are no part of the array"))]
        element: Element,
    },
    /// There is none. This is the only form that a sound matrix has.
    Nothing,
}

impl Surplus {
    /// Whether there is no such value.
    pub fn is_nothing(&self) -> bool {
        matches!(self, Self::Nothing)
    }
}

/// Bytes at the end of a matrix that its stated length takes in, and that hold nothing.
///
/// Status: observed only.
#[binrw]
#[brw(import(length: u64))]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unused {
    /// All whole groups of 8 bytes in the room, unless they start with the tag of a matrix.
    #[br(pre_assert(length > 0))]
    Skipped {
        /// The first 8 bytes. The others are not looked at.
        #[br(assert(start[0] != DataType::Matrix as u32, "a matrix starts here"))]
        #[brw(pad_after = length.saturating_sub(8))]
        start: [u32; 2],
    },
    /// There are none, or the stated length is too long and the next matrix starts at once.
    Nothing,
}

/// An array of any class.
///
/// Status: partly documented, in *MAT-File Format*, "Level 5 MATLAB Array Data Element Formats".
/// The fields after the children are for wrong lengths, which are observed only.
#[binrw]
#[brw(import(length: u32, is_outermost: bool))]
#[derive(Debug, Clone, PartialEq)]
pub struct Array {
    /// The class, size and name.
    pub header: ArrayHeader,
    /// The parts of that class.
    #[brw(args(header.flags, header.may_lack_contents(), i64::from(length) - header.stored_length()))]
    pub body: Body,
    /// The nameless matrices inside. Each starts within the room, unless this array is outermost,
    /// and so has no neighbour whose values it could take.
    #[br(count = body.child_count(header.element_count()))]
    #[br(assert(is_outermost || start_inside(&children, i64::from(length) - header.stored_length() - body.stored_length()), "the array holds fewer values than its dimensions say"))]
    pub children: Vec<Matrix>,
    /// The room after the last child.
    #[br(calc = i64::from(length) - header.stored_length() - body.stored_length() - total_length(&children))]
    #[bw(ignore)]
    pub room: i64,
    /// Nothing: no value lies in the spare room.
    #[br(args(spare_room(room, total_drift(&children)), is_outermost || header.flags.class.is_container()))]
    #[br(assert(surplus.is_nothing(), "the array holds more values than its dimensions say"))]
    pub surplus: Surplus,
    /// What is skipped of the room. There is none in MATLAB's files.
    #[br(args(unused_length(room)))]
    #[bw(args(unused_length(*room)))]
    pub unused: Unused,
}

impl Array {
    /// The room that is left once all of it has been read.
    pub fn drift(&self) -> i64 {
        match self.unused {
            Unused::Skipped { .. } => self.room - unused_length(self.room) as i64,
            Unused::Nothing => self.room,
        }
    }
}

/// A matrix inside another: a cell, a field, or what a function handle or an opaque value holds.
///
/// Status: documented in *MAT-File Format*, "Level 5 MATLAB Array Data Element Formats".
#[doc(alias = "miMATRIX")]
#[binrw]
#[derive(Debug, Clone, PartialEq)]
pub struct Matrix {
    /// The length.
    pub tag: MatrixTag,
    /// The array. Absent if the length is 0, which stands for `[]`.
    #[br(if(!tag.is_blank()))]
    #[brw(args(tag.length, false))]
    pub array: Option<Array>,
}

impl Matrix {
    /// By how much its stated length is too long, or too short if negative.
    pub fn drift(&self) -> i64 {
        self.array.as_ref().map_or(0, |array| array.drift())
    }

    /// Bytes that it takes, with its tag.
    pub fn stored_length(&self) -> i64 {
        TAG_LENGTH + i64::from(self.tag.length) - self.drift()
    }
}

/// A matrix that is inside no other: a variable, or the struct of a subsystem.
///
/// Status: documented in *MAT-File Format*, "Level 5 MATLAB Array Data Element Formats".
#[binrw]
#[derive(Debug, Clone, PartialEq)]
pub struct OutermostMatrix {
    /// The length.
    pub tag: MatrixTag,
    /// The array. Absent if the length is 0. At the top level of a file, that is no variable, and
    /// is passed over.
    #[br(if(!tag.is_blank()))]
    #[brw(args(tag.length, true))]
    pub array: Option<Array>,
}

impl OutermostMatrix {
    /// Bytes that it takes, with its tag.
    pub fn stored_length(&self) -> i64 {
        let drift = self.array.as_ref().map_or(0, |array| array.drift());
        TAG_LENGTH + i64::from(self.tag.length) - drift
    }
}

/// Bytes that these matrices take.
pub fn total_length(matrices: &[Matrix]) -> i64 {
    matrices.iter().map(|matrix| matrix.stored_length()).sum()
}

/// The summed drift of these matrices.
pub fn total_drift(matrices: &[Matrix]) -> i64 {
    matrices.iter().map(|matrix| matrix.drift()).sum()
}

/// Whether there is room for each of these children where it starts. `room` is that of the first.
pub fn start_inside(children: &[Matrix], mut room: i64) -> bool {
    let mut drift = 0;
    children.iter().all(|child| {
        let is_inside = has_room_for_child(room, drift);
        room -= child.stored_length();
        drift += child.drift();
        is_inside
    })
}

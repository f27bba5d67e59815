//! # Level 4
//!
//! The oldest format: matrices back to back, with no file header and no padding. Read one
//! [`Matrix`] after another until the file ends. See the [worked examples](./examples/level4.md).
//!
//! ```text
//! type  rows  columns  imaginary flag  name length   five 32-bit integers
//! name                                               with its NUL
//! real part                                          rows × columns numbers
//! imaginary part                                     as many again, if the flag is 1
//! ```
//!
//! Each matrix has its own byte order: the one in which its header is valid. The type says how the
//! numbers are stored, and what they stand for:
//!
//! - A numeric matrix is of the class `double`, whatever type its numbers are stored in.
//! - A text matrix has a number for each character, which is its code.
//! - A sparse matrix with n entries is stored as a full table of n + 1 rows. The columns hold each
//!   entry's row, its column (both from 1) and its value. A complex one has a fourth column for the
//!   imaginary parts, and its imaginary flag is 0. The last row holds the size of the sparse
//!   matrix, then zeros.
//!
//! Status: partly documented, in *MAT-File Format*, "Level 4 MAT-File Format". The columns of a
//! sparse table come from real files.

use binrw::binrw;
use num_enum::TryFromPrimitive;

/// The longest name that is accepted, with its NUL. Level 4 has no signature, so this limit helps
/// to tell a header from other data.
pub const MAX_NAME_LENGTH: u32 = 4096;

/// The fewest bytes that a matrix can take: five integers and a name.
pub const MIN_MATRIX_LENGTH: u64 = 21;

/// The largest number of rows or columns.
pub const MAX_SIZE: u32 = i32::MAX as u32;

/// MATLAB stores whole numbers in a narrower type only in a matrix of more elements than this. It
/// takes the first that fits of `uint8`, `uint16`, `int16` and `int32`.
pub const NARROWING_THRESHOLD: usize = 10_000;

/// The column of a sparse table that holds row numbers, from 1. Its last entry is the row count.
pub const SPARSE_ROWS: usize = 0;

/// The column of a sparse table that holds column numbers, from 1, then the column count.
pub const SPARSE_COLUMNS: usize = 1;

/// The column of a sparse table that holds real parts, then a zero.
pub const SPARSE_REAL: usize = 2;

/// The column, in a complex sparse table only, that holds imaginary parts, then a zero.
pub const SPARSE_IMAGINARY: usize = 3;

/// Whether a file that starts with these bytes can be Level 4, whose type word has a zero byte.
pub fn may_start_file(start: &[u8]) -> bool {
    start.iter().take(4).any(|byte| *byte == 0)
}

/// How the machine that wrote a matrix stores numbers: the M digit.
///
/// Status: documented in *MAT-File Format*, "Level 4 MAT-File Format".
#[binrw]
#[brw(repr = u32)]
#[derive(Debug, Clone, Copy, PartialEq, Eq, TryFromPrimitive)]
#[repr(u32)]
pub enum NumberFormat {
    /// IEEE 754, little-endian.
    IeeeLittle = 0,
    /// IEEE 754, big-endian.
    IeeeBig = 1,
    /// VAX D for doubles and VAX F for singles. Integers are little-endian.
    VaxD = 2,
    /// VAX G for doubles and VAX F for singles. Integers are little-endian.
    VaxG = 3,
    /// Cray. Integers are big-endian.
    Cray = 4,
}

/// The type that numbers are stored in: the P digit. The class is `double` all the same.
///
/// Status: documented in *MAT-File Format*, "Level 4 MAT-File Format".
#[binrw]
#[brw(repr = u32)]
#[derive(Debug, Clone, Copy, PartialEq, Eq, TryFromPrimitive)]
#[repr(u32)]
pub enum Storage {
    /// A 64-bit float.
    Double = 0,
    /// A 32-bit float.
    Single = 1,
    /// A signed 32-bit integer.
    Int32 = 2,
    /// A signed 16-bit integer.
    Int16 = 3,
    /// An unsigned 16-bit integer.
    UInt16 = 4,
    /// An unsigned byte.
    UInt8 = 5,
}

impl Storage {
    /// Bytes in one number.
    pub fn width(self) -> u64 {
        match self {
            Self::Double => 8,
            Self::Single | Self::Int32 => 4,
            Self::Int16 | Self::UInt16 => 2,
            Self::UInt8 => 1,
        }
    }
}

/// What the numbers stand for: the T digit.
///
/// Status: documented in *MAT-File Format*, "Level 4 MAT-File Format".
#[binrw]
#[brw(repr = u32)]
#[derive(Debug, Clone, Copy, PartialEq, Eq, TryFromPrimitive)]
#[repr(u32)]
pub enum MatrixKind {
    /// A full matrix.
    Numeric = 0,
    /// Text, one number a character.
    Text = 1,
    /// A table with a row per stored entry, and a last row that holds the size.
    Sparse = 2,
}

/// The type of a matrix, as the four decimal digits M, O, P and T.
///
/// ```text
///   thousands       hundreds      tens        units
/// +---------------+-------------+-----------+--------+
/// | M             | O           | P         | T      |
/// | number_format | always 0    | storage   | kind   |
/// +---------------+-------------+-----------+--------+
/// ```
///
/// So 1051 is big-endian text, stored as bytes.
///
/// Status: documented in *MAT-File Format*, "Level 4 MAT-File Format".
#[doc(alias = "MOPT")]
#[binrw]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Mopt {
    /// The four digits.
    #[doc(alias = "type")]
    #[br(temp)]
    #[bw(calc = *number_format as u32 * 1000 + *storage as u32 * 10 + *kind as u32)]
    #[br(assert(word < 5000, "the type has four digits and is below 5000, not {word}"))]
    #[br(assert(word % 1000 < 100, "the O digit of the type is 0, but the type is {word}"))]
    word: u32,
    /// The thousands.
    #[br(try_calc = NumberFormat::try_from(word / 1000))]
    #[bw(ignore)]
    pub number_format: NumberFormat,
    /// The tens.
    #[br(try_calc = Storage::try_from(word / 10 % 10))]
    #[bw(ignore)]
    pub storage: Storage,
    /// The units.
    #[br(try_calc = MatrixKind::try_from(word % 10))]
    #[bw(ignore)]
    pub kind: MatrixKind,
}

/// The type and size of a matrix.
///
/// Status: documented in *MAT-File Format*, "Level 4 MAT-File Format".
#[binrw]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    /// The type.
    pub mopt: Mopt,
    /// The number of rows.
    #[doc(alias = "mrows")]
    #[br(assert(rows <= MAX_SIZE, "the row count is negative"))]
    pub rows: u32,
    /// The number of columns. A simulation that is still running has not yet corrected it.
    #[doc(alias = "ncols")]
    #[br(assert(columns <= MAX_SIZE, "the column count is negative"))]
    pub columns: u32,
    /// 1 if an imaginary part follows the real part.
    #[doc(alias = "imagf")]
    #[br(temp)]
    #[bw(calc = u32::from(*complex))]
    #[br(assert(imaginary_flag <= 1, "the imaginary flag is 0 or 1, not {imaginary_flag}"))]
    imaginary_flag: u32,
    /// Whether there is an imaginary part.
    #[br(calc = imaginary_flag == 1)]
    #[bw(ignore)]
    pub complex: bool,
}

impl Shape {
    /// Bytes in one column of one part.
    pub fn column_length(&self) -> u64 {
        u64::from(self.rows) * self.mopt.storage.width()
    }

    /// Where the entries in one column of a sparse table start and end, in bytes from the start of its
    /// part. The column's last number follows them, and is not an entry.
    #[doc(hidden)]
    pub fn sparse_entries(&self, column: usize) -> (u64, u64) {
        let start = column as u64 * self.column_length();
        (
            start,
            start + self.column_length() - self.mopt.storage.width(),
        )
    }

    /// Whether this can be the table of a sparse matrix: it has a row or more, and 3 or 4 columns.
    pub fn fits_sparse_table(&self) -> bool {
        let last_column = (self.columns as usize).wrapping_sub(1);
        self.rows > 0 && (SPARSE_REAL..=SPARSE_IMAGINARY).contains(&last_column)
    }

    /// Bytes in the real part, and in the imaginary part if there is one.
    pub fn part_length(&self) -> u64 {
        self.column_length().saturating_mul(u64::from(self.columns))
    }
}

/// What precedes the numbers of a matrix.
///
/// Status: documented in *MAT-File Format*, "Level 4 MAT-File Format".
#[binrw]
#[derive(Debug, Clone, PartialEq)]
pub struct Header {
    /// The type and size.
    pub shape: Shape,
    /// Bytes in the name, with its NUL.
    #[doc(alias = "namlen")]
    #[br(temp)]
    #[bw(try_calc = u32::try_from(name.len() + 1))]
    #[br(assert((1..=MAX_NAME_LENGTH).contains(&name_length), "a name cannot be {name_length} bytes long"))]
    name_length: u32,
    /// The name of the variable, but for its last byte. Some writers pad it with more NULs.
    #[br(count = name_length - 1)]
    pub name: Vec<u8>,
    /// A NUL, or the name's last letter if the writer left the NUL out.
    #[br(assert(last_byte == 0 || last_byte == b'_' || last_byte.is_ascii_alphanumeric(), "a name ends in a NUL"))]
    pub last_byte: u8,
}

/// A header, in the byte order in which it is valid. The numbers of an IEEE matrix have that order
/// too, whatever its M digit says.
///
/// Status: documented in *MAT-File Format*, "Level 4 MAT-File Format".
#[binrw]
#[derive(Debug, Clone, PartialEq)]
pub enum OrderedHeader {
    /// This is tried first. Only a type of 0 is valid in both orders.
    #[brw(little)]
    Little {
        /// The header.
        header: Header,
    },
    /// Any header that is not valid as little-endian.
    #[brw(big)]
    Big {
        /// The header.
        header: Header,
    },
}

impl OrderedHeader {
    /// The type and size.
    pub fn shape(&self) -> Shape {
        match self {
            Self::Little { header } | Self::Big { header } => header.shape,
        }
    }
}

/// The numbers of a matrix, column after column.
///
/// Status: documented in *MAT-File Format*, "Level 4 MAT-File Format".
#[binrw]
#[brw(import(shape: Shape))]
#[derive(Debug, Clone, PartialEq)]
pub struct Parts {
    /// The real part.
    #[br(count = shape.part_length())]
    pub real: Vec<u8>,
    /// The imaginary part.
    #[doc(alias = "imag")]
    #[br(if(shape.complex), count = shape.part_length())]
    pub imaginary: Option<Vec<u8>>,
}

/// One variable. The next starts at once, and zeros may follow the last.
///
/// A simulation that is still running, or was killed, leaves a last matrix with more or fewer
/// columns than its header says. That is damage, but the whole columns that are there are sound.
///
/// Status: documented in *MAT-File Format*, "Level 4 MAT-File Format".
#[binrw]
#[derive(Debug, Clone, PartialEq)]
pub struct Matrix {
    /// Its type, size and name.
    #[br(assert(header.shape().mopt.kind != MatrixKind::Sparse || header.shape().fits_sparse_table(), "the table of a sparse matrix has a row or more, and 3 or 4 columns"))]
    pub header: OrderedHeader,
    /// Its numbers.
    #[brw(args(header.shape()))]
    pub parts: Parts,
}

/// A VAX F single: 1 sign bit, 8 exponent bits and 23 fraction bits, with a hidden bit.
///
/// Join the words into one number, the first at the left:
///
/// ```text
///  31  30          23 22                             0
/// +---+--------------+--------------------------------+
/// | s |      e       |               f                |
/// +---+--------------+--------------------------------+
/// ```
///
/// The value is (1 + f / 2^23) × 2^(e − 129), negated if s is 1. If e is 0 the value is 0, or with
/// s set it is no number at all. So −1 is the bytes `80 c0 00 00`.
///
/// Status: partly documented. *MAT-File Format* names the machine, but does not give its numbers'
/// bits. No real file with them has been found.
#[binrw]
#[brw(little)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct VaxF {
    /// The most significant word first.
    pub words: [u16; 2],
}

/// A VAX D double: 1 sign bit, 8 exponent bits and 55 fraction bits, with a hidden bit.
///
/// Join the words into one number, the first at the left:
///
/// ```text
///  63  62          55 54                             0
/// +---+--------------+--------------------------------+
/// | s |      e       |               f                |
/// +---+--------------+--------------------------------+
/// ```
///
/// The value is (1 + f / 2^55) × 2^(e − 129), negated if s is 1. If e is 0 the value is 0, or with
/// s set it is no number at all. So −1 is the bytes `80 c0 00 00 00 00 00 00`.
///
/// Status: partly documented. *MAT-File Format* names the machine, but does not give its numbers'
/// bits. No real file with them has been found.
#[binrw]
#[brw(little)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct VaxD {
    /// The most significant word first.
    pub words: [u16; 4],
}

/// A VAX G double: 1 sign bit, 11 exponent bits and 52 fraction bits, with a hidden bit.
///
/// Join the words into one number, the first at the left:
///
/// ```text
///  63  62          52 51                             0
/// +---+--------------+--------------------------------+
/// | s |      e       |               f                |
/// +---+--------------+--------------------------------+
/// ```
///
/// The value is (1 + f / 2^52) × 2^(e − 1025), negated if s is 1. If e is 0 the value is 0, or with
/// s set it is no number at all. So −1 is the bytes `10 c0 00 00 00 00 00 00`.
///
/// Status: partly documented. *MAT-File Format* names the machine, but does not give its numbers'
/// bits. No real file with them has been found.
#[binrw]
#[brw(little)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct VaxG {
    /// The most significant word first.
    pub words: [u16; 4],
}

/// A Cray double: 1 sign bit, 15 exponent bits and 48 fraction bits, with no hidden bit.
///
/// For an exponent field e, the value is the significand × 2^(e − 16384 − 48), negated if the sign
/// is set. So −1 is the bytes `c0 01 80 00 00 00 00 00`.
///
/// Status: partly documented. *MAT-File Format* names the machine, but does not give its numbers'
/// bits. No real file with them has been found.
#[binrw]
#[brw(big)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cray {
    /// All 64 bits.
    pub bits: u64,
}

/// A number as ±`significand` × 2^`exponent`.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Unpacked {
    /// The sign.
    pub negative: bool,
    /// The fraction as a whole number, with any hidden bit.
    pub significand: u64,
    /// The power of two.
    pub exponent: i32,
}

/// Takes a VAX number apart. A zero exponent is zero or, with the sign set, no number at all.
#[doc(hidden)]
fn unpack_vax(words: &[u16], exponent_bits: u32) -> Option<Unpacked> {
    let bits = words
        .iter()
        .fold(0, |bits, word| bits << 16 | u64::from(*word));
    let fraction_bits = words.len() as u32 * 16 - 1 - exponent_bits;
    let negative = bits >> (fraction_bits + exponent_bits) != 0;
    let biased = (bits >> fraction_bits) as i32 & ((1 << exponent_bits) - 1);
    let hidden_bit = 1 << fraction_bits;
    let significand = match (biased, negative) {
        (0, true) => return None,
        (0, false) => 0,
        _ => hidden_bit | bits & (hidden_bit - 1),
    };
    Some(Unpacked {
        negative,
        significand,
        exponent: biased - (1 << (exponent_bits - 1)) - fraction_bits as i32 - 1,
    })
}

impl VaxF {
    /// The value, or `None` for the reserved operand.
    #[doc(hidden)]
    pub fn unpack(self) -> Option<Unpacked> {
        unpack_vax(&self.words, 8)
    }
}

impl VaxD {
    /// The value, or `None` for the reserved operand.
    #[doc(hidden)]
    pub fn unpack(self) -> Option<Unpacked> {
        unpack_vax(&self.words, 8)
    }
}

impl VaxG {
    /// The value, or `None` for the reserved operand.
    #[doc(hidden)]
    pub fn unpack(self) -> Option<Unpacked> {
        unpack_vax(&self.words, 11)
    }
}

impl Cray {
    /// The value.
    #[doc(hidden)]
    pub fn unpack(self) -> Unpacked {
        Unpacked {
            negative: self.bits >> 63 != 0,
            significand: self.bits & ((1 << 48) - 1),
            exponent: (self.bits >> 48 & 0x7FFF) as i32 - 16384 - 48,
        }
    }
}

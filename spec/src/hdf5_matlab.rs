//! # Version 7.3
//!
//! How MATLAB's values are laid out as HDF5 groups, datasets and attributes. With an HDF5 library,
//! this chapter is all that a reader needs. See the [worked examples](./examples/version_7_3.md).
//!
//! The file starts with the [`crate::level5::FileHeader`], in a user block of 512 bytes that HDF5
//! skips. Each member of the root group is a variable, unless its name starts with `#`.
//!
//! ```text
//! /
//! ├── x, y, …        a dataset or a group for each variable
//! ├── #refs#         all that references point to, under names that mean nothing
//! ├── #subsystem#    if there are objects
//! │   └── MCOS       the subsystem's cells, as a dataset of references
//! └── #sigstream#    if Simulink streamed signals into the file
//! ```
//!
//! HDF5 lists the slowest dimension first, so the size of a dataset is the reverse of MATLAB's: a
//! 2×3 matrix is a dataset of 3 by 2. The elements are then in column-major order as they lie, and
//! need no transposing.
//!
//! Each value has the attribute `MATLAB_class`. Take the first row that fits:
//!
//! | It has | It is | Stored as |
//! |---|---|---|
//! | `MATLAB_empty` | an array with no elements, or a struct with no fields | a `uint64` dataset that holds the size, in MATLAB's order. The other attributes still give its class and fields. The class `canonical empty` is `[]` |
//! | `MATLAB_sparse` | a sparse matrix with that many rows | a group with the datasets `jc`, `ir` and `data`, which mean what they do [in Level 5](crate::level5_matrix::Contents). The number of columns is one less than the length of `jc`. If there are no entries, `ir` and `data` are absent or empty |
//! | `MATLAB_object_decode` of 1 | a function handle | the struct that describes it |
//! | `MATLAB_object_decode` of 2 | an old-style object of that class | a struct |
//! | `MATLAB_object_decode` of 3 | [objects](crate::mcos) of that class | a `uint32` dataset that is the reference, or the struct of an enumeration. `uint8` data is a Java object instead, and a cell array a `handle` object |
//! | the class `cell` | a cell array | a dataset of object references, one for each cell |
//! | the class `struct` | a struct array | a group with a member for each field, as below |
//! | the class `char` | characters | a `uint16` dataset of UTF-16 units. If `MATLAB_int_decode` is 4, it is `uint32` code points |
//! | the class `logical` | truth values | a `uint8` dataset |
//! | a numeric class | numbers | a dataset of that type. If they are complex, it is a compound of `real` and `imag` |
//!
//! In a 1×1 struct, each member is the field's value, with a `MATLAB_class` of its own. In a struct
//! of any other size, each member is a dataset of references with no `MATLAB_class`. It has the
//! size of the array, and refers to that field's value in each element. `MATLAB_fields` gives the
//! order of the fields. It is a list of variable-length sequences of one-byte strings, one sequence
//! for each name.
//!
//! If the names are very long, `MATLAB_fields` is a reference to a dataset that holds that list. A
//! variable with the attribute `MATLAB_global` is global.
//!
//! `#subsystem#/MCOS` has the class `FileWrapper__`. Read it as a cell array, and it is the
//! [subsystem's](crate::subsystem) column of cells. A reference inside those cells is a plain
//! `uint32` dataset, as in Level 5.
//!
//! ## What MATLAB writes
//!
//! A reader needs none of these rules. They make a new file the same as one of MATLAB's.
//!
//! - The names in the root group's heap are in the order in which the variables were saved, and
//!   objects are numbered in that order. The addresses of the variables need not be.
//! - `#refs#` is there as soon as a cell or a struct has a value. Its first member, `a`, is a
//!   `canonical empty`. The others are named in the order of writing: a value before those inside
//!   it, and a struct array one field after another.
//! - A cell or field that was never assigned is a `canonical empty`. References to one all lead to
//!   `#refs#/a`, and a 1×1 struct has its own as a member. A `[]` that was assigned is an empty
//!   `double`, and is not shared. Level 5 tells the two apart by a matrix of length 0.
//! - `MATLAB_fields` is left out if a struct with values has only one field.
//! - An empty array has no `MATLAB_int_decode`. The exception is the name of a time series in which
//!   Simulink's To File block saves an unnamed signal: it has that attribute, and its size is
//!   `uint16`. No rule tells it from `''`, so this library remembers it in the value.
//! - The text [`OWN_FILE_NAME`] has the attribute `MATLAB_active`.
//! - A sparse matrix has no spare entries, and no `ir` or `data` if it is all zeros. This library
//!   writes both, empty, for one that is complex, since only the type of `data` tells that.
//!
//! In files from 2014 on, most values also have the attribute `H5PATH`:
//!
//! | A value that is | Has the path | Such as |
//! |---|---|---|
//! | a member of `#refs#` | its own | `/#refs#/b` |
//! | a field of a 1×1 struct that is a variable | the variable's | `/s` for `s/x` |
//! | a field of any other 1×1 struct | that struct's `H5PATH` and then its name, with no `/` between | `/sx` for `s/x/y`, and `/#refs#/bb` for `#refs#/b/x` |
//!
//! Variables, members of `#subsystem#`, a `canonical empty`, and datasets with no `MATLAB_class`
//! have none.
//!
//! Status: observed only, in files that MATLAB and other programs wrote. MathWorks says only that
//! the format is based on HDF5.

/// The attribute with the name of the class: a text exactly as long as the name.
pub const CLASS: &str = "MATLAB_class";

/// The `uint8` attribute of a dataset that holds only a size, in MATLAB's order: an empty array, or
/// a struct with no fields.
pub const EMPTY: &str = "MATLAB_empty";

/// The `uint8` attribute of a global variable.
pub const GLOBAL: &str = "MATLAB_global";

/// The `uint8` attribute of the text [`OWN_FILE_NAME`].
pub const ACTIVE: &str = "MATLAB_active";

/// What a streamed dataset has in place of the name of the file that holds it and its samples: the
/// word `filename` between U+FFEF U+FEFF and the reverse of those.
pub const OWN_FILE_NAME: &str = "\u{FFEF}\u{FEFF}filename\u{FEFF}\u{FFEF}";

/// The `int32` attribute that says what integers stand for.
pub const INT_DECODE: &str = "MATLAB_int_decode";

/// The integers are truth values.
pub const DECODE_LOGICAL: u64 = 1;

/// The integers are UTF-16 units.
pub const DECODE_UTF16: u64 = 2;

/// The `int32` attribute that says what kind of object this is. Objects in the subsystem have none.
pub const OBJECT_DECODE: &str = "MATLAB_object_decode";

/// The struct describes a function handle.
pub const DECODE_FUNCTION: u64 = 1;

/// The struct is an object of an old-style class.
pub const DECODE_OLD_OBJECT: u64 = 2;

/// The value is the payload of an opaque object.
pub const DECODE_OPAQUE: u64 = 3;

/// The `uint64` attribute with the number of rows of a sparse matrix, which is a group.
pub const SPARSE: &str = "MATLAB_sparse";

/// The member of a sparse matrix with its column starts.
pub const COLUMN_STARTS: &str = "jc";

/// The member of a sparse matrix with its row indices.
pub const ROW_INDICES: &str = "ir";

/// The member of a sparse matrix with its values.
pub const VALUES: &str = "data";

/// The attribute with the fields in order. Without it they are in the order of their names.
pub const FIELDS: &str = "MATLAB_fields";

/// If the field names total this many characters or more, they are stored in a dataset, and the
/// attribute is a reference to it.
pub const LONG_FIELD_NAMES: usize = 4096;

/// The class of the `[]` in a cell or field that was never assigned.
pub const CANONICAL_EMPTY: &str = "canonical empty";

/// The names that writers give the parts of a complex number. MATLAB's are the first.
pub const COMPLEX_PARTS: [[&str; 2]; 3] = [["real", "imag"], ["r", "i"], ["re", "im"]];

/// Members of the root group whose names start with this are not variables.
pub const RESERVED_PREFIX: char = '#';

/// The names of the attributes on this page start with one of these. Others are ignored.
#[doc(hidden)]
pub const ATTRIBUTE_PREFIXES: [&str; 2] = ["MATLAB_", "mat_runtime_"];

/// The attribute in which MATLAB repeats where a value is: a text exactly as long as the path. A
/// reader does not need it.
pub const PATH: &str = "H5PATH";

/// The path of a member of [`REFERENCES`] is this, and then its name.
pub const REFERENCES_PATH: &str = "/#refs#/";

/// This library leaves out a path of more bytes than this, which every field would repeat.
pub const LONGEST_PATH: usize = 4096;

/// The group that holds what references point to.
pub const REFERENCES: &str = "#refs#";

/// The group with a member for each type system.
pub const SUBSYSTEM: &str = "#subsystem#";

/// The type system of a payload of `uint32` or a struct, and its member in the subsystem.
pub const MCOS: &str = "MCOS";

/// The class of that member.
pub const FILE_WRAPPER: &str = "FileWrapper__";

/// The type system of a payload of bytes.
pub const JAVA: &str = "java";

/// The type system of a payload of cells.
pub const HANDLE: &str = "handle";

/// Written by this library, not by MATLAB: the attribute that names an opaque object's type system
/// where the payload's type does not imply it. The payload is then wrapped in a 1×1 cell.
pub const TYPE_SYSTEM: &str = "mat_runtime_type_system";

/// Written by this library, not by MATLAB: the attribute that marks an empty array as complex,
/// since its dataset holds only a size.
pub const COMPLEX: &str = "mat_runtime_complex";

/// The name of a member of [`REFERENCES`], counted from 0: `a` to `Z`, `1` to `9`, `0`, then `ab`, `bb` and so on.
pub fn reference_name(index: usize) -> impl Iterator<Item = u8> {
    let digits = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ1234567890";
    let higher = |rest: &usize| Some(rest / digits.len()).filter(|rest| *rest > 0);
    std::iter::successors(Some(index), higher).map(|rest| digits[rest % digits.len()])
}

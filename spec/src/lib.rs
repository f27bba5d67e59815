//! # The MAT-file format
//!
//! This manual describes the files that MATLAB's `save` writes, in enough detail to read and write
//! them in any language. It covers what MathWorks documents, and also what it does not: version
//! 7.3, and objects such as `string`, `datetime` and `table`. The
//! [worked examples](./examples/README.md) show the bytes of each kind of value.
//!
//! It is generated from the same description, the crate `spec`, as the readers and writers of
//! mat-runtime. It is not MathWorks' work, and MATLAB has not been run to check it.
//!
//! # Telling the versions apart
//!
//! The name of a file says nothing: figures (`.fig`) and EEGLAB's `.set` files are MAT-files too.
//! Look at the bytes, and take the first row that fits.
//!
//! | Bytes, in hex | Kind of file | Made by | Start at |
//! |---|---|---|---|
//! | `00 01 49 4d 00 00 00 00` at 0 | a little-endian byte stream | `getByteStreamFromArray`, Simulink's `.mxarray` | [`level5::StreamHeader`] |
//! | `01 00 4d 49 00 00 00 00` at 0 | a big-endian byte stream | the same | [`level5::StreamHeader`] |
//! | a zero among the first four | Level 4 | `save -v4`, simulators, instruments | [`level4`] |
//! | `00 01 49 4d` at 124 | little-endian Level 5 | `save -v6`, and `save -v7`, the default | [`level5`] |
//! | `01 00 4d 49` at 124 | big-endian Level 5 | the same | [`level5`] |
//! | `00 02 49 4d` or `02 00 4d 49` at 124 | version 7.3, which is HDF5 | `save -v7.3` | [`hdf5_matlab`] |
//!
//! Level 4 has no signature, so check that its first header keeps every rule. Anything else is no
//! MAT-file, though some [other formats](other_writers) are often named `.mat`.
//!
//! # What a file holds
//!
//! A file is a list of variables, and each is a name and an array. An array has a *class*, such as
//! `double` or `cell`, and a size of two dimensions or more: a lone number is 1×1. Its elements are
//! in column-major order, so the first index changes fastest. Element (i, j, k) of an M×N×P array,
//! with each index from 0, is number i + M × (j + N × k).
//!
//! | Class | An element is | Level 4 | Level 5 and 7.3 |
//! |---|---|---|---|
//! | `double` | a real or complex number | yes | yes |
//! | `single`, `int8` to `uint64` | a real or complex number | no | yes |
//! | `logical` | 0 or 1 | no | yes |
//! | `char` | a UTF-16 unit, so a text is a 1×N array | yes | yes |
//! | sparse | a `double` or `logical`, stored only if it is not 0 | `double` only | yes |
//! | `cell` | any array | no | yes |
//! | `struct` | an array for each named field | no | yes |
//! | an old-style object | as in a struct; the array also has a class name | no | yes |
//! | `function_handle` | a struct that describes a function | no | yes |
//! | any other, such as `string` or `table` | an object with named properties | no | in [the subsystem](subsystem) |
//!
//! # What to read
//!
//! | To | Read |
//! |---|---|
//! | read numbers, text, cells and structs from most files | [`level5`], [`level5_header`] and [`level5_matrix`] |
//! | read `string`, `datetime`, `table` or any other object | those, then [`subsystem`], [`mcos`] and the chapter of the class |
//! | read version 7.3 with an HDF5 library | [`hdf5_matlab`] |
//! | read version 7.3 without one | that, then [`hdf5`] and [`hdf5_object`] |
//! | read files that MATLAB did not write | [`other_writers`] |
//! | write files | [`portable_writing`] |
//!
//! # How far to trust it
//!
//! Each structure has one of these statuses.
//!
//! | Status | Meaning |
//! |---|---|
//! | documented | A published specification describes it, and the status names the section. *MAT-File Format* is MathWorks' document, cited by the section titles of its Version 7 edition. |
//! | partly documented | The status says which part is. |
//! | observed only | It was worked out from real files, here or by other projects. A later release of MATLAB may change it. |
//! | our own | Only mat-runtime writes it. |
//!
//! Limits that are said to be "accepted" are those of mat-runtime, and not of the format.

// These lines give the order of the manual's chapters. The gaps keep rustfmt from sorting them.
pub mod level4;
pub mod level5;
pub mod level5_header;
pub mod level5_matrix;
pub mod subsystem;

pub mod mcos;

pub mod classes;
pub mod packed_string;

pub mod classes_tables;
pub mod classes_timeseries;

pub mod classes_simulink;
pub mod classes_toolboxes;
pub mod other_writers;
pub mod portable_writing;
pub mod pyfmi;
pub mod unfinished_append;

pub mod hdf5_matlab;
pub mod signal_stream;

pub mod hdf5;
pub mod hdf5_object;
pub mod hdf5_variants;

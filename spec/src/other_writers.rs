//! # What other writers do
//!
//! Many programs write MAT-files, and most stray from the format somewhere. This chapter lists what
//! real files do, and how to read each case without losing data. The programs that are named need
//! not be the only ones.
//!
//! # Level 5 lengths and framing
//!
//! | In the file | Known from | Read it as |
//! |---|---|---|
//! | a matrix's length is a little more or less than its parts take | | the parts, in order: see [wrong lengths](crate::level5_matrix) |
//! | a length of 2^31 or more | Octave | an unsigned number |
//! | padding after a top-level element that its length does not count | | the *possible ends* in [`crate::level5`] |
//! | a zlib stream with no end marker | | complete, if the whole matrix is there |
//! | a zlib checksum that leaves out the matrix's tag | Math.NET | sound, if it matches without those 8 bytes |
//! | zeros after the last variable | | the end of the file |
//! | an unfinished variable after the last | any that was interrupted | damage that leaves the earlier variables whole |
//! | objects, but no subsystem offset in the header | | the last element is the [subsystem](crate::subsystem) |
//!
//! # Level 5 names, sizes and flags
//!
//! | In the file | Known from | Read it as |
//! |---|---|---|
//! | dimensions tagged `miUINT32`, or names tagged `miUTF8` | | the same as `miINT32` and `miINT8` |
//! | only one dimension, N | libmatio, mat-io | N×1 |
//! | the same variable twice | Octave's `save -append` | the last one |
//! | an empty or invalid variable name, or a repeated field name | | as it is |
//! | field names wider than they need be, or so short that they make a small element | | the width that is stated |
//! | an unknown flag | | nothing |
//!
//! # Level 5 characters
//!
//! MATLAB's dimensions count UTF-16 units. To tell the other cases from that, compare the number of
//! elements with the length of the data.
//!
//! | In the file | Known from | Read it as |
//! |---|---|---|
//! | dimensions that count code points | SciPy | a code point for each element |
//! | `miUTF8` with dimensions that count bytes | Octave | a matrix of bytes: split it into rows, decode each, and pad them with blanks |
//! | `miUINT16` with only one byte for each element | Octave 6 on Windows | `miUTF8` |
//! | `miUTF8` that is not valid UTF-8 | mat4py, Octave 7 | Latin-1, unless the encoding is known |
//! | dimensions, but no data | | blanks |
//!
//! # Level 5 sparse matrices
//!
//! | In the file | Known from | Read it as |
//! |---|---|---|
//! | more row indices or values than entries | MATLAB too | only as many as the last column start says |
//! | no entries, and lists with one item or none | MATLAB too | all zeros |
//! | logical values of one byte each, tagged `miDOUBLE` | MATLAB | bytes |
//! | values of an integer type | | `double` |
//! | a logical matrix with the class `mxUINT8_CLASS` | Octave | sparse, if its first element holds 32-bit integers: see [`crate::level5_matrix::Body`] |
//!
//! # Level 4
//!
//! | In the file | Known from | Read it as |
//! |---|---|---|
//! | a name padded with more NULs, or with none | | the text before the first NUL, or all of it |
//! | text stored as bytes, padded with NULs or blanks | Dymola, OpenModelica | text, in UTF-8 if it is valid as that |
//! | records of two kinds after the last header | PyFMI | [two matrices](crate::pyfmi) |
//! | a last matrix with more or fewer columns than its header says | a simulation that is running or was killed | the whole columns that are there |
//! | an M digit that disagrees with the header's byte order | | the header's byte order |
//!
//! # Version 7.3
//!
//! hdf5storage, libmatio, mat-io and programs that use h5py leave the HDF5 to its library, so they
//! use [more of it](crate::hdf5_variants) than MATLAB does.
//!
//! | In the file | Read it as |
//! |---|---|
//! | a `MATLAB_class` padded with NULs | the text before them |
//! | no `MATLAB_class` | the class that the HDF5 type implies |
//! | the parts of a complex number named `r` and `i`, or `re` and `im` | `real` and `imag` |
//! | no `MATLAB_fields` | the fields in the order of their names |
//! | attributes of other programs | nothing |
//! | big-endian numbers, and the shuffle and Fletcher-32 filters | the HDF5 specification says |
//! | a user block longer than 512 bytes | look for the superblock at 1024, 2048 and so on |
//!
//! # Files that are only named `.mat`
//!
//! | It starts with | It is |
//! |---|---|
//! | `# Created by Octave` | Octave's text format |
//! | `Octave-1-` | Octave's binary format |
//! | rows of numbers as text | the output of `save -ascii` |
//! | the bytes `89 48 44 46` | HDF5 with no MAT header, as from Octave's `save -hdf5` |
//! | the bytes `1f 8b` | a file compressed with gzip |
//! | `version https://git-lfs` | a Git LFS pointer |
//! | `%YAML` | a Unity material, or other YAML |
//! | `<` | a web page, from a download that failed |
//!
//! Status: observed only, in public files and in other projects' bug reports.

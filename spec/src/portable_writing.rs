//! # Writing as MATLAB does
//!
//! The safe course for a writer is to write what MATLAB writes. These rules come from its files,
//! and from what users of other libraries report when it refuses theirs. This project has not
//! tested them in MATLAB.
//!
//! # Level 5
//!
//! - Start the header's text with `MATLAB 5.0 MAT-file`, and pad it with blanks. Write a subsystem
//!   offset of 0 if there is no subsystem.
//! - Put data of 1 to 4 bytes in a small element, names included. Empty data takes a normal tag.
//! - Tag the flags `miUINT32`, the dimensions `miINT32` and names `miINT8`. Give two dimensions or
//!   more.
//! - Make each matrix's length exact. It counts the padding of all its parts.
//! - Put each variable in a zlib stream of its own, with no padding after it. Write nothing after
//!   the last element.
//! - Keep each variable to at most [`crate::level5::MAX_VARIABLE_LENGTH`] bytes. A larger one needs
//!   version 7.3.
//! - A variable's name is a letter, then letters, digits and underscores. Fields with other names,
//!   such as `T [K]`, are reported to load.
//! - A name has at most [`crate::level5::MAX_PORTABLE_IDENTIFIER_LENGTH`] characters, or
//!   [`crate::level5::MAX_IDENTIFIER_LENGTH`] from R2025a on.
//! - End every field name with a NUL, so the width is at least one more than the longest name.
//! - Count UTF-16 units in the dimensions of characters. Write ASCII as `miUTF8`, and any other
//!   text as `miUTF16`.
//! - In a sparse matrix, make `nzmax` at least 1, even if there are no entries. Sort the rows
//!   within each column. Write values as `miDOUBLE`, or logical ones as `miUINT8`.
//! - Keep the fields of an old-style object in their order.
//!
//! # MATLAB's choices in Level 5
//!
//! The format leaves these open. With them, and with the
//! [order of numbering](crate::mcos) for objects, a version 7 file inflates to the bytes that MATLAB
//! gives the same values.
//!
//! | Value | How MATLAB stores it |
//! |---|---|
//! | `double`, all whole numbers | Each part in the first type that holds it: `miUINT8`, `miUINT16`, `miINT16`, `miINT32`. A part that has −0 stays `miDOUBLE`. |
//! | an empty `double` | As `miUINT8`, by the same rule. |
//! | `double` in a subsystem or a sparse matrix | Always as `miDOUBLE`. |
//! | any other class of numbers | In its own type. |
//! | a cell or field that was never assigned | As a matrix of length 0. One that was assigned `[]` is a whole matrix. |
//! | field names | One byte wider than the longest, but one name has a width of at least 5, and two have at least 3. So they never make a small element. With no fields, the width is 1. |
//! | empty text | As `miUTF8`. |
//! | sparse | With the flag 0x1000. `nzmax` is the number of entries or 1, and the lists have only the entries. |
//! | sparse, in files from before 2019 | There may be `nzmax` row indices, of which the spare ones are 0. Up to 2015, logical values are tagged `miDOUBLE`. |
//!
//! mat-runtime keeps the earlier forms of a sparse matrix that it read, and gives them to no other.
//! With `-v6`, MATLAB stores text as `miUINT16`; mat-runtime stores it as in version 7.
//!
//! # Objects
//!
//! - Write the subsystem last, and put its offset in the header. End it with the empty inner
//!   subsystem.
//! - Give each property of a built-in class the exact class and size that its chapter states.
//! - Give each cell after the values an element for every class, and one for class 0.
//! - Rank the objects so that each comes after those that it holds.
//! - Do not store a `uint32` column that starts with 0xDD000000 in a property, unless it is a
//!   reference. MATLAB takes it for one, and can crash.
//! - MATLAB needs the definition of a class on its path to load an object of it.
//!
//! # Version 7.3
//!
//! - Put the 128-byte header in an HDF5 user block of 512 bytes, with the version 0x0200.
//! - Write only what HDF5 1.8 reads: a superblock of version 2 at most, and version 3 of the layout
//!   message. MATLAB is reported to refuse superblock 3.
//! - Make `MATLAB_class` a fixed-length string exactly as long as the name, declared as
//!   NUL-terminated. libmatio needs that too.
//! - Give an empty array `MATLAB_empty`, and store its size in place of its elements.
//!
//! Status: observed only.

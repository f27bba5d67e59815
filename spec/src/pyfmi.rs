//! # PyFMI's results with diagnostics
//!
//! When PyFMI logs its solver's diagnostics, it writes a Modelica result that is
//! [Level 4](crate::level4) only up to its last header. The last three headers follow one another
//! with no numbers between them:
//!
//! | Name | Rows | Columns |
//! |---|---|---|
//! | `data_3` | the number of records of diagnostics | 0 |
//! | `data_4` | the numbers in each of those | 0 |
//! | `data_2` | the numbers in each record of the model | the number of those records |
//!
//! The rest of the file is records of both kinds, mixed. Each is a [`RecordMark`] and then its
//! numbers, which are doubles with the time first. Read the model's records as the columns of
//! `data_2`, and the others as the columns of `data_3`.
//!
//! In `dataInfo`, PyFMI numbers the diagnostics from 1 without counting the time. A run that was
//! killed may have more records than its headers say, and may end inside one.
//!
//! Status: observed only, in PyFMI's source code.

use binrw::binrw;

/// The names of the last three headers.
pub const LAST_NAMES: [&str; 3] = ["data_3", "data_4", "data_2"];

/// The number of the matrix that holds diagnostics, as `dataInfo` gives it.
pub const DIAGNOSTICS_MATRIX: i64 = 3;

/// What a record starts with, in the byte order of the headers.
///
/// Status: observed only, in PyFMI's source code.
#[binrw]
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RecordMark {
    /// 1 for the model, and 2 for diagnostics.
    #[br(assert(kind == 1.0 || kind == 2.0, "a record starts with 1 or 2, not {kind}"))]
    pub kind: f64,
}

impl RecordMark {
    /// Whether diagnostics follow.
    pub fn is_diagnostics(&self) -> bool {
        self.kind == 2.0
    }
}

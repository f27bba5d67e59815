//! Whole files of any version: opening, checking, salvaging, converting and safely replacing them.

mod convert;
pub(crate) mod read;
pub(crate) mod write;

pub use convert::{Conversion, Converted};
pub use read::{ColumnBlocks, MatFile, ReadOptions, Report, SliceCache, VariableKey};
pub use write::{Editor, UnfinishedFiles, Writer};

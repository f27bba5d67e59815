//! Reading, whatever the version.

mod blocks;
mod changing;
mod check;
mod check_views;
pub(crate) mod detect;
mod mat_file;
mod options;
mod paths;
pub(crate) mod records;
mod slice_cache;
pub(crate) mod streamed_datasets;
mod warnings;

pub use blocks::ColumnBlocks;
pub use check::Report;
pub use mat_file::{MatFile, VariableKey};
pub use options::ReadOptions;
pub use slice_cache::SliceCache;

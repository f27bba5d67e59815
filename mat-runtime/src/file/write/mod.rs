//! Writing, whatever the version.

#[cfg(unix)]
mod access;
mod append;
mod blocks;
pub(crate) mod closing;
mod in_place;
mod keep;
pub(crate) mod pending;
mod validate;
mod writer;

pub(crate) use pending::PendingFile;
pub use pending::UnfinishedFiles;
pub use writer::Writer;

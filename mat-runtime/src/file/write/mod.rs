//! Writing, whatever the version.

mod access;
mod append;
mod blocks;
pub(crate) mod closing;
mod editor;
mod in_place;
mod keep;
mod original;
pub(crate) mod pending;
mod same_objects;
mod validate;
mod writer;

pub use editor::Editor;
pub(crate) use pending::PendingFile;
pub use pending::UnfinishedFiles;
pub use writer::Writer;

//! Writing, whatever the version.

#[cfg(unix)]
mod access;
mod blocks;
pub(crate) mod closing;
mod encoder;
mod options;
pub(crate) mod pending;
mod stored;
mod validate;
mod writer;

pub(crate) use encoder::{Encoder, Label, Output};
pub use options::{ByteOrder, Format, WriteOptions};
pub(crate) use pending::PendingFile;
pub(crate) use stored::{Origin, SharedSource, Stored};
pub use writer::Writer;

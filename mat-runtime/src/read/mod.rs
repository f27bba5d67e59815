//! Reading, whatever the version.

mod backend;
mod blocks;
mod check;
mod check_views;
mod context;
pub(crate) mod detect;
mod file;
pub(crate) mod framing;
mod info;
mod options;
mod storage;
mod stream;
mod streamed;
pub(crate) mod text;
mod warnings;

pub(crate) use backend::{Backend, Directory};
pub use blocks::ColumnBlocks;
pub(crate) use context::{Budget, Context, Mode};
pub use file::MatFile;
pub use info::{Report, VariableInfo, Version};
pub use options::ReadOptions;
pub(crate) use storage::Storage;
pub(crate) use stream::Stream;
pub(crate) use streamed::{Encoding, StreamedArray, as_damage};

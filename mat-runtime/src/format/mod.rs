//! The versions of the format, and what they have in common.
//!
//! A version reads by implementing [`Backend`], and writes by implementing [`Encoder`].

mod backend;
mod cache;
mod carried;
mod choice;
mod context;
mod encoder;
mod info;
pub(crate) mod level4;
pub(crate) mod level5;
pub(crate) mod mcos;
mod outgoing_numbers;
pub(crate) mod shifted_data;
mod signal_stream;
mod stream;
mod streamed;
pub(crate) mod text;
pub(crate) mod v73;
mod write_options;

pub(crate) use backend::{Backend, DenseReader, Directory, Extensible, Extras, Opened};
pub(crate) use cache::Cache;
pub(crate) use carried::{Carried, Elements, Piece, StoredElements, StoredTree};
use choice::Choice;
pub(crate) use context::{Budget, Context, MOST_SCRATCH, Mode, ReadStyle, UnstoredLedger};
pub(crate) use encoder::{
    Data, Encoder, GrowingArray, Label, OpenRecord, Output, Target, WriteSeek,
};
pub use info::{VariableInfo, Version};
use outgoing_numbers::{Origin, OutgoingNumbers, SharedSource};
pub(crate) use signal_stream::{Counters, SignalStream, StreamRecord};
pub(crate) use stream::Stream;
pub(crate) use streamed::{Encoding, StreamedArray, as_damage};
pub use write_options::{ByteOrder, Format, WriteOptions};

//! Groups and datasets, with no meaning yet.
//!
//! `hdf5-reader` decodes the messages and the structures of newer HDF5 versions. Object headers and
//! version 1 B-trees are walked with the generated readers, which lets the walks be bounded, pruned
//! and partial.

mod chunk_cache;
mod chunk_index;
mod chunks;
mod dataset;
mod file;
mod fill;
mod group;
pub(super) mod header;
mod movable;
mod object;
mod packing;
mod source;
mod stored;
mod tree;

pub(crate) use chunk_cache::ChunkCache;
pub(super) use dataset::{Dataset, UNSTORED};
pub(super) use file::{Container, File};
pub(super) use group::{Member, Members};
pub(super) use object::Object;
pub(super) use source::Source;
pub(super) use stored::StoredType;

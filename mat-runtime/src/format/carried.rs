//! A variable on its way from one version 7.3 file to another, a piece at a time.
//!
//! HDF5 is full of addresses, so a variable cannot move as one run of bytes. Its cells and structs
//! are written again, around elements that are copied as they are stored.

#![cfg_attr(not(feature = "v73"), expect(dead_code))]

use std::ops::Range;
use std::sync::Arc;

use super::Context;
use super::mcos::ObjectEncoder;
use crate::base::{Class, Result, Storage};
use crate::generated::hdf5::ChunkKey;
use crate::value::{DenseSource, Dims, StructLayout, Value};

/// The reader's side.
pub(crate) trait StoredTree {
    /// The address of the variable.
    fn root(&self) -> u64;

    /// The value at `address`. Values must be opened depth first.
    fn open(&mut self, address: u64, depth: usize, cx: &mut Context<'_>) -> Result<Box<Piece>>;
}

/// As [`StoredTree::open`], and adds the objects of a decoded piece to the encoder.
pub(crate) type OpenPiece<'a> =
    &'a mut dyn FnMut(u64, usize, &mut ObjectEncoder) -> Result<Box<Piece>>;

/// The writer's side.
pub(crate) struct Carried<'a> {
    pub(crate) storage: &'a Storage,
    pub(crate) root: u64,
    pub(crate) open: OpenPiece<'a>,
    pub(crate) objects: &'a mut ObjectEncoder,
}

/// One value, with only the addresses of those inside it.
pub(crate) enum Piece {
    /// Objects, whose numbers change, and whatever has no elements to copy.
    Decoded(Value),
    Array(Class, Elements),
    Sparse {
        class: Class,
        rows: usize,
        /// By their names in the group.
        lists: Vec<(&'static str, Elements)>,
    },
    Cell(Dims, Vec<u64>),
    /// Every field of the first element, then of the second.
    Struct(Dims, Arc<StructLayout>, Vec<u64>),
}

/// The elements of a dataset.
pub(crate) struct Elements {
    /// Its size in MATLAB's order. A list has one dimension.
    pub(crate) dims: Vec<usize>,
    pub(crate) source: Box<dyn DenseSource>,
    /// `None` unless they are outside the header, and in a form that the writer has too.
    pub(crate) stored: Option<StoredElements>,
}

/// Where elements are, by offsets in the file.
pub(crate) enum StoredElements {
    Run(Range<u64>),
    Chunks {
        /// The size of a chunk, the slowest dimension first.
        extents: Vec<u32>,
        /// At least one, in order. Each is deflated, unless its key says that it skipped that.
        chunks: Vec<(ChunkKey, u64)>,
    },
}

//! Finding the chunks that hold part of a dataset.

use std::ops::Range;
use std::sync::Arc;

use hdf5_reader::chunk_index::{self, ChunkEntry};
use hdf5_reader::messages::layout::ChunkIndexing;
use hdf5_reader::{extensible_array, fixed_array};
use smallvec::SmallVec;

use super::object::shallow_tree;
use super::{File, Object, tree};
use crate::base::{Error, Result, zlib};
use crate::generated::hdf5::{ADDRESS_WIDTH, ChunkKey, TreeKind, chunk_key_length};
use crate::generated::hdf5_object::{
    DEFLATE, FLETCHER32, LAST_BUILT_IN_FILTER, MAX_FILTERS, SHUFFLE,
};
use crate::value::Selection;

/// Rising, evenly spaced positions along one dimension.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub(super) first: usize,
    pub(super) step: usize,
    pub(super) count: usize,
}

impl Span {
    pub(super) fn of(range: Range<usize>) -> Self {
        Self {
            first: range.start,
            step: 1,
            count: range.len(),
        }
    }

    pub(super) fn position(self, index: usize) -> usize {
        self.first + self.step * index
    }

    /// Which of the positions lie in the `extent` from `origin`.
    pub(super) fn within(self, origin: usize, extent: usize) -> Range<usize> {
        let before = |end: usize| {
            end.saturating_sub(self.first)
                .div_ceil(self.step)
                .min(self.count)
        };
        before(origin)..before(origin.saturating_add(extent))
    }
}

pub(super) struct Chunk {
    pub(super) origin: SmallVec<[usize; 3]>,
    pub(super) address: u64,
    pub(super) length: u64,
    pub(super) skipped_filters: u32,
}

/// How a dataset is cut into chunks. Dimensions are in HDF5's order, the slowest first.
pub(super) struct Grid {
    /// The address of the dataset.
    pub(super) header: u64,
    pub(super) shape: Vec<usize>,
    /// The size of a chunk.
    pub(super) extents: Vec<usize>,
    /// Bytes in an element.
    pub(super) width: usize,
    pub(super) chunk_length: usize,
    pub(super) filters: Vec<u16>,
    has_unfiltered_edges: bool,
    index: u64,
    /// `None` for a version 1 B-tree.
    indexing: Option<ChunkIndexing>,
    greatest_shape: Option<Vec<u64>>,
}

impl Grid {
    pub(super) fn new(
        file: &File,
        object: &Object,
        width: usize,
        index: u64,
        extents: &[u32],
        indexing: Option<ChunkIndexing>,
    ) -> Result<Box<Self>> {
        let space = object.dataspace.as_ref();
        let sizes = space.iter().flat_map(|space| &space.dims);
        let shape: Vec<usize> = sizes.map(|size| *size as usize).collect();
        // Newer layouts list the width of an element too.
        let listed = shape.len() + usize::from(indexing.is_some());
        let is_complete = extents.len() == listed && !shape.is_empty();
        let extents = Vec::from_iter(extents.iter().take(shape.len()).map(|n| *n as usize));
        let length = extents.iter().copied().try_fold(width, usize::checked_mul);
        let Some(chunk_length @ 1..) = length.filter(|_| is_complete) else {
            return Err(file.damaged(object.address, "the size of the HDF5 chunks makes no sense"));
        };
        let is_known = |filter: &&u16| [DEFLATE, SHUFFLE, FLETCHER32].contains(filter);
        if let Some(filter) = object.filters.iter().find(|filter| !is_known(filter)) {
            let message =
                format!("the data went through HDF5 filter {filter}, which MATLAB does not use");
            let error = Error::unsupported(message).at(file.offset(object.address));
            return Err(match *filter <= LAST_BUILT_IN_FILTER {
                true => error.with_remedy("`h5repack -f GZIP=3 FILE new.mat` rewrites it"),
                false => error,
            });
        }
        if object.filters.len() > MAX_FILTERS {
            return Err(file.damaged(object.address, "there are too many HDF5 filters"));
        }
        Ok(Box::new(Self {
            header: object.address,
            shape,
            extents,
            width,
            chunk_length,
            filters: object.filters.clone(),
            has_unfiltered_edges: object.has_unfiltered_edges,
            index,
            indexing,
            greatest_shape: space.and_then(|space| space.max_dims.clone()),
        }))
    }

    pub(super) fn everything(&self) -> Vec<Span> {
        self.shape.iter().map(|size| Span::of(0..*size)).collect()
    }

    /// A rising selection as a span in each dimension, if it is such a box.
    pub(super) fn spans(&self, selection: &Selection) -> Option<Vec<Span>> {
        if selection.dims.count() == 0 {
            return Some(vec![Span::of(0..0); self.shape.len()]);
        }
        let mut spans = Vec::new();
        for (index, size) in self.shape.iter().rev().enumerate() {
            let last = selection.axes.len().checked_sub(1)?;
            let axis = selection.axes[index.min(last)];
            // The last subscript runs over all the dimensions that remain.
            let covered = self.shape.iter().rev().take(index).skip(last);
            let stride: usize = covered.product();
            let (low, high) = (axis.first / stride, axis.position(axis.count - 1) / stride);
            let step = axis.step as usize;
            spans.push(if axis.count == axis.size {
                Span::of(0..*size)
            } else if step.is_multiple_of(stride) && low / size == high / size && low != high {
                Span {
                    first: low % size,
                    step: step / stride,
                    count: axis.count,
                }
            } else if low == high || step.is_multiple_of(stride * size) {
                Span::of(low % size..low % size + 1)
            } else {
                return None;
            });
        }
        spans.reverse();
        Some(spans)
    }

    /// How many elements of a box `chunks` hold.
    pub(super) fn elements_in(&self, chunks: &[Chunk], spans: &[Span]) -> usize {
        let held = |chunk: &Chunk| -> usize {
            let along = spans.iter().zip(&chunk.origin).zip(&self.extents);
            along
                .map(|((span, origin), extent)| span.within(*origin, *extent).len())
                .product()
        };
        chunks.iter().map(held).sum()
    }

    /// Whether a box has every element of the array that a chunk holds.
    pub(super) fn is_covered(&self, chunk: &Chunk, spans: &[Span]) -> bool {
        (0..spans.len()).all(|axis| {
            let (origin, extent) = (chunk.origin[axis], self.extents[axis]);
            spans[axis].within(origin, extent).len() == extent.min(self.shape[axis] - origin)
        })
    }

    /// The chunks that were written and hold an element of a box, in order.
    pub(super) fn find(&self, file: &File, spans: &[Span]) -> Result<Arc<[Chunk]>> {
        if spans.iter().any(|span| span.count == 0) {
            return Ok(Arc::default());
        }
        let corner = |position: fn(&Span) -> usize| -> Vec<u64> {
            let along = spans.iter().zip(&self.extents);
            Vec::from_iter(along.map(|(span, extent)| (position(span) / extent * extent) as u64))
        };
        let low = corner(|span| span.first);
        let high = corner(|span| span.position(span.count - 1));
        let search = || self.search(file, spans, &low, &high);
        let mut along = spans.iter().zip(&self.extents);
        match file.chunk_cache() {
            // The corners alone tell which they are, unless the steps pass over some.
            Some(cache) if along.all(|(span, extent)| span.step <= *extent) => {
                cache.listing(self.header, [&low[..], &high].concat(), search)
            }
            _ => search().map(Arc::from),
        }
    }

    fn search(&self, file: &File, spans: &[Span], low: &[u64], high: &[u64]) -> Result<Vec<Chunk>> {
        let mut found = Found {
            grid: self,
            file,
            spans,
            chunks: Vec::new(),
            previous: Vec::new(),
            total: 0,
        };
        let Some(indexing) = &self.indexing else {
            self.search_tree(low, high, &mut found)?;
            return Ok(found.chunks);
        };
        let mut entries = self.search_newer(file, indexing, low, high)?;
        entries.retain(|entry| entry.offsets.iter().zip(high).all(|(at, high)| at <= high));
        entries.sort_by(|a, b| a.offsets.cmp(&b.offsets));
        for entry in entries {
            let length = match self.filters[..] {
                [] => self.chunk_length as u64,
                _ => entry.size,
            };
            found.add(&entry.offsets, entry.address, length, entry.filter_mask)?;
        }
        Ok(found.chunks)
    }

    /// Goes down only to the leaves with chunks from `low` to `high`.
    fn search_tree(&self, low: &[u64], high: &[u64], found: &mut Found<'_>) -> Result<()> {
        let (file, rank) = (found.file, self.shape.len());
        let key_length = chunk_key_length(rank);
        tree::walk(file, self.index, TreeKind::Chunks, key_length, |edge| {
            let read_key = |source: &mut _, endian| ChunkKey::read(source, endian, rank as u8);
            let key = |bytes| file.decode(edge.node, bytes, read_key);
            let first = key(edge.key)?;
            if edge.is_item {
                let length = first.stored_length.into();
                found.add(&first.origin, edge.child, length, first.skipped_filters)?;
                return Ok(true);
            }
            let next = edge.next_key.map(key).transpose()?;
            let mut along = first.origin.iter().zip(&self.shape);
            let is_inside = along.all(|(at, size)| *at < *size as u64);
            if !is_inside || next.iter().any(|next| next.origin <= first.origin) {
                return Err(misplaced(file, edge.node));
            }
            Ok(*first.origin <= *high && next.is_none_or(|next| *next.origin > *low))
        })
    }

    fn search_newer(
        &self,
        file: &File,
        indexing: &ChunkIndexing,
        low: &[u64],
        high: &[u64],
    ) -> Result<Vec<ChunkEntry>> {
        let (index, width, rank) = (self.index, ADDRESS_WIDTH, self.shape.len());
        let extents: Vec<u32> = self.extents.iter().map(|extent| *extent as u32).collect();
        let numbered = |corner: &[u64]| -> Vec<u64> {
            let along = corner.iter().zip(&extents);
            along.map(|(at, extent)| at / u64::from(*extent)).collect()
        };
        let (low, high) = (numbered(low), numbered(high));
        // Given bounds, the crate first lists every chunk between them, whether written or not.
        const MOST_LISTED: u64 = 1 << 16;
        let along = low.iter().zip(&high).map(|(low, high)| high - low + 1);
        let bounds =
            Some((&*low, &*high)).filter(|_| along.fold(1, u64::saturating_mul) <= MOST_LISTED);
        let shape: Vec<u64> = self.shape.iter().map(|size| *size as u64).collect();
        let greatest = self.greatest_shape.as_deref();
        // An index of fixed size has room for all that the dataset may grow to.
        let capacity = greatest.unwrap_or(&shape);
        if matches!(indexing, ChunkIndexing::BTreeV2) {
            shallow_tree(file, index)?;
        }
        file.catch_panics(index, || match *indexing {
            ChunkIndexing::SingleChunk {
                filtered_size,
                filters,
            } => Ok(vec![chunk_index::single_chunk_entry(
                index,
                filtered_size,
                filters,
                rank,
            )]),
            ChunkIndexing::Implicit => chunk_index::collect_implicit_chunk_entries(
                index,
                capacity,
                &extents,
                self.width,
                bounds,
                file.storage().len(),
            ),
            ChunkIndexing::FixedArray { .. } => {
                fixed_array::collect_fixed_array_chunk_entries_storage(
                    file, index, width, width, capacity, &extents, bounds,
                )
            }
            ChunkIndexing::ExtensibleArray { .. } => {
                extensible_array::collect_extensible_array_chunk_entries_storage(
                    file, index, width, width, &shape, greatest, &extents, bounds,
                )
            }
            ChunkIndexing::BTreeV2 => chunk_index::collect_v2_chunk_entries_storage(
                file,
                index,
                width,
                width,
                rank as u32,
                &extents,
                bounds,
            ),
        })
    }
}

/// The chunks so far that hold an element of a box.
struct Found<'a> {
    grid: &'a Grid,
    file: &'a File,
    spans: &'a [Span],
    chunks: Vec<Chunk>,
    previous: Vec<u64>,
    /// Bytes that the chunks take in the file.
    total: u64,
}

impl Found<'_> {
    /// Checks an entry of the index, and keeps it if it is wanted. A version 1 B-tree has no
    /// checksum, and a chunk that went astray would otherwise read as fill values.
    fn add(&mut self, origin: &[u64], address: u64, length: u64, skipped: u32) -> Result<()> {
        let (grid, file, spans) = (self.grid, self.file, self.spans);
        let mut along = origin.iter().zip(&grid.shape).zip(&grid.extents);
        let on_grid = along
            .all(|((at, size), extent)| *at < *size as u64 && at.is_multiple_of(*extent as u64));
        if !on_grid || origin.len() != spans.len() || *origin <= *self.previous {
            return Err(misplaced(file, grid.index));
        }
        origin.clone_into(&mut self.previous);
        let mut along = origin.iter().zip(spans).zip(&grid.extents);
        if along.any(|((at, span), extent)| span.within(*at as usize, *extent).is_empty()) {
            return Ok(());
        }
        if grid.chunk_length as u64 > zlib::most_inflated(length) {
            let needed = grid.chunk_length;
            let message = format!("{length} bytes cannot hold an HDF5 chunk of {needed}");
            return Err(file.damaged(address, message));
        }
        self.total += file.require(address, length).map_or(0, |_| length);
        if self.total > file.storage().len() {
            return Err(file.damaged(address, "HDF5 chunks overlap"));
        }
        let mut along = origin.iter().zip(&grid.shape).zip(&grid.extents);
        let is_unfiltered = grid.has_unfiltered_edges
            && along.any(|((at, size), extent)| *size - (*at as usize) < *extent);
        self.chunks.push(Chunk {
            origin: origin.iter().map(|at| *at as usize).collect(),
            address,
            length,
            skipped_filters: if is_unfiltered { u32::MAX } else { skipped },
        });
        Ok(())
    }
}

fn misplaced(file: &File, address: u64) -> Error {
    let message = "the index of HDF5 chunks has one out of order or outside the array";
    file.damaged(address, message)
}

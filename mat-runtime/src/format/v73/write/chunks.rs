//! Cutting an array into chunks, and compressing them in parallel.

use super::File;
use super::dataset::Elements;
use super::tiling::Tiling;
use super::tree::{Space, Tree};
use crate::base::wire_glue::to_bytes;
use crate::base::zlib::{self, Attempts, Effort, Piece};
use crate::base::{Pool, Result};
use crate::generated::hdf5::{CHUNK_TREE_WIDTH, ChunkKey, TreeKind};
use crate::generated::hdf5_object::{Datatype, Layout};
use crate::generated::wire::{Endian, List};
use crate::value::pieces;

/// A thread takes several, since waking it costs as much as part of one.
const CHUNKS_PER_BATCH: usize = 8;

pub(super) const DEFAULT_LEVEL: u8 = 1;

impl Space for File<'_, '_> {
    fn put_node(&mut self, bytes: &[u8]) -> Result<u64> {
        self.align()?;
        self.put(bytes)
    }

    fn patch_node(&mut self, address: u64, bytes: &[u8]) -> Result<()> {
        self.patch(address, bytes)
    }
}

impl File<'_, '_> {
    /// Writes the chunks of an array, and their B-tree. They end early if `elements` does.
    pub(super) fn chunks(
        &mut self,
        dims: &[usize],
        datatype: &Datatype,
        elements: Elements<'_>,
    ) -> Result<Layout<&'static [u8]>> {
        let tiling = Tiling::new(dims, datatype.width() as usize);
        let (count, chunk_length) = (tiling.chunk_count(), tiling.chunk_length());
        let length = count.saturating_mul(chunk_length);
        // Beside what they lead to, references take too little room to be worth more effort.
        let for_references = (*datatype == Datatype::REFERENCE).then_some(DEFAULT_LEVEL);
        let effort =
            Effort::new(self.state.level.or(for_references), DEFAULT_LEVEL).for_length(length);
        let pool = match count {
            ..=1 => Pool::SINGLE,
            _ => self.state.pool,
        };
        let mut pipeline = Attempts::new(effort, self.state.sampler, pool);
        let (mut tree, mut written) = (ChunkTree::new(), 0);
        let mut put = |file: &mut Self, batch: Batch| {
            for (raw, deflated) in batch.raw.chunks(chunk_length).zip(&batch.deflated) {
                let stored = deflated.as_deref().unwrap_or(raw);
                let key = ChunkKey {
                    stored_length: stored.len() as u32,
                    skipped_filters: deflated.is_none().into(),
                    origin: tiling.origin(written),
                };
                let address = file.put(stored)?;
                tree.push(file, key, address)?;
                written += 1;
            }
            Result::<_>::Ok(batch.raw)
        };
        let batch_length = count.div_ceil(8).min(CHUNKS_PER_BATCH) * chunk_length;
        let mut compress = |file: &mut Self, raw: Vec<u8>| {
            let done = pipeline.push(move || Batch::compress(raw, chunk_length, effort));
            let mut spare = done.map_or(Ok(Vec::new()), |done| put(file, done))?;
            spare.clear();
            Result::<_>::Ok(spare)
        };
        let (mut band, mut raw) = (Vec::new(), Vec::new());
        for range in tiling.bands() {
            band.clear();
            pieces(range).try_for_each(|piece| elements(piece, &mut band))?;
            if band.is_empty() {
                break;
            }
            for index in 0..tiling.chunks_per_band() {
                raw.reserve(batch_length - raw.len());
                tiling.append_chunk(&band, index, &mut raw);
                if raw.len() == batch_length {
                    raw = compress(self, raw)?;
                }
            }
        }
        if !raw.is_empty() {
            compress(self, raw)?;
        }
        while let Some(done) = pipeline.pop() {
            put(self, done)?;
        }
        self.state.sampler = pipeline.sampler;
        tree.finish(self, &tiling.extents(), datatype)
    }
}

/// The B-tree of a dataset's chunks.
pub(super) struct ChunkTree {
    tree: Tree,
    last_origin: List<u64>,
}

impl ChunkTree {
    pub(super) fn new() -> Self {
        Self {
            tree: Tree::new(TreeKind::Chunks, CHUNK_TREE_WIDTH),
            last_origin: List::default(),
        }
    }

    pub(super) fn push(
        &mut self,
        file: &mut File<'_, '_>,
        key: ChunkKey,
        chunk: u64,
    ) -> Result<()> {
        let encoded = to_bytes(|bytes| key.write(bytes, Endian::Little))?;
        self.last_origin = key.origin;
        self.tree.push(file, &encoded, chunk)
    }

    /// `extents` is the size of a chunk, the slowest dimension first.
    pub(super) fn finish(
        self,
        file: &mut File<'_, '_>,
        extents: &[u32],
        datatype: &Datatype,
    ) -> Result<Layout<&'static [u8]>> {
        let along = self.last_origin.iter().zip(extents);
        let beyond = along.map(|(at, extent)| at.saturating_add((*extent).into()));
        let end = ChunkKey {
            stored_length: 0,
            skipped_filters: 0,
            origin: beyond.collect(),
        };
        let end = to_bytes(|bytes| end.write(bytes, Endian::Little))?;
        Ok(Layout::Chunked {
            tree: self.tree.finish(file, &end)?,
            sizes: extents.iter().copied().chain([datatype.width()]).collect(),
        })
    }
}

/// Neighbouring chunks.
struct Batch {
    raw: Vec<u8>,
    chunk_length: usize,
    /// `None` for a chunk that is stored as it is.
    deflated: Vec<Option<Vec<u8>>>,
}

impl Batch {
    fn compress(raw: Vec<u8>, chunk_length: usize, effort: Effort) -> Self {
        /// With no level given, this much from the middle tells whether a chunk is worth the time.
        const PROBE: usize = 2048;
        let hardly_shrinks = |raw: &[u8], deflated: &[u8]| deflated.len() > raw.len() / 100 * 94;
        let mut is_doubtful = true;
        let compress = |chunk: &[u8]| {
            let probe = chunk[chunk.len() / 2..]
                .get(..PROBE)
                .filter(|_| is_doubtful && effort.adapts);
            if probe
                .is_some_and(|probe| hardly_shrinks(probe, &zlib::deflate(probe, DEFAULT_LEVEL)))
            {
                return None;
            }
            let deflated = zlib::deflate(chunk, effort.level);
            is_doubtful = hardly_shrinks(chunk, &deflated);
            Some(deflated).filter(|deflated| deflated.len() < chunk.len())
        };
        let deflated = raw.chunks(chunk_length).map(compress).collect();
        Self {
            raw,
            chunk_length,
            deflated,
        }
    }
}

impl Piece for Batch {
    fn input(&self) -> &[u8] {
        &self.raw
    }

    fn deflated_length(&self) -> usize {
        let length = |chunk: &Option<Vec<u8>>| chunk.as_ref().map_or(self.chunk_length, Vec::len);
        self.deflated.iter().map(length).sum()
    }

    fn again(self, level: u8, _: &[u8]) -> Self {
        let effort = Effort::new(Some(level), DEFAULT_LEVEL);
        Self::compress(self.raw, self.chunk_length, effort)
    }
}

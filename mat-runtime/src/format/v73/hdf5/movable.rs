//! Telling whether the stored bytes of a dataset can go into a new file as they are.

use super::dataset::DataLocation;
use super::{Dataset, File, UNSTORED};
use crate::base::{ElementType, Result};
use crate::format::{Context, StoredElements};
use crate::generated::hdf5::ChunkKey;
use crate::generated::hdf5_object::DEFLATE;

impl Dataset {
    /// Where the elements are, if the writer could have stored an array of `dims` and `element` so.
    /// They then count against the limits as if they were read.
    pub(crate) fn movable(
        &self,
        file: &File,
        dims: &[usize],
        element: ElementType,
        cx: &mut Context<'_>,
    ) -> Result<Option<StoredElements>> {
        if !self.stored.is_as_written(element) {
            return Ok(None);
        }
        let DataLocation::Chunked(grid) = &self.place else {
            let run = self.extent(file)?;
            let length = run.as_ref().map_or(0, |run| run.end - run.start);
            cx.charge_unstored(length, UNSTORED)?;
            return Ok(run.map(StoredElements::Run));
        };
        // The new header has deflate as its only filter, and zero as its fill value.
        let always_skipped = match grid.filters[..] {
            [DEFLATE] => 0,
            [] => 1,
            _ => return Ok(None),
        };
        if self.fill.is_some() || !grid.shape.iter().rev().eq(dims) {
            return Ok(None);
        }
        let (mut chunks, mut length) = (Vec::new(), 0);
        for chunk in grid.find(file, &grid.everything())?.iter() {
            let longest = chunk.length.max(grid.chunk_length as u64);
            if u32::try_from(longest).is_err() {
                return Ok(None);
            }
            let key = ChunkKey {
                stored_length: chunk.length as u32,
                skipped_filters: chunk.skipped_filters & 1 | always_skipped,
                origin: chunk.origin.iter().map(|at| *at as u64).collect(),
            };
            chunks.push((key, file.require(chunk.address, chunk.length)?.start));
            length = longest.saturating_add(length);
        }
        cx.charge_unstored(length, UNSTORED)?;
        let extents = grid.extents.iter().map(|extent| *extent as u32).collect();
        Ok((!chunks.is_empty()).then_some(StoredElements::Chunks { extents, chunks }))
    }
}

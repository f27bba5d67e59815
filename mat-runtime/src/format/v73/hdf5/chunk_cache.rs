//! The chunks that slices have inflated, and the parts of their indexes that were searched.

use std::sync::{Arc, Mutex};

use lru::LruCache;

use super::chunk_index::Chunk;
use crate::base::locked;

/// About the bytes that an entry takes beside its data.
const OVERHEAD: u64 = 200;

/// A dataset is known by the address of its header.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    /// With the address, the length and the skipped filters of a chunk.
    Chunk(u64, [u64; 3]),
    /// With the first and the last chunk of a box.
    Listing(u64, Vec<u64>),
}

#[derive(Clone)]
enum Entry {
    Chunk(Arc<Vec<u8>>),
    Listing(Arc<[Chunk]>),
}

impl Entry {
    fn size(&self) -> u64 {
        OVERHEAD
            + match self {
                Self::Chunk(bytes) => bytes.len() as u64,
                Self::Listing(chunks) => size_of_val(&**chunks) as u64,
            }
    }
}

/// What was used longest ago goes first.
pub(crate) struct ChunkCache {
    capacity: u64,
    /// With the bytes that they take.
    entries: Mutex<(LruCache<Key, Entry>, u64)>,
}

impl ChunkCache {
    pub(crate) fn new(capacity: u64) -> Self {
        Self {
            capacity,
            entries: Mutex::new((LruCache::unbounded(), 0)),
        }
    }

    /// Whether so many chunks fit together. If not, each would be gone before it is needed again.
    pub(super) fn has_room_for(&self, count: usize, length: usize) -> bool {
        (count as u64).saturating_mul(length as u64 + OVERHEAD) <= self.capacity
    }

    pub(super) fn chunk(&self, dataset: u64, chunk: &Chunk) -> Option<Arc<Vec<u8>>> {
        match self.get(&key_of(dataset, chunk))? {
            Entry::Chunk(bytes) => Some(bytes),
            Entry::Listing(_) => None,
        }
    }

    pub(super) fn add_chunk(&self, dataset: u64, chunk: &Chunk, bytes: Vec<u8>) {
        self.add(key_of(dataset, chunk), Entry::Chunk(Arc::new(bytes)));
    }

    /// The chunks between two corners, from `find` unless they are known.
    pub(super) fn listing<E>(
        &self,
        dataset: u64,
        corners: Vec<u64>,
        find: impl FnOnce() -> Result<Vec<Chunk>, E>,
    ) -> Result<Arc<[Chunk]>, E> {
        let key = Key::Listing(dataset, corners);
        if let Some(Entry::Listing(chunks)) = self.get(&key) {
            return Ok(chunks);
        }
        let chunks: Arc<[Chunk]> = find()?.into();
        self.add(key, Entry::Listing(Arc::clone(&chunks)));
        Ok(chunks)
    }

    fn get(&self, key: &Key) -> Option<Entry> {
        locked(&self.entries).0.get(key).cloned()
    }

    fn add(&self, key: Key, entry: Entry) {
        let (entries, used) = &mut *locked(&self.entries);
        *used += entry.size();
        *used -= entries.put(key, entry).map_or(0, |old| old.size());
        while *used > self.capacity
            && let Some((_, oldest)) = entries.pop_lru()
        {
            *used -= oldest.size();
        }
    }
}

fn key_of(dataset: u64, chunk: &Chunk) -> Key {
    let stored = [chunk.address, chunk.length, chunk.skipped_filters.into()];
    Key::Chunk(dataset, stored)
}

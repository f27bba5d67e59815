//! Keeping what makes slices quick from one opening of a file to the next.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::MatFile;
use crate::base::Result;
use crate::format::Cache;

/// What a file [remembers from its slices](MatFile::read_path), for a program that opens the same file
/// again and again. It holds no file open. See [`MatFile::share_cache`].
#[derive(Clone, Default)]
pub struct SliceCache(Arc<OnceLock<(u64, Arc<Cache>)>>);

impl SliceCache {
    /// One that belongs to no file yet.
    pub fn new() -> Self {
        Self::default()
    }
}

impl fmt::Debug for SliceCache {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SliceCache").finish_non_exhaustive()
    }
}

impl MatFile {
    /// Uses `shared` in place of a cache of its own, and tells whether it does.
    ///
    /// The first file to do so leaves its [`fingerprint`](Self::fingerprint) there. A file with another
    /// one keeps its own cache, and so does a file that has read a part already.
    ///
    /// # Errors
    /// As [`fingerprint`](Self::fingerprint).
    pub fn share_cache(&self, shared: &SliceCache) -> Result<bool> {
        let own = self.fingerprint()?;
        let (owner, cache) = shared.0.get_or_init(|| (own, self.new_cache()));
        Ok(*owner == own && self.cache.set(Arc::clone(cache)).is_ok())
    }

    pub(super) fn cache(&self) -> &Arc<Cache> {
        self.cache.get_or_init(|| self.new_cache())
    }

    fn new_cache(&self) -> Arc<Cache> {
        Arc::new(Cache::new(self.options.cache_bytes()))
    }
}

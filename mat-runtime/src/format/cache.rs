//! What reading one part of a file leaves behind, to make reading the next part quick.

use std::collections::HashMap;
use std::sync::Mutex;

use crate::base::Warning;
use crate::base::zlib::Restarts;

/// It depends only on the bytes of the file, so two openings of one file can share it.
pub(crate) struct Cache {
    pub(super) restarts: Mutex<Restarts>,
    /// The offset of each compressed variable that was verified, and what that tolerated.
    pub(super) verified: Mutex<HashMap<u64, Option<Warning>>>,
    #[cfg(feature = "v73")]
    pub(super) chunks: super::v73::ChunkCache,
}

impl Cache {
    /// A file has restart points or chunks, so each may take all the `bytes`.
    pub(crate) fn new(bytes: u64) -> Self {
        Self {
            restarts: Mutex::new(Restarts::new(bytes)),
            verified: Mutex::default(),
            #[cfg(feature = "v73")]
            chunks: super::v73::ChunkCache::new(bytes),
        }
    }
}

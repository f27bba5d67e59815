//! Whether the variables of a Level 4 or Level 5 file are worth sharing out among threads.

use crate::base::Pool;

/// How long variables take to load, counted in compressed bytes to inflate.
#[derive(Default)]
pub(crate) struct Work {
    total: u64,
    largest: u64,
}

impl Work {
    #[inline]
    pub(crate) fn add(&mut self, stored_length: u64, is_compressed: bool) {
        /// About this many plain bytes load in the time of one compressed byte.
        const PLAIN_RATIO: u64 = 16;
        let work = stored_length / if is_compressed { 1 } else { PLAIN_RATIO };
        (self.total, self.largest) = (self.total.saturating_add(work), self.largest.max(work));
    }

    /// `pool`, or one thread if a second would not save the time that it takes to start.
    #[inline]
    pub(crate) fn pool(&self, pool: Pool) -> Pool {
        /// About half a millisecond.
        const LEAST_SHARED: u64 = 64 << 10;
        match (self.total - self.largest).min(self.total / 2) {
            ..LEAST_SHARED => Pool::SINGLE,
            _ => pool,
        }
    }
}

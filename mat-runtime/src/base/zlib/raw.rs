//! Deflate data without zlib's header and checksum, in parts that can follow each other.

use zlib_rs::{Deflate, DeflateFlush};

/// How far back a match can reach.
pub(super) const WINDOW: usize = 1 << super::WINDOW_BITS;

/// One that is only reset keeps its window, which would make the output depend on which thread had
/// which block. So none is used twice.
pub(super) struct RawDeflater(Deflate);

impl RawDeflater {
    pub(super) fn new(level: u8) -> Self {
        Self(Deflate::new(level.into(), false, super::WINDOW_BITS))
    }

    /// One whose matches may reach into `before`.
    pub(super) fn after(before: &[u8], level: u8) -> Self {
        let mut deflater = Self::new(level);
        let window = &before[before.len().saturating_sub(WINDOW)..];
        (deflater.0.set_dictionary(window)).expect("a new raw stream takes a dictionary");
        deflater
    }

    /// Room for what `length` bytes can become, with a flush among them.
    pub(super) fn bound(length: usize) -> usize {
        zlib_rs::compress_bound(length) + 64
    }

    /// Gives the length written.
    pub(super) fn run(&mut self, input: &[u8], out: &mut [u8], flush: DeflateFlush) -> usize {
        let before = self.0.total_out();
        let status = self.0.compress(input, out, flush);
        let length = (self.0.total_out() - before) as usize;
        assert!(
            status.is_ok() && length < out.len(),
            "the bound leaves room"
        );
        length
    }
}

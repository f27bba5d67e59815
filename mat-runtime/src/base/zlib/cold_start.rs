//! Inflating the first few kilobytes of a process without libdeflate.
//!
//! Its first call asks the processor for its features. A virtual machine takes longer to answer that
//! than a small file takes to load. `miniz_oxide` is slower, but asks nothing.

use std::sync::atomic::{AtomicUsize, Ordering};

use miniz_oxide::inflate::TINFLStatus;
use miniz_oxide::inflate::core::inflate_flags::TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF;
use miniz_oxide::inflate::core::{DecompressorOxide, decompress};

/// Whether `length` more bytes are too few to start libdeflate for. Once it is `false`, it stays so.
#[inline]
pub(super) fn takes(length: usize) -> bool {
    /// At first, about as many bytes as would repay that start.
    static LEFT: AtomicUsize = AtomicUsize::new(32 << 10);
    /// The bytes that take as long as setting up for one stream.
    const PER_STREAM: usize = 1500;
    let left = LEFT.load(Ordering::Relaxed);
    if left > 0 {
        LEFT.store(left.saturating_sub(length + PER_STREAM), Ordering::Relaxed);
    }
    length < left
}

/// Inflates raw deflate blocks up to the last, and gives the length and the checksum of their data.
#[inline]
pub(super) fn inflate(blocks: &[u8], out: &mut [u8]) -> Option<(usize, u32)> {
    let flags = TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF;
    let (status, _, length) = decompress(&mut DecompressorOxide::new(), blocks, out, 0, flags);
    (status == TINFLStatus::Done).then(|| (length, adler2::adler32_slice(&out[..length])))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::zlib::deflate;

    #[test]
    fn a_stream_gives_its_data_and_checksum_only_if_it_is_whole_and_fits() {
        let data = Vec::from_iter((0..5000_u32).map(|index| (index * index % 97) as u8));
        for level in [0, 1, 9] {
            let stream = deflate(&data, level);
            let (blocks, checksum) = stream[2..].split_last_chunk().unwrap();
            let mut out = vec![0; data.len()];
            let expected = (data.len(), u32::from_be_bytes(*checksum));
            assert_eq!(inflate(blocks, &mut out), Some(expected));
            assert_eq!(out, data);
            assert_eq!(inflate(blocks, &mut out[1..]), None);
            assert_eq!(inflate(&blocks[..blocks.len() - 2], &mut out), None);
        }
    }
}

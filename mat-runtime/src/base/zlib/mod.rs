//! Compression.

mod blocks;
mod chunk;
mod effort;
#[cfg(feature = "libdeflate")]
mod handover;
mod inflater;
mod raw;
mod restarts;
mod sampler;
mod state;

pub(crate) use blocks::{BLOCK, BlockDeflater};
#[cfg(feature = "v73")]
pub(crate) use chunk::inflate_exact;
pub(crate) use chunk::{deflate, inflate_alone};
pub(crate) use effort::{Attempts, Effort, Piece};
#[cfg(feature = "libdeflate")]
pub(crate) use handover::inflate_with_handover;
pub(crate) use inflater::{Ending, Inflater, Restarting, is_summed_from};
pub(crate) use restarts::Restarts;
pub(crate) use sampler::Sampler;

/// The bytes of a stream's header and of a stored block's, which come before the first data.
pub(crate) const BEFORE_STORED_DATA: u64 = 7;

/// The most that `compressed` bytes of deflate data can hold.
pub(crate) fn most_inflated(compressed: u64) -> u64 {
    const GREATEST_RATIO: u64 = 1032;
    compressed.saturating_mul(GREATEST_RATIO)
}

/// Whether a stream that starts so is deflated with no preset dictionary, by RFC 1950.
fn is_header(header: [u8; 2]) -> bool {
    let header = u16::from_be_bytes(header);
    header & 0x8F20 == 0x0800 && header.is_multiple_of(31)
}

/// The base-2 logarithm of the window: the largest, which any stream fits in.
const WINDOW_BITS: u8 = 15;

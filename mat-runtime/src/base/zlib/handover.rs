//! Inflating a stream that is too long to hold whole, most of it at libdeflate's speed.
//!
//! libdeflate needs all its input in memory. So zlib inflates the start a piece at a time, and hands
//! over at a block that starts on a byte boundary, as one in eight does.

use std::ops::Range;

use zlib_rs::{InflateFlush, Status};

use super::chunk::inflate_blocks;
use super::raw::WINDOW;
use super::state::InflateState;
use crate::base::{Pool, Result, Storage, memory};

/// Starts a stored block of [`WINDOW`] bytes that is not the last, by RFC 1951.
const STORED_WINDOW: [u8; 5] = {
    let [low, high] = (WINDOW as u16).to_le_bytes();
    [0, low, high, !low, !high]
};

/// Whether `compressed` is one intact stream that fills `out`. Only its last `held` bytes are in memory
/// together.
pub(crate) fn inflate_with_handover(
    storage: &Storage,
    compressed: Range<u64>,
    held: usize,
    out: &mut [u8],
    pool: Pool,
) -> Result<bool> {
    const PREFIX: usize = STORED_WINDOW.len() + WINDOW;
    const MOST_TRIES: usize = 100;
    let (mut zlib, split) = (InflateState::new(), compressed.end - held as u64);
    let mut tail = memory::zeroed(PREFIX + held)?;
    let (is_intact, tail_read) = pool.join(
        || inflate_start(&mut zlib, storage, compressed.start..split, out),
        || storage.read_at(split, &mut tail[PREFIX..]),
    );
    if !tail_read.and(is_intact)? {
        return Ok(false);
    }
    let before_tail = zlib.total_in();
    let progress = |zlib: &InflateState| {
        let used = PREFIX + (zlib.total_in() - before_tail) as usize;
        (used, zlib.total_out() as usize)
    };
    let flushes = [InflateFlush::Block; MOST_TRIES].into_iter();
    for flush in flushes.chain([InflateFlush::Finish]) {
        let (used, filled) = progress(&zlib);
        let status = zlib.decompress(&tail[used..], &mut out[filled..], flush);
        let (used, filled) = progress(&zlib);
        if status != Ok(Status::Ok) {
            return Ok(status == Ok(Status::StreamEnd) && (used, filled) == (tail.len(), out.len()));
        }
        // zlib does not tell whether it stopped on a byte boundary. Anywhere else, this soon fails.
        if let Some(window_start) = filled.checked_sub(WINDOW) {
            let (header, window) = tail[used - PREFIX..used].split_at_mut(STORED_WINDOW.len());
            header.copy_from_slice(&STORED_WINDOW);
            window.copy_from_slice(&out[window_start..filled]);
            if finishes(&tail[used - PREFIX..], out, window_start) {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// Whether all of `range` inflates, and the stream goes on after it.
fn inflate_start(
    zlib: &mut InflateState,
    storage: &Storage,
    range: Range<u64>,
    out: &mut [u8],
) -> Result<bool> {
    const PIECE: usize = 256 << 10;
    for piece in storage.parts(range, PIECE) {
        let (piece, used, filled) = (piece?, zlib.total_in(), zlib.total_out() as usize);
        let status = zlib.decompress(&piece, &mut out[filled..], InflateFlush::NoFlush);
        if status != Ok(Status::Ok) || zlib.total_in() - used != piece.len() as u64 {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether `rest`, which is blocks and then the checksum of all of `out`, fills that from `start` on.
fn finishes(rest: &[u8], out: &mut [u8], start: usize) -> bool {
    rest.split_last_chunk().is_some_and(|(blocks, checksum)| {
        inflate_blocks(blocks, &mut out[start..]) == Some(out.len() - start)
            && libdeflater::adler32(out) == u32::from_be_bytes(*checksum)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{Observer, zlib::deflate};

    /// Numbers that compress a little, with repeats that reach back across any block.
    fn samples() -> Vec<u8> {
        let noise = |index: u32| (index.wrapping_mul(index).wrapping_mul(0x9E37_79B1) >> 26) as u8;
        let repeated = |index: u32| {
            if index % 999 < 99 {
                index % 30_000
            } else {
                index
            }
        };
        (0..3 << 20).map(repeated).map(noise).collect()
    }

    fn inflated(stream: Vec<u8>, held: usize, length: usize) -> Option<Vec<u8>> {
        let (all, mut out) = (0..stream.len() as u64, vec![0; length]);
        let storage = Storage::from_bytes(stream, Observer::default());
        let is_intact = inflate_with_handover(&storage, all, held, &mut out, Pool::SINGLE).unwrap();
        is_intact.then_some(out)
    }

    #[test]
    fn the_data_is_the_same_wherever_the_handover_is() {
        let data = samples();
        for level in [0, 1, 6] {
            let stream = deflate(&data, level);
            for held in [10, 1000, stream.len() / 2, stream.len() - 10, stream.len()] {
                assert!(inflated(stream.clone(), held, data.len()).as_ref() == Some(&data));
            }
        }
    }

    #[test]
    fn damage_on_either_side_and_a_wrong_length_are_noticed() {
        let data = samples();
        let (stream, length) = (deflate(&data, 1), data.len());
        let held = stream.len() / 2;
        for place in [100, held, stream.len() - 100, stream.len() - 1] {
            let mut damaged = stream.clone();
            damaged[place] ^= 0x10;
            assert!(inflated(damaged, held, length).is_none());
        }
        for wrong in [length / 4, length - 1, length + 1] {
            assert!(inflated(stream.clone(), held, wrong).is_none());
        }
    }
}

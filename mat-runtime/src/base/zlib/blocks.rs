//! One ordinary zlib stream from blocks that are compressed apart, so that threads can share the
//! work.

use zlib_rs::DeflateFlush;
use zlib_rs::adler32::{adler32, adler32_combine};

use super::effort::{Attempts, Effort, Piece};
use super::raw::RawDeflater;
use super::sampler::Sampler;
use crate::base::{Pool, Result};

/// Input bytes in a block. It is fixed, so that the output does not depend on the threads.
pub(crate) const BLOCK: usize = 256 << 10;

/// How much of a block is tried before the rest is stored as it is.
const PROBE: usize = 8 << 10;

/// Deflate with a 32 KiB window.
const ZLIB_HEADER: [u8; 2] = [0x78, 0x9C];

/// Raw deflate data that ends on a byte, so that the next block can follow it.
struct Packed {
    output: Vec<u8>,
    length: usize,
    checksum: u32,
    input: Vec<u8>,
    /// Whether it starts its stream.
    is_first: bool,
    end: DeflateFlush,
}

impl Piece for Packed {
    fn input(&self) -> &[u8] {
        &self.input
    }

    fn deflated_length(&self) -> usize {
        self.length
    }

    fn again(mut self, level: u8, before: &[u8]) -> Self {
        let mut deflater = match self.is_first {
            true => RawDeflater::new(level),
            false => RawDeflater::after(before, level),
        };
        self.length = deflater.run(&self.input, &mut self.output, self.end);
        self
    }
}

pub(crate) struct BlockDeflater {
    attempts: Attempts<Packed>,
    is_at_start: bool,
    /// `None` until something is emitted.
    checksum: Option<u32>,
    /// Pairs of buffers, for input and output, that can be used again.
    spare: Vec<(Vec<u8>, Vec<u8>)>,
    next_output: Vec<u8>,
}

impl BlockDeflater {
    pub(crate) fn new(effort: Effort, pool: Pool) -> Self {
        Self {
            attempts: Attempts::new(effort, Sampler::default(), pool),
            is_at_start: true,
            checksum: None,
            spare: Vec::new(),
            next_output: Vec::new(),
        }
    }

    /// For the streams that follow.
    pub(crate) fn set_effort(&mut self, effort: Effort) {
        self.attempts.effort = effort;
    }

    /// A stream that is too short for blocks.
    pub(crate) fn whole(&mut self, input: &[u8]) -> Vec<u8> {
        self.attempts.whole(input)
    }

    /// Takes a block, and gives an empty buffer for the next. The `last` ends the stream.
    pub(crate) fn push(
        &mut self,
        block: Vec<u8>,
        last: bool,
        emit: &mut dyn FnMut(&[u8]) -> Result<()>,
    ) -> Result<Vec<u8>> {
        let (effort, output) = (self.attempts.effort, std::mem::take(&mut self.next_output));
        let is_first = std::mem::replace(&mut self.is_at_start, last);
        let mut ready = self
            .attempts
            .push(move || pack(block, output, effort, is_first, last));
        while let Some(mut packed) = ready.take().or_else(|| last.then(|| self.attempts.pop())?) {
            if self.checksum.is_none() {
                emit(&ZLIB_HEADER)?;
            }
            emit(&packed.output[..packed.length])?;
            let (before, length) = (self.checksum.unwrap_or(1), packed.input.len() as u64);
            self.checksum = Some(adler32_combine(before, packed.checksum, length));
            packed.input.clear();
            self.spare.push((packed.input, packed.output));
        }
        if last {
            emit(&self.checksum.take().unwrap_or(1).to_be_bytes())?;
        }
        let (mut input, output) = self.spare.pop().unwrap_or_default();
        input.reserve_exact(BLOCK);
        self.next_output = output;
        Ok(input)
    }
}

fn pack(
    input: Vec<u8>,
    mut output: Vec<u8>,
    effort: Effort,
    is_first: bool,
    is_last: bool,
) -> Packed {
    let end = match is_last {
        true => DeflateFlush::Finish,
        false => DeflateFlush::SyncFlush,
    };
    output.resize(RawDeflater::bound(BLOCK), 0);
    let mut deflater = RawDeflater::new(effort.level);
    let (mut rest, mut length) = (&input[..], 0);
    if effort.adapts && input.len() > PROBE {
        length = deflater.run(&input[..PROBE], &mut output, DeflateFlush::SyncFlush);
        rest = &input[PROBE..];
        if length > PROBE / 100 * 94 && !has_runs(rest) {
            deflater = RawDeflater::new(0);
        }
    }
    length += deflater.run(rest, &mut output[length..], end);
    Packed {
        output,
        length,
        checksum: adler32(1, &input),
        input,
        is_first,
        end,
    }
}

/// Whether a block that starts incompressible has zeros, NaN or the like beyond the part that was
/// tried.
fn has_runs(bytes: &[u8]) -> bool {
    bytes
        .chunks_exact(PROBE)
        .any(|part| part[..8] == part[8..16])
}

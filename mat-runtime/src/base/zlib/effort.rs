//! Spending more time only on the data that a quick level leaves much too large.
//!
//! Every piece is first deflated quickly. The pieces are then judged in their order, by their bytes
//! alone, so the output does not depend on the threads.

use zlib_rs::DeflateFlush;

use super::raw::{RawDeflater, WINDOW};
use crate::base::{Pipeline, Pool};

/// The quickest level that keeps up with zlib's default on regular data, such as grids and steps.
const THOROUGH_LEVEL: u8 = 7;

/// In `zlib-rs`, only this level finds matches of three bytes, which a count in `int32` is made of.
const SHORT_MATCH_LEVEL: u8 = 9;

/// How much of a piece is deflated both ways.
const SAMPLE: usize = 16 << 10;

const MOST_UNSAMPLED: usize = 2 * SAMPLE;

/// How hard to compress.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub(crate) level: u8,
    /// Whether data that hardly compresses is stored, which also loads far sooner, and data that
    /// suffers at this level gets a higher one.
    pub(crate) adapts: bool,
}

impl Effort {
    pub(crate) fn new(chosen_level: Option<u8>, quick_level: u8) -> Self {
        Self {
            level: chosen_level.unwrap_or(quick_level),
            adapts: chosen_level.is_none(),
        }
    }

    /// Short data gets a thorough level at once, as a sample would save little.
    pub(crate) fn for_length(self, length: usize) -> Self {
        match self.adapts && length <= MOST_UNSAMPLED {
            true => Self::new(Some(THOROUGH_LEVEL), self.level),
            false => self,
        }
    }
}

/// Judges the pieces of a file. It samples ever more rarely while they shrink alike.
#[derive(Default)]
pub(super) struct Sampler {
    pieces: usize,
    next_sampled: usize,
    /// The share of its length that the last sampled piece kept.
    kept: f64,
    verdict: Option<u8>,
}

impl Sampler {
    /// The level to try next, if `input` lost much when `level` made it `length` bytes long.
    fn better_level(&mut self, input: &[u8], level: u8, length: usize) -> Option<u8> {
        const MOST_DRIFT: f64 = 0.1;
        const LONGEST_PAUSE: usize = 64;
        if input.len() <= MOST_UNSAMPLED {
            return self.verdict;
        }
        let kept = length as f64 / input.len() as f64;
        // A sample of very regular data is mostly overhead, and such data is quick at any level.
        if kept < 1.0 / 32.0 {
            return Some(THOROUGH_LEVEL);
        }
        if self.pieces >= self.next_sampled || (kept / self.kept - 1.0).abs() > MOST_DRIFT {
            (self.verdict, self.kept) = (judge_sample(input, level, kept), kept);
            self.next_sampled = self.pieces + (self.pieces / 2).min(LONGEST_PAUSE);
        }
        self.pieces += 1;
        self.verdict
    }

    /// One zlib stream, on this thread.
    pub(super) fn deflate(&mut self, input: &[u8], effort: Effort) -> Vec<u8> {
        let Effort { level, adapts } = effort.for_length(input.len());
        let first = super::deflate(input, level);
        let better = adapts.then(|| self.better_level(input, level, first.len()));
        (better.flatten()).map_or(first, |level| super::deflate(input, level))
    }
}

fn judge_sample(input: &[u8], quick_level: u8, kept: f64) -> Option<u8> {
    const MOST_LOSS: f64 = 1.13;
    let (before, rest) = input.split_at((input.len() - SAMPLE) * 3 / 4);
    let mut out = vec![0; RawDeflater::bound(SAMPLE)];
    let mut length = |before: &[u8], sample: &[u8], level: u8| {
        RawDeflater::after(before, level).run(sample, &mut out, DeflateFlush::Finish) as f64
    };
    // The slowest level gets a shorter sample, which also keeps its searches short.
    let [thorough, slowest] =
        [THOROUGH_LEVEL, SHORT_MATCH_LEVEL].map(|level| length(&[], &rest[..SAMPLE / 4], level));
    if thorough > slowest * MOST_LOSS {
        return Some(SHORT_MATCH_LEVEL);
    }
    let [quick, thorough] =
        [quick_level, THOROUGH_LEVEL].map(|level| length(before, &rest[..SAMPLE], level));
    // The second estimate also sees what the piece lost by being stored, or by starting afresh.
    (quick.max(kept * SAMPLE as f64) > thorough * MOST_LOSS).then_some(THOROUGH_LEVEL)
}

/// Bytes that were deflated quickly, and can be deflated again.
pub(crate) trait Piece: Send + 'static {
    fn input(&self) -> &[u8];

    fn deflated_length(&self) -> usize;

    /// `before` is the end of the piece that came before it.
    fn again(self, level: u8, before: &[u8]) -> Self;
}

/// A [`Pipeline`] of pieces, in which those that need it are deflated a second time.
pub(crate) struct Attempts<P> {
    first: Pipeline<P>,
    second: Pipeline<P>,
    pub(super) effort: Effort,
    pub(super) sampler: Sampler,
    before: Vec<u8>,
}

impl<P: Piece> Attempts<P> {
    pub(crate) fn new(effort: Effort, pool: Pool) -> Self {
        Self {
            first: Pipeline::new(pool),
            second: Pipeline::new(pool),
            effort,
            sampler: Sampler::default(),
            before: Vec::new(),
        }
    }

    /// Starts a first attempt. Gives the oldest piece once enough are under way.
    pub(crate) fn push(&mut self, job: impl FnOnce() -> P + Send + 'static) -> Option<P> {
        let piece = self.first.push(job)?;
        self.judge(piece)
    }

    /// Waits for the oldest piece.
    pub(crate) fn pop(&mut self) -> Option<P> {
        while let Some(piece) = self.first.pop() {
            if let Some(done) = self.judge(piece) {
                return Some(done);
            }
        }
        self.second.pop()
    }

    fn judge(&mut self, piece: P) -> Option<P> {
        let (input, Effort { level, adapts }) = (piece.input(), self.effort);
        if !adapts {
            return Some(piece);
        }
        let better = (self.sampler).better_level(input, level, piece.deflated_length());
        let end = input[input.len().saturating_sub(WINDOW)..].to_vec();
        let before = std::mem::replace(&mut self.before, end);
        match better {
            Some(level) => self.second.push(move || piece.again(level, &before)),
            None => self.second.push_done(piece),
        }
    }
}

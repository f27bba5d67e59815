//! Spending more time only on the data that a quick level leaves much too large.
//!
//! Every piece is first deflated quickly. The pieces are then judged in their order, by their bytes
//! alone, so the output does not depend on the threads.

use super::raw::WINDOW;
use super::sampler::{MOST_UNSAMPLED, Sampler, THOROUGH_LEVEL};
use crate::base::{Pipeline, Pool};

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
    pub(crate) sampler: Sampler,
    before: Vec<u8>,
}

impl<P: Piece> Attempts<P> {
    pub(crate) fn new(effort: Effort, sampler: Sampler, pool: Pool) -> Self {
        Self {
            first: Pipeline::new(pool),
            second: Pipeline::new(pool),
            effort,
            sampler,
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

    /// One short zlib stream, on this thread.
    pub(super) fn whole(&mut self, input: &[u8]) -> Vec<u8> {
        let Effort { level, adapts } = self.effort.for_length(input.len());
        let first = super::deflate(input, level);
        let better = adapts.then(|| self.sampler.better_level(input, level, first.len()));
        (better.flatten()).map_or(first, |level| super::deflate(input, level))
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

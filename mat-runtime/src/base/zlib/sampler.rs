//! Telling from samples how much a quick level loses.

use std::iter::Sum;

use zlib_rs::DeflateFlush;

use super::raw::{RawDeflater, WINDOW};

/// The quickest level that keeps up with zlib's default on regular data, such as grids and steps.
pub(super) const THOROUGH_LEVEL: u8 = 7;

/// In `zlib-rs`, only this level finds matches of three bytes, which a count in `int32` is made of.
const SHORT_MATCH_LEVEL: u8 = 9;

/// How many times as long as at those levels a file may be, by the samples.
const MOST_LOSS: f64 = 1.15;

const SAMPLE: usize = 8 << 10;

/// A sample of a shorter piece would save little.
pub(super) const MOST_UNSAMPLED: usize = 4 * SAMPLE;

/// Each of a file's first pieces may be most of it. Later, the errors of samples even out.
const EARLY_PIECES: usize = 12;

/// Judges the pieces of a file. It samples ever more rarely while they shrink alike.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sampler {
    pieces: usize,
    samples: usize,
    next_sampled: usize,
    verdict: Option<Verdict>,
    /// The bytes by which the file so far is under [`MOST_LOSS`].
    slack: f64,
}

impl Sampler {
    /// The level to try next, if the file cannot afford that `level` made `input` `length` bytes long.
    pub(super) fn better_level(&mut self, input: &[u8], level: u8, length: usize) -> Option<u8> {
        let kept = length as f64 / input.len() as f64;
        // A sample of very regular data is mostly overhead, and such data is quick at any level.
        let (loss, better_level) = if kept < 1.0 / 32.0 {
            (f64::INFINITY, THOROUGH_LEVEL)
        } else {
            if input.len() > MOST_UNSAMPLED {
                self.sample_if_due(input, level, kept);
            }
            (self.verdict).map(|verdict| (verdict.loss, verdict.better_level))?
        };
        let slack = self.slack + length as f64 * (MOST_LOSS / loss - 1.0);
        if slack < 0.0 {
            return Some(better_level);
        }
        self.slack = slack;
        None
    }

    fn sample_if_due(&mut self, input: &[u8], level: u8, kept: f64) {
        const MOST_DRIFT: f64 = 0.1;
        const LONGEST_PAUSE: usize = 128;
        /// Data that never settles is sampled once in so many pieces.
        const SHORTEST_PAUSE: usize = 8;
        let has_drifted = |last: Verdict| (kept / last.kept - 1.0).abs() > MOST_DRIFT;
        let may_follow_drift = self.samples < EARLY_PIECES + self.pieces / SHORTEST_PAUSE;
        if self.pieces >= self.next_sampled
            || may_follow_drift && self.verdict.is_some_and(has_drifted)
        {
            self.verdict = Some(Verdict::of(input, level, kept, self.pieces < EARLY_PIECES));
            self.next_sampled = self.pieces + (4 + 4 * self.pieces).min(LONGEST_PAUSE);
            self.samples += 1;
        }
        self.pieces += 1;
    }
}

/// What a sample says of the pieces that shrink like its own.
#[derive(Clone, Copy)]
struct Verdict {
    /// The share of its length that the piece kept.
    kept: f64,
    /// How many times as long it is as it could be.
    loss: f64,
    better_level: u8,
}

impl Verdict {
    fn of(input: &[u8], quick_level: u8, kept: f64, is_early: bool) -> Self {
        /// Level 1 of `zlib-rs` has fixed codes. That of libdeflate is more like its level 2.
        const LEAST_LEVEL: u8 = 2;
        const LEAST_STORED: f64 = 0.94;
        /// Smaller differences are within the error of a sample.
        const NOTABLE: f64 = 1.1;
        let notable = |ratio: f64| if ratio > NOTABLE { ratio } else { 1.0 };
        let (before, rest) = input.split_at((input.len() - SAMPLE) * 3 / 4);
        let (sample, quick_level) = (&rest[..SAMPLE], quick_level.max(LEAST_LEVEL));
        let quick = deflated(before, sample, quick_level);
        let as_written = if kept > LEAST_STORED {
            SAMPLE as f64
        } else {
            quick
        };
        let by_level = as_written / deflated(before, sample, THOROUGH_LEVEL);

        // A piece starts with an empty window, so it repeats what the one before it has.
        let repeated = (deflated(&[], sample, quick_level) - quick) * (WINDOW / SAMPLE) as f64;
        let length = kept * input.len() as f64;
        let by_starting = notable(length / (length - repeated).max(1.0));

        // A piece that shrinks unlike its sample has other data too, which may lose more.
        let share = kept * SAMPLE as f64 / as_written;
        let doubt = match is_early {
            true => notable(share.max(1.0 / share)),
            false => 1.0,
        };
        let places = if doubt > 1.0 { 8 } else { 1 };
        let by_short_matches = notable(gain_of_short_matches(input, places));
        Self {
            kept,
            loss: by_level.max(1.0) * by_starting * doubt * by_short_matches,
            better_level: match by_short_matches > 1.0 {
                true => SHORT_MATCH_LEVEL,
                false => THOROUGH_LEVEL,
            },
        }
    }
}

/// From short samples at so many `places`, which keeps the searches of the slowest level short.
fn gain_of_short_matches(input: &[u8], places: usize) -> f64 {
    let parts = input.chunks_exact(input.len() / places);
    let samples = parts.map(|part| &part[(part.len() - SAMPLE / 2) / 2..][..SAMPLE / 2]);
    let total = |level| f64::sum(samples.clone().map(|sample| deflated(&[], sample, level)));
    total(THOROUGH_LEVEL) / total(SHORT_MATCH_LEVEL)
}

/// The length of `sample` when it is deflated after `before`.
fn deflated(before: &[u8], sample: &[u8], level: u8) -> f64 {
    let mut out = vec![0; RawDeflater::bound(sample.len())];
    RawDeflater::after(before, level).run(sample, &mut out, DeflateFlush::Finish) as f64
}

//! Inflating part of a file a little at a time.

use std::borrow::Cow;
use std::ops::Range;

use zlib_rs::{InflateFlush, Status};

use super::state::InflateState;
use crate::base::{Error, Result, Storage};

/// How a stream ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    Verified,
    WrongChecksum,
    /// The input ran out before the end marker or its checksum.
    Unmarked,
}

pub(crate) struct Inflater<'a> {
    storage: &'a Storage,
    state: InflateState,
    /// The part of the file that is not yet in `input`.
    unread: Range<u64>,
    input: Cow<'a, [u8]>,
    used: usize,
    ending: Option<Ending>,
}

impl<'a> Inflater<'a> {
    pub(crate) fn new(storage: &'a Storage, compressed: Range<u64>) -> Self {
        Self {
            storage,
            state: InflateState::new(),
            unread: compressed,
            input: Cow::Borrowed(&[]),
            used: 0,
            ending: None,
        }
    }

    /// Bytes inflated so far.
    pub(crate) fn produced(&self) -> u64 {
        self.state.total_out()
    }

    /// Compressed bytes used so far.
    pub(crate) fn consumed(&self) -> u64 {
        self.state.total_in()
    }

    pub(crate) fn ending(&self) -> Option<Ending> {
        self.ending
    }

    /// Fills `out` unless the stream ends first, and gives the number of bytes.
    pub(crate) fn read(&mut self, out: &mut [u8]) -> Result<usize> {
        let mut filled = 0;
        while filled < out.len() && self.ending.is_none() {
            if self.used == self.input.len() {
                self.refill()?;
            }
            let before = (self.state.total_in(), self.produced());
            let status = self.state.decompress(
                &self.input[self.used..],
                &mut out[filled..],
                InflateFlush::NoFlush,
            );
            let after = (self.state.total_in(), self.produced());
            self.used += (after.0 - before.0) as usize;
            filled += (after.1 - before.1) as usize;
            self.ending = match (status, self.state.error_message()) {
                (Ok(Status::StreamEnd), _) => Some(Ending::Verified),
                (Ok(_), _) => (after == before).then_some(Ending::Unmarked),
                (Err(_), Some("incorrect data check")) => Some(Ending::WrongChecksum),
                // What came before the fault may be all that is wanted; the next call meets it again.
                (Err(_), _) if filled > 0 && after != before => break,
                (Err(error), reason) => {
                    let reason = reason
                        .filter(|text| !text.starts_with("repeated"))
                        .unwrap_or(error.as_str());
                    return Err(Error::damaged(format!(
                        "the compressed data is damaged: {reason}"
                    ))
                    .at(after.1));
                }
            };
        }
        Ok(filled)
    }

    /// Reads little at first, since often only a header is wanted.
    fn refill(&mut self) -> Result<()> {
        let wanted = (self.input.len() * 4).clamp(1 << 9, 1 << 18) as u64;
        self.input = self.storage.peek(
            self.unread.start,
            wanted.min(self.unread.end - self.unread.start) as usize,
        )?;
        self.unread.start += self.input.len() as u64;
        self.used = 0;
        Ok(())
    }
}

/// Whether the stream in `compressed` ends in the checksum of its data from `first` on.
pub(crate) fn is_summed_from(
    storage: &Storage,
    compressed: Range<u64>,
    first: u64,
) -> Result<bool> {
    let mut stored = [0; size_of::<u32>()];
    storage.read_at(
        compressed.end.saturating_sub(stored.len() as u64),
        &mut stored,
    )?;
    let mut inflater = Inflater::new(storage, compressed);
    let (mut scratch, mut sum) = (vec![0; 64 << 10], 1);
    while inflater.ending().is_none() {
        let skipped = first.saturating_sub(inflater.produced()) as usize;
        let length = inflater.read(&mut scratch)?;
        sum = zlib_rs::adler32::adler32(sum, &scratch[skipped.min(length)..length]);
    }
    Ok(sum == u32::from_be_bytes(stored))
}

//! Inflating part of a file a little at a time.
//!
//! zlib gets only the deflate blocks, since its errors do not tell a wrong checksum from other damage.

use std::borrow::Cow;
use std::ops::Range;

use zlib_rs::adler32::adler32;
use zlib_rs::{InflateFlush, Status};

use super::is_header;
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
    /// `None` until the header is read.
    header: Option<[u8; 2]>,
    /// Of the bytes inflated so far.
    checksum: u32,
    ending: Option<Ending>,
}

impl<'a> Inflater<'a> {
    pub(crate) fn new(storage: &'a Storage, compressed: Range<u64>) -> Self {
        Self {
            storage,
            state: InflateState::raw(),
            unread: compressed,
            input: Cow::Borrowed(&[]),
            used: 0,
            header: None,
            checksum: 1,
            ending: None,
        }
    }

    /// Bytes inflated so far.
    pub(crate) fn produced(&self) -> u64 {
        self.state.total_out()
    }

    /// The offset in the file of the first byte that is not yet used.
    pub(crate) fn offset(&self) -> u64 {
        self.unread.start - (self.input.len() - self.used) as u64
    }

    pub(crate) fn ending(&self) -> Option<Ending> {
        self.ending
    }

    /// Fills `out` unless the stream ends first, and gives the number of bytes.
    pub(crate) fn read(&mut self, out: &mut [u8]) -> Result<usize> {
        if self.header.is_none() {
            self.header = self.next_bytes()?;
        }
        match self.header {
            None => self.ending = Some(Ending::Unmarked),
            Some(header) if is_header(header) => {}
            Some(_) => return Err(self.damaged("it has no zlib header")),
        }
        let mut filled = 0;
        while filled < out.len() && self.ending.is_none() {
            self.refill()?;
            let before = (self.state.total_in(), self.produced());
            let (input, unfilled) = (&self.input[self.used..], &mut out[filled..]);
            let status = self
                .state
                .decompress(input, unfilled, InflateFlush::NoFlush);
            let after = (self.state.total_in(), self.produced());
            let new = &out[filled..][..(after.1 - before.1) as usize];
            self.used += (after.0 - before.0) as usize;
            self.checksum = adler32(self.checksum, new);
            filled += new.len();
            self.ending = match status {
                Ok(Status::StreamEnd) => Some(match self.next_bytes()?.map(u32::from_be_bytes) {
                    Some(stored) if stored == self.checksum => Ending::Verified,
                    Some(_) => Ending::WrongChecksum,
                    None => Ending::Unmarked,
                }),
                Ok(_) => (after == before).then_some(Ending::Unmarked),
                // What came before the fault may be all that is wanted; the next call meets it again.
                Err(_) if filled > 0 && after != before => break,
                Err(_) => return Err(self.damaged("it is not valid deflate data")),
            };
        }
        Ok(filled)
    }

    fn damaged(&self, reason: &str) -> Error {
        Error::damaged(format!("the compressed data is damaged: {reason}")).at(self.produced())
    }

    /// Bytes of the header or the checksum, unless the input ends first.
    fn next_bytes<const N: usize>(&mut self) -> Result<Option<[u8; N]>> {
        let mut bytes = [0; N];
        for byte in &mut bytes {
            self.refill()?;
            let Some(next) = self.input.get(self.used) else {
                return Ok(None);
            };
            (*byte, self.used) = (*next, self.used + 1);
        }
        Ok(Some(bytes))
    }

    /// Reads on once the input is used up: little at first, since often only a header is wanted.
    fn refill(&mut self) -> Result<()> {
        if self.used < self.input.len() {
            return Ok(());
        }
        let wanted = (self.input.len() * 4).clamp(1 << 9, 1 << 18) as u64;
        let length = wanted.min(self.unread.end - self.unread.start) as usize;
        self.input = self.storage.peek(self.unread.start, length)?;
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
    let offset = compressed.end.saturating_sub(stored.len() as u64);
    storage.read_at(offset, &mut stored)?;
    let mut inflater = Inflater::new(storage, compressed);
    let (mut scratch, mut sum) = (vec![0; 64 << 10], 1);
    while inflater.ending().is_none() {
        let skipped = first.saturating_sub(inflater.produced()) as usize;
        let length = inflater.read(&mut scratch)?;
        sum = adler32(sum, &scratch[skipped.min(length)..length]);
    }
    Ok(sum == u32::from_be_bytes(stored))
}

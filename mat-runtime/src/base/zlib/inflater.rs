//! Inflating part of a file a little at a time.
//!
//! zlib gets only the deflate blocks, since its errors do not tell a wrong checksum from other damage.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Mutex;

use zlib_rs::adler32::adler32;
use zlib_rs::{InflateFlush, Status};

use super::is_header;
use super::restarts::{Point, Restarts};
use super::state::InflateState;
use crate::base::{Error, Result, Storage, locked};

/// How a stream ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    Verified,
    WrongChecksum,
    /// The input ran out before the end marker or its checksum.
    Unmarked,
}

/// Where an inflater leaves points in its stream, and finds those that others left.
#[derive(Clone, Copy)]
pub(crate) struct Restarting<'a> {
    points: &'a Mutex<Restarts>,
    spacing: u64,
}

impl<'a> Restarting<'a> {
    /// For a stream that inflates to about `length`. `None` if there is no room for points.
    pub(crate) fn new(points: &'a Mutex<Restarts>, length: u64) -> Option<Self> {
        let spacing = locked(points).spacing(length)?;
        Some(Self { points, spacing })
    }
}

pub(crate) struct Inflater<'a> {
    storage: &'a Storage,
    state: InflateState,
    /// Where the stream starts in the file.
    start: u64,
    restarting: Option<Restarting<'a>>,
    /// How many more places of a seek it keeps. One that goes on seeking is not coming back.
    visits_left: u8,
    /// The part of the file that is not yet in `input`.
    unread: Range<u64>,
    input: Cow<'a, [u8]>,
    used: usize,
    /// `None` until its place is read.
    has_header: Option<bool>,
    /// Of the bytes inflated so far.
    checksum: u32,
    ending: Option<Ending>,
}

impl<'a> Inflater<'a> {
    pub(crate) fn new(
        storage: &'a Storage,
        compressed: Range<u64>,
        restarting: Option<Restarting<'a>>,
    ) -> Self {
        Self {
            storage,
            state: InflateState::raw(),
            start: compressed.start,
            restarting,
            visits_left: 8,
            unread: compressed,
            input: Cow::Borrowed(&[]),
            used: 0,
            has_header: None,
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
        if self.has_header.is_none() {
            self.has_header = self.next_bytes()?.map(is_header);
        }
        match self.has_header {
            None => self.ending = Some(Ending::Unmarked),
            Some(true) => {}
            Some(false) => return Err(self.damaged("it has no zlib header")),
        }
        let mut filled = 0;
        while filled < out.len() && self.ending.is_none() {
            self.refill()?;
            let before = (self.state.total_in(), self.produced());
            let spacing = self.restarting.map_or(u64::MAX, |each| each.spacing);
            let wanted = (spacing - before.1 % spacing).min((out.len() - filled) as u64) as usize;
            let (input, unfilled) = (&self.input[self.used..], &mut out[filled..][..wanted]);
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
            if let Some(Restarting { points, .. }) = self.restarting
                && after.1 > before.1
                && after.1.is_multiple_of(spacing)
            {
                locked(points).add(self.start, after.1, || self.point());
            }
        }
        Ok(filled)
    }

    /// Moves to `position` in the inflated data, or to its end if that comes first.
    pub(crate) fn seek(&mut self, position: u64, scratch: &mut Vec<u8>) -> Result<()> {
        const PIECE: u64 = 128 << 10;
        /// Inflating this much takes longer than copying a state.
        const FAR: u64 = 8 << 10;
        if self.produced() > position {
            *self = Self::new(self.storage, self.start..self.unread.end, self.restarting);
        }
        let mut inflated = 0;
        while let gap @ 1.. = position - self.produced() {
            // Another thread may be leaving points ahead, so this looks again after each piece.
            if let Some(Restarting { points, .. }) = self.restarting.filter(|_| gap >= FAR)
                && let Some(point) =
                    { locked(points).last_in(self.start, self.produced() + FAR..=position) }
            {
                (self.state, self.checksum) = (point.state, point.checksum);
                (self.unread.start, self.input, self.used) = (point.offset, Cow::default(), 0);
                (self.has_header, inflated) = (Some(true), 0);
                continue;
            }
            scratch.resize(gap.min(PIECE) as usize, 0);
            match self.read(scratch)? {
                0 => return Ok(()),
                length => inflated += length as u64,
            }
        }
        if let Some(Restarting { points, .. }) = self.restarting
            && inflated >= FAR
            && self.visits_left > 0
            && let Some(point) = self.point()
        {
            self.visits_left -= 1;
            locked(points).add_visited(self.start, point);
        }
        Ok(())
    }

    /// Where it is, unless that is the end.
    fn point(&self) -> Option<Point> {
        Some(Point {
            state: self.ending.is_none().then(|| self.state.try_clone())??,
            offset: self.offset(),
            checksum: self.checksum,
        })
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
    let mut inflater = Inflater::new(storage, compressed, None);
    let (mut scratch, mut sum) = (vec![0; 64 << 10], 1);
    while inflater.ending().is_none() {
        let skipped = first.saturating_sub(inflater.produced()) as usize;
        let length = inflater.read(&mut scratch)?;
        sum = adler32(sum, &scratch[skipped.min(length)..length]);
    }
    Ok(sum == u32::from_be_bytes(stored))
}

//! Part of a file, plain or compressed, as a source for the generated readers.
//!
//! Seeking costs nothing until the next read, and only a small window is held in memory.

use std::borrow::Cow;
use std::ops::Range;

use crate::base::wire_glue::ends_early;
use crate::base::zlib::{self, Ending, Inflater, Restarting};
use crate::base::{ElementType, Limits, Numbers, Pool, Result, Storage, memory};
use crate::generated::wire::{Fault, Length, Source};

/// The read-ahead starts small, and doubles while reading goes on in order.
const LEAST_AHEAD: usize = 256;
const MOST_AHEAD: usize = 128 << 10;

/// A shorter gap is quicker to read through than to pass over.
const SHORT_GAP: usize = 4 << 10;

/// A payload this long goes straight to its own buffer.
const LEAST_DIRECT: usize = 8 << 10;

/// Positions are offsets in the file or, if compressed, in the inflated data.
pub(crate) struct Stream<'a> {
    storage: &'a Storage,
    compressed: Option<(Range<u64>, Option<Inflater<'a>>)>,
    /// For a stream of which only parts are read. Set before the first read.
    pub(crate) restarting: Option<Restarting<'a>>,
    position: u64,
    /// No data lies beyond. Inflated data may end sooner.
    end: u64,
    window: Cow<'a, [u8]>,
    window_start: u64,
    ahead: usize,
    pool: Pool,
    /// The type that the next payloads probably have, so that their buffers can be kept.
    pub(crate) expected: ElementType,
    /// [`Limits::max_bytes`], to refuse a payload before it is read or inflated.
    pub(crate) byte_limit: u64,
}

impl<'a> Stream<'a> {
    pub(crate) fn plain(storage: &'a Storage, range: Range<u64>, pool: Pool) -> Self {
        let end = range.end.min(storage.len());
        let held = storage
            .small_file()
            .and_then(|all| all.get(..end.try_into().ok()?));
        Self {
            storage,
            compressed: None,
            restarting: None,
            position: range.start,
            end,
            window: Cow::Borrowed(held.unwrap_or_default()),
            window_start: 0,
            ahead: LEAST_AHEAD,
            pool,
            expected: ElementType::U8,
            byte_limit: u64::MAX,
        }
    }

    pub(crate) fn inflated(storage: &'a Storage, compressed: Range<u64>, pool: Pool) -> Self {
        let end = zlib::most_inflated(compressed.end - compressed.start);
        Self {
            compressed: Some((compressed, None)),
            end,
            ..Self::plain(storage, 0..0, pool)
        }
    }

    /// Another cursor over the same data, at the same position.
    pub(crate) fn fork(&self) -> Self {
        Self {
            compressed: self
                .compressed
                .as_ref()
                .map(|(range, _)| (range.clone(), None)),
            restarting: self.restarting,
            position: self.position,
            end: self.end,
            ..Self::plain(self.storage, 0..0, self.pool)
        }
    }

    /// The next `count` bytes.
    #[inline]
    pub(crate) fn take(&mut self, count: usize) -> Result<&[u8], Fault> {
        if self.buffered().len() < count {
            self.fill(count)?;
        }
        let start =
            (self.position.saturating_sub(self.window_start) as usize).min(self.window.len());
        self.position += count as u64;
        Ok(&self.window[start..start + count])
    }

    /// Inflates what is left, and tells how the stream ends and whether it has anything but zeros
    /// from `data_end` on. Plain data has nothing to verify.
    pub(crate) fn finish(&mut self, data_end: u64) -> Result<(Ending, bool)> {
        let Some((range, inflater)) = &mut self.compressed else {
            return Ok((Ending::Verified, false));
        };
        let inflater = inflater
            .get_or_insert_with(|| Inflater::new(self.storage, range.clone(), self.restarting));
        let (mut scratch, mut has_surplus) = (std::mem::take(&mut self.window).into_owned(), false);
        if inflater.produced() < data_end {
            inflater.seek(data_end, &mut scratch)?;
            scratch.clear();
        }
        loop {
            let expected = usize::try_from(data_end.saturating_sub(self.window_start));
            let beyond = scratch.get(expected.unwrap_or(usize::MAX)..);
            has_surplus |= beyond.unwrap_or_default().iter().any(|byte| *byte != 0);
            self.window_start = inflater.produced();
            if let Some(ending) = inflater.ending() {
                return Ok((ending, has_surplus));
            }
            scratch.resize((scratch.len() * 2).clamp(LEAST_AHEAD, MOST_AHEAD), 0);
            let length = inflater.read(&mut scratch)?;
            scratch.truncate(length);
        }
    }

    /// The offset in the file up to which compressed data was used.
    pub(crate) fn compressed_end(&self) -> Option<u64> {
        let (_, inflater) = self.compressed.as_ref()?;
        inflater.as_ref().map(Inflater::offset)
    }

    /// Bytes inflated so far.
    pub(crate) fn produced(&self) -> u64 {
        self.window_start + self.window.len() as u64
    }

    /// The next bytes, as far as they are in memory.
    #[inline]
    pub(crate) fn buffered(&self) -> &[u8] {
        let skipped = self.position.checked_sub(self.window_start);
        let rest = skipped.and_then(|skipped| self.window.get(usize::try_from(skipped).ok()?..));
        rest.unwrap_or_default()
    }

    /// Makes the window start at the position, and hold at least `count` bytes.
    #[cold]
    fn fill(&mut self, count: usize) -> Result<(), Fault> {
        let left = self.remaining();
        if count as u64 > left {
            return Err(ends_early(count as u64, left));
        }
        let near = self.produced() + self.ahead.max(SHORT_GAP) as u64;
        let in_order = (self.window_start..near).contains(&self.position);
        self.ahead = if in_order {
            (self.ahead * 2).min(MOST_AHEAD)
        } else {
            LEAST_AHEAD
        };
        let kept = self.buffered().len();
        if kept == 0 {
            self.catch_up()?;
        }
        let mut window = std::mem::take(&mut self.window).into_owned();
        let old_length = window.len();
        window.copy_within(old_length - kept.., 0);
        let wanted = (count.max(self.ahead) as u64).min(left) as usize;
        memory::reserve(&mut window, wanted.saturating_sub(old_length))?;
        window.resize(wanted, 0);
        // If the read fails, the window is empty and lies where the data stopped.
        self.window_start = self.position + kept as u64;
        let length = kept + self.produce(&mut window[kept..], count - kept)?;
        window.truncate(length);
        (self.window, self.window_start) = (window.into(), self.position);
        if length < count {
            return Err(ends_early(count as u64, length as u64));
        }
        Ok(())
    }

    /// Brings the inflater to the position.
    fn catch_up(&mut self) -> Result<(), Fault> {
        let Some((range, inflater)) = &mut self.compressed else {
            return Ok(());
        };
        let inflater = inflater
            .get_or_insert_with(|| Inflater::new(self.storage, range.clone(), self.restarting));
        let mut scratch = std::mem::take(&mut self.window).into_owned();
        let sought = inflater.seek(self.position, &mut scratch);
        scratch.clear();
        (self.window, self.window_start) = (scratch.into(), inflater.produced());
        sought?;
        match self.position - self.window_start {
            0 => Ok(()),
            gap => Err(ends_early(gap, 0)),
        }
    }

    /// Reads on from `window_start`: at least `needed` bytes, unless the data ends.
    fn produce(&mut self, out: &mut [u8], needed: usize) -> Result<usize> {
        let Some((_, Some(inflater))) = &mut self.compressed else {
            self.storage
                .read_parallel(self.window_start, out, self.pool)?;
            return Ok(out.len());
        };
        let mut length = inflater.read(out)?;
        // A short read that is not the end came before a fault, which the next one reports.
        if length < needed {
            length += inflater.read(&mut out[length..])?;
        }
        Ok(length)
    }

    /// Fills `out`, most of it without passing through the window.
    fn read_direct(&mut self, out: &mut [u8]) -> Result<(), Fault> {
        let kept = self.buffered().len().min(out.len());
        out[..kept].copy_from_slice(&self.buffered()[..kept]);
        self.position += kept as u64;
        if kept == out.len() {
            return Ok(());
        }
        self.catch_up()?;
        self.window.to_mut().clear();
        (self.window_start, self.ahead) = (self.position, LEAST_AHEAD);
        let needed = out.len() - kept;
        let length = match self.compressed {
            Some(_) => (self.pool).fill(&mut out[kept..], |out| self.produce(out, needed)),
            None => self.produce(&mut out[kept..], needed),
        }?;
        self.position += length as u64;
        self.window_start = self.position;
        if length < needed {
            return Err(ends_early(out.len() as u64, (kept + length) as u64));
        }
        Ok(())
    }
}

impl Length for Numbers {
    fn len(&self) -> usize {
        self.bytes().len()
    }
}

impl Source for Stream<'_> {
    /// Raw bytes, in a buffer that is aligned for the expected type.
    type Bytes = Numbers;

    #[inline]
    fn position(&self) -> u64 {
        self.position
    }

    #[inline]
    fn remaining(&self) -> u64 {
        self.end.saturating_sub(self.position)
    }

    #[inline]
    fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let mut bytes = [0; N];
        bytes.copy_from_slice(self.take(N)?);
        Ok(bytes)
    }

    fn bytes(&mut self, count: u64) -> Result<Numbers, Fault> {
        let left = self.remaining();
        let length = usize::try_from(count).ok().filter(|_| count <= left);
        let length = length.ok_or_else(|| ends_early(count, left))?;
        // The widest numbers may be stored for the narrowest class. Names are never this long.
        if length >= MOST_AHEAD && count / ElementType::F64.width() as u64 > self.byte_limit {
            return Err(Limits::exceeded("max_bytes", "decoded bytes", self.byte_limit).into());
        }
        let element = if length.is_multiple_of(self.expected.width()) {
            self.expected
        } else {
            ElementType::U8
        };
        let mut buffer = Numbers::zeroed(element, length / element.width())?;
        if length < LEAST_DIRECT {
            buffer.bytes_mut().copy_from_slice(self.take(length)?);
        } else {
            self.read_direct(buffer.bytes_mut())?;
        }
        Ok(buffer)
    }

    #[inline]
    fn seek(&mut self, position: u64) {
        self.position = position;
    }
}

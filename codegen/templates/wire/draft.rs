//! Writing out of order, to a sink that only goes forward.

use std::io::{self, Seek, SeekFrom, Write};

use super::seeking::outside;
use super::stream::io_error;
use super::{Error, Fault, Sink, Stream, write_bytes};

/// The bytes of one value, held in memory until all are written. Gaps are filled with zeros.
#[derive(Debug)]
pub struct Draft {
    /// The offset of the first byte in the sink.
    start: u64,
    bytes: Vec<u8>,
    /// From the first byte.
    position: u64,
}

impl Draft {
    /// Writes a value to a draft, and then the draft to `sink`.
    pub fn run<W: Sink>(
        sink: &mut W,
        write: impl FnOnce(&mut Stream<'_, Self>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut draft = Self {
            start: sink.position(),
            bytes: Vec::new(),
            position: 0,
        };
        Stream::run(&mut draft, write)?;
        write_bytes(sink, &draft.bytes)
    }

    fn offset(&self) -> u64 {
        self.start.saturating_add(self.position)
    }

    /// Grows to hold `length` bytes at the position, and gives the place where they go.
    fn grow(&mut self, length: usize) -> Option<&mut [u8]> {
        let start = usize::try_from(self.position).ok()?;
        let end = start.checked_add(length)?;
        if let Some(more) = end.checked_sub(self.bytes.len()) {
            self.bytes.try_reserve(more).ok()?;
            self.bytes.resize(end, 0);
        }
        self.bytes.get_mut(start..end)
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let offset = self.offset();
        let too_far = || {
            io_error(
                Fault::Rule("the value does not fit in memory".into()),
                offset,
            )
        };
        self.grow(bytes.len())
            .ok_or_else(too_far)?
            .copy_from_slice(bytes);
        self.position += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Draft {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(offset) => offset.checked_sub(self.start),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => (self.bytes.len() as u64).checked_add_signed(step),
        };
        self.position = position.ok_or_else(|| io_error(outside(), self.offset()))?;
        Ok(self.offset())
    }
}

//! Adapters between sources and sinks on one side, and `std::io` on the other.

use std::cell::{Cell, RefCell};
use std::io::{self, Read, Seek, SeekFrom, Write};

use super::seeking::seek_to;
use super::{Error, Fault, Field, MAX_EMPTY_ITEMS, Sink, Source};

/// A source over any reader that can seek, or a sink over any writer that can.
///
/// It never asks for the length unless the format does, since a reader may be decoding as it goes.
pub struct Stream<'a, T> {
    inner: RefCell<&'a mut T>,
    /// Known, unless someone else may have moved the stream.
    position: Cell<Option<u64>>,
    /// Why a call that cannot return an error failed. The next read or write reports it.
    failure: Cell<Option<io::Error>>,
    /// Seeks since a byte was last read.
    idle_seeks: u64,
}

impl<'a, T: Seek> Stream<'a, T> {
    /// A source or a sink at the position of `inner`.
    pub fn new(inner: &'a mut T) -> Self {
        Self {
            inner: RefCell::new(inner),
            position: Cell::new(None),
            failure: Cell::new(None),
            idle_seeks: 0,
        }
    }

    /// Reads or writes through `inner`.
    pub fn run<U>(
        inner: &'a mut T,
        work: impl FnOnce(&mut Self) -> Result<U, Error>,
    ) -> Result<U, Error> {
        let mut stream = Self::new(inner);
        let value = work(&mut stream)?;
        let checked = stream.check();
        checked.map_err(|fault| Error::new(fault, stream.position()))?;
        Ok(value)
    }

    /// The reader or the writer.
    pub fn get_mut(&mut self) -> &mut T {
        self.position.set(None);
        self.inner.get_mut()
    }

    /// The offset of the next byte.
    pub fn position(&self) -> u64 {
        let ask = || self.note(self.inner.borrow_mut().stream_position());
        self.position.get().unwrap_or_else(ask)
    }

    fn note(&self, position: io::Result<u64>) -> u64 {
        let position = position.map_err(|error| self.failure.set(Some(error)));
        self.position.set(position.ok());
        position.unwrap_or_default()
    }

    fn check(&self) -> Result<(), Fault> {
        self.failure
            .take()
            .map_or(Ok(()), |error| Err(fault_of(error)))
    }

    fn advance(&mut self, length: usize) {
        let position = self.position.get();
        self.position
            .set(position.and_then(|position| position.checked_add(length as u64)));
    }
}

impl<T: Read + Seek> Stream<'_, T> {
    /// Reads until the buffer is full or the data ends.
    fn fill(&mut self, buffer: &mut [u8]) -> Result<usize, Fault> {
        self.check()?;
        let mut filled = 0;
        while filled < buffer.len() {
            match self.inner.get_mut().read(&mut buffer[filled..]) {
                Ok(0) => break,
                Ok(length) => {
                    self.advance(length);
                    self.idle_seeks = 0;
                    filled += length;
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(fault_of(error)),
            }
        }
        Ok(filled)
    }
}

impl<T: Read + Seek> Source for Stream<'_, T> {
    type Bytes = Vec<u8>;

    fn position(&self) -> u64 {
        Stream::position(self)
    }

    /// Items that only skip would never find the end, so after many of them nothing is left.
    fn remaining(&self) -> u64 {
        match self.idle_seeks > MAX_EMPTY_ITEMS * MAX_EMPTY_ITEMS {
            true => 0,
            false => u64::MAX - Stream::position(self),
        }
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let mut bytes = [0; N];
        match (N as u64, self.fill(&mut bytes)? as u64) {
            (needed, left) if left < needed => Err(Fault::End { needed, left }),
            _ => Ok(bytes),
        }
    }

    fn bytes(&mut self, needed: u64) -> Result<Vec<u8>, Fault> {
        self.check()?;
        let mut bytes = Vec::new();
        let read = self.get_mut().take(needed).read_to_end(&mut bytes);
        match read.map_err(fault_of)? as u64 {
            left if left < needed => Err(Fault::End { needed, left }),
            _ => Ok(bytes),
        }
    }

    fn seek(&mut self, position: u64) {
        self.idle_seeks += 1;
        let moved = self.inner.get_mut().seek(SeekFrom::Start(position));
        self.note(moved);
    }

    fn end_position(&mut self) -> u64 {
        let position = Stream::position(self);
        let end = self.inner.get_mut().seek(SeekFrom::End(0));
        let end = self.note(end);
        Source::seek(self, position);
        end
    }
}

impl<T: Write + Seek> Sink for Stream<'_, T> {
    fn position(&self) -> u64 {
        Stream::position(self)
    }

    fn put(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.check()?;
        self.inner.get_mut().write_all(bytes).map_err(fault_of)?;
        self.advance(bytes.len());
        Ok(())
    }
}

impl Field {
    /// Moves to where the field is written.
    pub fn seek_to_write<W: Seek>(
        self,
        sink: &mut Stream<'_, W>,
        target: SeekFrom,
    ) -> Result<(), Error> {
        let moved = sink.get_mut().seek(target);
        moved.map(drop).map_err(|error| self.fail(fault_of(error)))
    }
}

/// A fault as an I/O error, from which [`fault_of`] gets it back.
pub(super) fn io_error(fault: Fault, offset: u64) -> io::Error {
    io::Error::other(Error::new(fault, offset))
}

pub(super) fn fault_of(error: io::Error) -> Fault {
    match error.downcast::<Error>() {
        Ok(error) => error.into_fault(),
        Err(error) => Fault::Other(error.into()),
    }
}

/// Any source, as a reader that can seek. This is the `stream` that a spec's expressions see.
///
/// The source's type is hidden, or a recursive format would need wrappers without end.
pub struct Reader<'a>(&'a mut dyn AnySource);

impl<'a> Reader<'a> {
    /// A reader at the position of `source`, which moves with it.
    pub fn new<S: Source>(source: &'a mut S) -> Self {
        Self(source)
    }
}

trait AnySource {
    fn offset(&self) -> u64;
    fn move_to(&mut self, target: SeekFrom) -> Result<u64, Fault>;
    fn read_some(&mut self, buffer: &mut [u8]) -> Result<usize, Fault>;
}

impl<S: Source> AnySource for S {
    fn offset(&self) -> u64 {
        self.position()
    }

    fn move_to(&mut self, target: SeekFrom) -> Result<u64, Fault> {
        seek_to(self, target)
    }

    fn read_some(&mut self, buffer: &mut [u8]) -> Result<usize, Fault> {
        let mut filled = read_steps::<S, 256>(self, buffer)?;
        filled += read_steps::<S, 4>(self, &mut buffer[filled..])?;
        Ok(filled + read_steps::<S, 1>(self, &mut buffer[filled..])?)
    }
}

/// Fills as much of the buffer as can be filled `N` bytes at a time.
fn read_steps<S: Source, const N: usize>(
    source: &mut S,
    buffer: &mut [u8],
) -> Result<usize, Fault> {
    let mut filled = 0;
    for step in buffer.as_chunks_mut::<N>().0 {
        let position = source.position();
        match source.array() {
            Ok(bytes) => *step = bytes,
            Err(Fault::End { .. }) if source.position() == position => break,
            Err(Fault::End { .. }) => {
                source.seek(position);
                break;
            }
            Err(fault) => return Err(fault),
        }
        filled += N;
    }
    Ok(filled)
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.0.read_some(buffer);
        read.map_err(|fault| io_error(fault, self.0.offset()))
    }
}

impl Seek for Reader<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let moved = self.0.move_to(target);
        moved.map_err(|fault| io_error(fault, self.0.offset()))
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.0.offset())
    }
}

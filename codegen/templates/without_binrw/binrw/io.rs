//! `std::io`, and a reader that ends after so many bytes but can still seek.

pub use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::io::{Error, ErrorKind, Result};

/// A reader that ends at an offset. Its positions are those of the reader inside.
#[derive(Debug)]
pub struct TakeSeek<T> {
    inner: T,
    /// `None` if the reader could not tell its position, which its next read reports.
    end: Option<u64>,
}

/// Adds [`TakeSeekExt::take_seek`] to every reader that can seek.
pub trait TakeSeekExt: Read + Seek + Sized {
    /// A reader of the next `limit` bytes.
    fn take_seek(mut self, limit: u64) -> TakeSeek<Self> {
        let start = self.stream_position().ok();
        TakeSeek {
            inner: self,
            end: start.map(|start| start.saturating_add(limit)),
        }
    }
}

impl<T: Read + Seek> TakeSeekExt for T {}

impl<T> TakeSeek<T> {
    fn end(&self) -> Result<u64> {
        self.end
            .ok_or_else(|| Error::other("the reader does not know its position"))
    }
}

impl<T: Read + Seek> Read for TakeSeek<T> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let left = self.end()?.saturating_sub(self.inner.stream_position()?);
        (&mut self.inner).take(left).read(buffer)
    }
}

impl<T: Seek> Seek for TakeSeek<T> {
    fn seek(&mut self, target: SeekFrom) -> Result<u64> {
        let SeekFrom::End(step) = target else {
            return self.inner.seek(target);
        };
        let end = self.end()?.min(self.inner.seek(SeekFrom::End(0))?);
        let position = end
            .checked_add_signed(step)
            .ok_or(ErrorKind::InvalidInput)?;
        self.inner.seek(SeekFrom::Start(position))
    }

    fn stream_position(&mut self) -> Result<u64> {
        self.inner.stream_position()
    }
}

//! Where the generated readers and writers meet the rest of the crate.

use std::ops::Range;

use super::{Error, Result};
use crate::generated::wire::{self, Endian, Fault, Length, Source};

pub(crate) const BYTE_ORDERS: [Endian; 2] = [Endian::Little, Endian::Big];

impl From<wire::Error> for Error {
    #[cold]
    fn from(error: wire::Error) -> Self {
        Self::of_field(&error.field(), error)
    }
}

impl Error {
    /// The error of a generated reader or writer, with `field` as the path to where it arose.
    #[cold]
    pub(crate) fn of_field(field: &str, error: wire::Error) -> Self {
        let offset = error.offset();
        match error.into_fault() {
            Fault::Other(other) => match other.downcast::<Self>() {
                Ok(own) => *own,
                Err(other) => Self::damaged(other).at(offset),
            },
            Fault::End { needed, left } => Self::damaged(format!(
                "the data ends early: {field} needs {needed} bytes, and {left} are left"
            ))
            .at(offset),
            rule => Self::damaged(format!("{field}: {rule}")).at(offset),
        }
    }
}

impl From<Error> for Fault {
    #[cold]
    fn from(error: Error) -> Self {
        Self::Other(Box::new(error))
    }
}

/// The bytes that `write` gives.
pub(crate) fn to_bytes(
    write: impl FnOnce(&mut Vec<u8>) -> Result<(), wire::Error>,
) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    Ok(bytes)
}

/// The fault of a source that has only `left` of the `needed` bytes.
pub(crate) fn ends_early(needed: u64, left: u64) -> Fault {
    Fault::End { needed, left }
}

/// Where a payload is.
#[derive(Debug, Clone)]
pub(crate) struct Extent(pub(crate) Range<u64>);

impl Extent {
    /// Its indices, if its source is a slice.
    pub(crate) fn in_memory(&self) -> Range<usize> {
        self.0.start as usize..self.0.end as usize
    }
}

impl Length for Extent {
    fn len(&self) -> usize {
        usize::try_from(self.0.end - self.0.start).unwrap_or(usize::MAX)
    }
}

/// A source that skips payloads, and returns only their positions.
pub(crate) struct Skipping<'a, S>(pub(crate) &'a mut S);

impl<S: Source> Source for Skipping<'_, S> {
    type Bytes = Extent;

    fn position(&self) -> u64 {
        self.0.position()
    }

    fn remaining(&self) -> u64 {
        self.0.remaining()
    }

    #[inline]
    fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        self.0.array()
    }

    #[inline]
    fn bytes(&mut self, count: u64) -> Result<Extent, Fault> {
        let (start, left) = (self.position(), self.remaining());
        if count > left {
            return Err(ends_early(count, left));
        }
        self.seek(start + count);
        Ok(Extent(start..start + count))
    }

    fn seek(&mut self, position: u64) {
        self.0.seek(position);
    }
}

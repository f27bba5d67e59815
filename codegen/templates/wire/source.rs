//! Where bytes come from, and the tracer that watches them being read.

use std::fmt::Debug;

use super::Fault;

/// Bytes to read.
pub trait Source {
    /// A byte payload: a slice, an owned buffer, or only an extent of a file.
    type Bytes: Length;

    /// Whether readers call [`Source::trace`].
    const TRACING: bool = false;

    /// The offset of the next byte.
    fn position(&self) -> u64;

    /// The most bytes that can follow.
    fn remaining(&self) -> u64;

    /// The next `N` bytes.
    ///
    /// # Errors
    /// [`Fault::End`] if fewer are left, or [`Fault::Other`] if the source itself fails.
    fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault>;

    /// The next `count` bytes, as a payload.
    ///
    /// # Errors
    /// As for [`Source::array`].
    fn bytes(&mut self, count: u64) -> Result<Self::Bytes, Fault>;

    /// Moves over padding, back to try another variant, or to where the format points. It may pass
    /// the end.
    fn seek(&mut self, position: u64);

    /// The offset of the end, for a format that counts from there.
    fn end_position(&mut self) -> u64 {
        self.position().saturating_add(self.remaining())
    }

    /// Receives an event for each step of reading.
    fn trace(&mut self, _event: Event<'_>) {}
}

/// A payload whose length is known.
pub trait Length {
    /// The number of bytes.
    fn len(&self) -> usize;

    /// Whether there are no bytes.
    #[inline]
    fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl Length for &[u8] {
    #[inline]
    fn len(&self) -> usize {
        <[u8]>::len(self)
    }
}

impl Length for Vec<u8> {
    #[inline]
    fn len(&self) -> usize {
        Vec::len(self)
    }
}

/// Bytes in memory. Payloads borrow from them.
#[derive(Debug, Clone, Copy)]
pub struct Slice<'a> {
    whole: &'a [u8],
    rest: &'a [u8],
    position: u64,
}

impl<'a> Slice<'a> {
    /// A source at the start of `bytes`.
    #[inline]
    pub fn new(bytes: &'a [u8]) -> Self {
        Self {
            whole: bytes,
            rest: bytes,
            position: 0,
        }
    }

    /// The bytes that are not yet read.
    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    #[inline]
    fn end(&self, needed: u64) -> Fault {
        let left = self.remaining();
        Fault::End { needed, left }
    }
}

impl<'a> Source for Slice<'a> {
    type Bytes = &'a [u8];

    #[inline]
    fn position(&self) -> u64 {
        self.position
    }

    #[inline]
    fn remaining(&self) -> u64 {
        self.rest.len() as u64
    }

    #[inline]
    fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let parts = self.rest.split_first_chunk();
        let (bytes, rest) = parts.ok_or_else(|| self.end(N as u64))?;
        self.rest = rest;
        self.position += N as u64;
        Ok(*bytes)
    }

    #[inline]
    fn bytes(&mut self, count: u64) -> Result<&'a [u8], Fault> {
        let parts = self.rest.split_at_checked(clamp(count));
        let (bytes, rest) = parts.ok_or_else(|| self.end(count))?;
        self.rest = rest;
        self.position += count;
        Ok(bytes)
    }

    #[inline]
    fn seek(&mut self, position: u64) {
        self.rest = self.whole.get(clamp(position)..).unwrap_or_default();
        self.position = position;
    }

    fn end_position(&mut self) -> u64 {
        self.whole.len() as u64
    }
}

#[inline]
fn clamp(length: u64) -> usize {
    usize::try_from(length).unwrap_or(usize::MAX)
}

/// A step in reading. Each `Enter` is closed by a `Leave`, unless reading fails or backtracks.
#[derive(Debug, Clone, Copy)]
pub enum Event<'a> {
    /// A field that has parts of its own begins.
    Enter {
        /// The type that has the field.
        owner: &'static str,
        /// The field.
        name: &'static str,
        /// The first line of its documentation.
        doc: &'static str,
        /// Where it starts.
        offset: u64,
    },
    /// The field that was entered last is complete.
    Leave {
        /// Where it started.
        offset: u64,
        /// Bytes in it.
        length: u64,
    },
    /// A value was read, or calculated from the field before it.
    Field {
        /// The type that has the field.
        owner: &'static str,
        /// The field, or `magic`.
        name: &'static str,
        /// The first line of its documentation.
        doc: &'static str,
        /// Where it starts.
        offset: u64,
        /// Bytes in it: none if it is calculated.
        length: u64,
        /// The value.
        value: &'a dyn Debug,
    },
    /// A byte payload was read.
    Payload {
        /// The type that has the field.
        owner: &'static str,
        /// The field.
        name: &'static str,
        /// The first line of its documentation.
        doc: &'static str,
        /// Where it starts.
        offset: u64,
        /// Bytes in it.
        length: u64,
    },
    /// Padding was skipped. It may reach past the end.
    Padding {
        /// Where it starts.
        offset: u64,
        /// Bytes in it.
        length: u64,
    },
    /// An item of the list that was entered last begins.
    Item {
        /// Its place, from 0.
        index: u64,
        /// Where it starts.
        offset: u64,
    },
    /// A variant of an enum applies, and its fields follow.
    Variant {
        /// The enum.
        owner: &'static str,
        /// The variant.
        name: &'static str,
        /// The first line of its documentation.
        doc: &'static str,
        /// Where it starts, with its magic.
        offset: u64,
        /// Bytes in its magic.
        length: u64,
    },
    /// Reading backtracked: discard the unfinished `Variant` or `Item` at this offset, and all
    /// events since.
    Backtrack {
        /// Where it started.
        offset: u64,
    },
}

/// A source that reports each [`Event`] to a function.
#[derive(Debug)]
pub struct Traced<S, F> {
    source: S,
    listener: F,
}

impl<S: Source, F: FnMut(Event<'_>)> Traced<S, F> {
    /// Watches `source`.
    pub fn new(source: S, listener: F) -> Self {
        Self { source, listener }
    }

    /// The source that was watched.
    pub fn into_inner(self) -> S {
        self.source
    }
}

impl<S: Source, F: FnMut(Event<'_>)> Source for Traced<S, F> {
    type Bytes = S::Bytes;

    const TRACING: bool = true;

    fn position(&self) -> u64 {
        self.source.position()
    }

    fn remaining(&self) -> u64 {
        self.source.remaining()
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        self.source.array()
    }

    fn bytes(&mut self, count: u64) -> Result<S::Bytes, Fault> {
        self.source.bytes(count)
    }

    fn seek(&mut self, position: u64) {
        self.source.seek(position);
    }

    fn end_position(&mut self) -> u64 {
        self.source.end_position()
    }

    fn trace(&mut self, event: Event<'_>) {
        (self.listener)(event);
    }
}

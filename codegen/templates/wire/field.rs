//! The field being read or written: its errors, its padding and its trace.

use std::fmt::{self, Debug, Display};

use super::error::split_label;
use super::{Error, Event, ExpressionError, Fault, Sink, Source, TraceAs, read_bytes};

/// The deepest nesting of recursive types that is read or written.
pub const MAX_DEPTH: u32 = 200;

/// A field, or a whole type, at an offset.
#[derive(Debug, Clone, Copy)]
pub struct Field {
    pub(super) label: &'static str,
    offset: u64,
    /// The item being written, in a list.
    index: Option<usize>,
}

/// Adds a field's name and offset to an error.
pub trait At<T> {
    /// Names `field` in the error, if there is one.
    fn at(self, field: Field) -> Result<T, Error>;
}

impl<T> At<T> for Result<T, Error> {
    #[inline(always)]
    fn at(self, field: Field) -> Result<T, Error> {
        self.map_err(|error| match field.index {
            Some(index) => error.in_item(index as u64).in_field(field.label),
            None => error.in_field(field.label),
        })
    }
}

impl<T> At<T> for Result<T, ExpressionError> {
    #[inline(always)]
    fn at(self, field: Field) -> Result<T, Error> {
        field.accept(self)
    }
}

#[cold]
#[inline(never)]
fn rule_error(label: &'static str, offset: u64, rule: impl FnOnce() -> String) -> Error {
    Error::new(Fault::Rule(rule()), offset).in_field(label)
}

impl Field {
    /// The label is `Type.field`, or `Type` alone.
    #[inline(always)]
    pub fn new(label: &'static str, offset: u64) -> Self {
        Self {
            label,
            offset,
            index: None,
        }
    }

    /// A calculated field. It has no bytes of its own, so its errors use this field's offset.
    #[inline(always)]
    pub fn derived(self, label: &'static str) -> Self {
        Self { label, ..self }
    }

    /// The same field at another offset.
    #[inline(always)]
    pub fn moved(self, offset: u64) -> Self {
        Self { offset, ..self }
    }

    /// One item of this field. In a list of lists, it is the outer one that is named.
    #[inline(always)]
    pub fn item(self, index: usize) -> Self {
        let index = self.index.or(Some(index));
        Self { index, ..self }
    }

    /// An error about this field.
    #[inline(always)]
    pub fn fail(self, fault: Fault) -> Error {
        Error::new(fault, self.offset).in_field(self.label)
    }

    /// An error that says which rule this field breaks.
    #[inline(always)]
    pub fn broken(self, rule: impl FnOnce() -> String) -> Error {
        rule_error(self.label, self.offset, rule)
    }

    /// Takes the result of a calculation that can fail.
    #[inline(always)]
    pub fn accept<T>(self, result: Result<T, impl Display>) -> Result<T, Error> {
        result.map_err(|error| self.broken(move || error.to_string()))
    }

    /// One more than `depth`, within [`MAX_DEPTH`].
    #[inline]
    pub fn deeper(self, depth: u32) -> Result<u32, Error> {
        if depth >= MAX_DEPTH {
            return Err(self.broken(|| format!("values are nested more than {MAX_DEPTH} deep")));
        }
        Ok(depth + 1)
    }

    /// Checks that a list has as many items as a reader will look for.
    #[inline(always)]
    pub fn check_count(self, length: usize, count: u64) -> Result<(), Error> {
        if length as u64 != count {
            let rule = move || format!("its length is {length}, but its count is {count}");
            return Err(self.broken(rule));
        }
        Ok(())
    }

    /// Checks that the bytes written, with any padding after them, make up a reader's count.
    #[inline(always)]
    pub fn check_padded_count(self, end: u64, count: u64) -> Result<(), Error> {
        self.check_count(end.saturating_sub(self.offset) as usize, count)
    }

    /// Checks that a field is there exactly when a reader will look for it.
    #[inline(always)]
    pub fn check_presence(
        self,
        present: bool,
        expected: bool,
        condition: &'static str,
    ) -> Result<(), Error> {
        if present != expected {
            let state = if present { "present" } else { "absent" };
            let rule = move || format!("it is {state}, but `{condition}` is {expected}");
            return Err(self.broken(rule));
        }
        Ok(())
    }

    #[inline(always)]
    fn gap_to_multiple(self, position: u64, alignment: u64) -> Result<u64, Error> {
        match position.checked_rem(alignment) {
            Some(0) => Ok(0),
            Some(excess) => Ok(alignment - excess),
            None => Err(self.broken(|| "its alignment is 0".into())),
        }
    }

    #[inline(always)]
    fn gap_to_size(self, position: u64, size: u64) -> u64 {
        size.saturating_sub(position.saturating_sub(self.offset))
    }
}

/// Reading.
impl Field {
    /// Reads bytes that must equal `magic`.
    #[inline]
    pub fn expect_magic<S: Source, const N: usize>(
        self,
        source: &mut S,
        magic: [u8; N],
    ) -> Result<(), Error> {
        let found: [u8; N] = read_bytes(source).at(self)?;
        if found != magic {
            let rule = move || format!("expected {:?}, not {:?}", Text(&magic), Text(&found));
            return Err(self.broken(rule));
        }
        if S::TRACING {
            source.trace(Event::Field {
                owner: split_label(self.label).0,
                name: "magic",
                doc: "",
                offset: self.offset,
                length: N as u64,
                value: &Text(&found),
            });
        }
        Ok(())
    }

    /// Reads and traces a payload.
    #[inline(always)]
    pub fn read_payload<S: Source>(
        self,
        source: &mut S,
        length: u64,
        doc: &'static str,
    ) -> Result<S::Bytes, Error> {
        let (offset, left) = (source.position(), source.remaining());
        if length > left {
            let needed = length;
            return Err(Error::new(Fault::End { needed, left }, offset));
        }
        let bytes = source.bytes(length);
        let bytes = bytes.map_err(|fault| Error::new(fault, offset))?;
        if S::TRACING {
            let (owner, name) = split_label(self.label);
            source.trace(Event::Payload {
                owner,
                name,
                doc,
                offset,
                length,
            });
        }
        Ok(bytes)
    }

    /// Reads and traces all that is left, as a payload.
    #[inline]
    pub fn read_rest<S: Source>(
        self,
        source: &mut S,
        doc: &'static str,
    ) -> Result<S::Bytes, Error> {
        let length = source.remaining();
        self.read_payload(source, length, doc)
    }

    /// Reads and traces text that ends in a NUL.
    pub fn read_text<S: Source>(self, source: &mut S, doc: &'static str) -> Result<Vec<u8>, Error> {
        let field = self.moved(source.position());
        let mut text = Vec::new();
        while let [byte @ 1..=255] = read_bytes(source)? {
            text.push(byte);
        }
        field.trace(source, &Text(&text), doc);
        Ok(text)
    }

    /// Reads a value if it can be read, and otherwise goes back and gives the default.
    pub fn attempt<T: Default, S: Source>(
        self,
        source: &mut S,
        shown: TraceAs,
        read: impl FnOnce(&mut S) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (offset, (owner, name)) = (source.position(), split_label(self.label));
        let start = Event::Variant {
            owner,
            name,
            doc: "",
            offset,
            length: 0,
        };
        shown.trace(source, start);
        read(source).or_else(|error| {
            if matches!(error.fault(), Fault::Other(_)) {
                return Err(error);
            }
            source.seek(offset);
            shown.trace(source, Event::Backtrack { offset });
            Ok(T::default())
        })
    }

    /// Skips padding.
    #[inline(always)]
    pub fn skip<S: Source>(self, source: &mut S, length: u64) -> Result<(), Error> {
        let offset = source.position();
        let Some(end) = offset.checked_add(length) else {
            return Err(self.broken(move || format!("{length} bytes of padding are too many")));
        };
        if length > 0 {
            source.seek(end);
            if S::TRACING {
                source.trace(Event::Padding { offset, length });
            }
        }
        Ok(())
    }

    /// Skips to a multiple of `alignment`.
    #[inline]
    pub fn skip_to_multiple<S: Source>(self, source: &mut S, alignment: u64) -> Result<(), Error> {
        let length = self.gap_to_multiple(source.position(), alignment)?;
        self.skip(source, length)
    }

    /// Skips until the field has taken `size` bytes.
    #[inline]
    pub fn skip_to_size<S: Source>(self, source: &mut S, size: u64) -> Result<(), Error> {
        let length = self.gap_to_size(source.position(), size);
        self.skip(source, length)
    }
}

/// Tracing.
impl Field {
    /// Reports a value that has just been read.
    #[inline(always)]
    pub fn trace<S: Source>(self, source: &mut S, value: &dyn Debug, doc: &'static str) {
        if S::TRACING {
            let length = source.position().saturating_sub(self.offset);
            self.report(source, length, value, doc);
        }
    }

    /// Reports a value that has no bytes of its own.
    #[inline(always)]
    pub fn trace_derived<S: Source>(self, source: &mut S, value: &dyn Debug, doc: &'static str) {
        if S::TRACING {
            self.report(source, 0, value, doc);
        }
    }

    /// Reports the start of a field that has parts.
    #[inline(always)]
    pub fn enter<S: Source>(self, source: &mut S, doc: &'static str) {
        if S::TRACING {
            let (owner, name) = split_label(self.label);
            source.trace(Event::Enter {
                owner,
                name,
                doc,
                offset: self.offset,
            });
        }
    }

    /// Reports the end of a field that has parts.
    #[inline(always)]
    pub fn leave<S: Source>(self, source: &mut S) {
        if S::TRACING {
            let offset = self.offset;
            let length = source.position().saturating_sub(offset);
            source.trace(Event::Leave { offset, length });
        }
    }

    fn report<S: Source>(self, source: &mut S, length: u64, value: &dyn Debug, doc: &'static str) {
        let (owner, name) = split_label(self.label);
        source.trace(Event::Field {
            owner,
            name,
            doc,
            offset: self.offset,
            length,
            value,
        });
    }
}

/// Writing.
impl Field {
    /// Writes padding.
    #[inline(always)]
    pub fn pad<W: Sink>(self, sink: &mut W, length: u64) -> Result<(), Error> {
        sink.put_zeros(length).map_err(|fault| self.fail(fault))
    }

    /// Pads to a multiple of `alignment`.
    #[inline]
    pub fn pad_to_multiple<W: Sink>(self, sink: &mut W, alignment: u64) -> Result<(), Error> {
        let length = self.gap_to_multiple(sink.position(), alignment)?;
        self.pad(sink, length)
    }

    /// Pads until the field has taken `size` bytes.
    #[inline]
    pub fn pad_to_size<W: Sink>(self, sink: &mut W, size: u64) -> Result<(), Error> {
        let length = self.gap_to_size(sink.position(), size);
        self.pad(sink, length)
    }
}

/// Shows bytes as quoted, escaped text.
struct Text<'a>(&'a [u8]);

impl Debug for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", self.0.escape_ascii())
    }
}

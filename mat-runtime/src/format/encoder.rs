//! What the writer of each version provides.

use std::io::{Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::Arc;

use super::mcos::ObjectEncoder;
use super::{Carried, Extensible, SharedSource, SignalStream, StreamRecord};
use crate::base::{ElementType, Error, Meter, Result, Storage};
use crate::generated::wire::{Fault, Sink};
use crate::value::{DenseSource, StructLayout, Value};

/// The name and attributes of a variable that is being written.
#[derive(Clone, Copy)]
pub(crate) struct Label<'a> {
    pub(crate) name: &'a str,
    /// The name as Level 4 and Level 5 store it.
    pub(crate) stored_name: &'a [u8],
    pub(crate) global: bool,
}

impl<'a> Label<'a> {
    pub(crate) const fn new(name: &'a str, global: bool) -> Self {
        Self {
            name,
            stored_name: name.as_bytes(),
            global,
        }
    }

    pub(crate) const fn local(name: &'a str) -> Self {
        Self::new(name, false)
    }
}

/// Gives the bytes of a record, if it has a dataset of them.
pub(crate) type OpenRecord<'a> = &'a dyn Fn(&StreamRecord) -> Result<Option<Box<dyn DenseSource>>>;

/// Appends the bytes of so many more elements, or of fewer at the end.
pub(crate) type NextElements<'a> = &'a mut dyn FnMut(usize, &mut Vec<u8>) -> Result<()>;

/// A real array whose last dimension is known only once its elements have ended.
pub(crate) struct GrowingArray<'a> {
    pub(crate) element: ElementType,
    /// At least one, and none is 0.
    pub(crate) leading_dims: &'a [usize],
    pub(crate) next: NextElements<'a>,
}

/// What a variable is written from.
pub(crate) enum Data<'a> {
    /// A value, and an encoder that knows every object in it.
    Value(&'a Value, &'a ObjectEncoder),
    /// A numeric or logical array of any size, which is written in little memory.
    Dense(SharedSource<'a>),
    /// One struct, of fields that hold no objects.
    Struct(Arc<StructLayout>, Vec<Data<'a>>),
}

impl<'a> Data<'a> {
    pub(crate) fn dense(source: &'a mut dyn DenseSource) -> Self {
        Self::Dense(source.into())
    }

    pub(crate) fn structure<'n>(fields: impl IntoIterator<Item = (&'n str, Self)>) -> Self {
        let named = fields
            .into_iter()
            .map(|(name, data)| (name.to_owned(), data));
        let (fields, values) = named.unzip();
        let class_name = None;
        Self::Struct(Arc::new(StructLayout { fields, class_name }), values)
    }
}

/// A file of one version, whose header was written when this was made.
///
/// Names and depth have been checked. Errors carry the path below the variable. No call follows one
/// that failed after it wrote something.
pub(crate) trait Encoder: Send {
    fn write(&mut self, out: &mut Output<'_>, label: Label<'_>, data: Data<'_>) -> Result<()>;

    /// Writes a growing array in little memory, and gives its last dimension.
    fn write_growing(
        &mut self,
        _out: &mut Output<'_>,
        _label: Label<'_>,
        _array: GrowingArray<'_>,
    ) -> Result<usize> {
        let message = "only version 7.3 takes an array whose size is not known in advance";
        Err(Error::unsupported(message).with_remedy("save it as 7.3"))
    }

    /// Writes a variable of another file of this version, with its elements as they are stored.
    fn carry(&mut self, _out: &mut Output<'_>, _label: Label<'_>, _old: Carried<'_>) -> Result<()> {
        Err(Error::unsupported(
            "only version 7.3 takes a variable in pieces",
        ))
    }

    /// Lets the datasets of these sizes grow as they could in another file.
    fn keep_extensible(&mut self, _extensible: Extensible) {}

    /// Writes the streamed signals of another file, at most once.
    fn write_signal_stream(
        &mut self,
        _out: &mut Output<'_>,
        _stream: &SignalStream,
        _open: OpenRecord<'_>,
    ) -> Result<()> {
        Err(Error::unsupported(
            "only version 7.3 holds streamed signals",
        ))
    }

    /// Has the file point to a subsystem that was copied to `offset`.
    fn point_to_subsystem(&mut self, _out: &mut Output<'_>, _offset: u64) -> Result<()> {
        Err(Error::unsupported(
            "this version cannot take a copied subsystem",
        ))
    }

    /// Writes the subsystem, if `objects` has one, and completes the file.
    fn finish(&mut self, out: &mut Output<'_>, objects: &ObjectEncoder) -> Result<()>;
}

pub(crate) trait WriteSeek: Write + Seek {}

impl<T: Write + Seek> WriteSeek for T {}

/// Where a file is written.
pub(crate) trait Target: Send {
    fn stream(&mut self) -> &mut dyn WriteSeek;

    /// Makes the bytes written so far the result.
    fn commit(self: Box<Self>) -> Result<()>;
}

/// A buffered output that grows at its end, and whose earlier bytes can be corrected.
pub(crate) struct Output<'a> {
    target: Box<dyn Target + 'a>,
    /// The last bytes, which the target does not have yet.
    buffer: Vec<u8>,
    position: u64,
    meter: Meter,
}

impl<'a> Output<'a> {
    pub(crate) fn new(target: Box<dyn Target + 'a>, meter: Meter) -> Self {
        Self {
            target,
            buffer: Vec::with_capacity(1 << 16),
            position: 0,
            meter,
        }
    }

    /// Bytes written so far.
    pub(crate) fn position(&self) -> u64 {
        self.position
    }

    pub(crate) fn put(&mut self, bytes: &[u8]) -> Result<()> {
        // In parts, so that progress shows.
        for part in bytes.chunks(8 << 20) {
            if self.buffer.len() + part.len() > self.buffer.capacity() {
                self.flush()?;
            }
            match part.len() < self.buffer.capacity() {
                true => self.buffer.extend_from_slice(part),
                false => self.target.stream().write_all(part)?,
            }
            self.position += part.len() as u64;
            self.meter.advance(part.len())?;
        }
        Ok(())
    }

    /// Appends bytes of another file, in little memory.
    pub(crate) fn copy(&mut self, old: &Storage, range: Range<u64>) -> Result<()> {
        const PART: usize = 1 << 20;
        old.parts(range, PART).try_for_each(|part| self.put(&part?))
    }

    /// Passes on the buffer, and gives the target's stream.
    fn flush(&mut self) -> Result<&mut dyn WriteSeek> {
        let stream = self.target.stream();
        stream.write_all(&self.buffer)?;
        self.buffer.clear();
        Ok(stream)
    }

    /// Replaces bytes that were written at `offset`.
    pub(crate) fn patch(&mut self, offset: u64, bytes: &[u8]) -> Result<()> {
        let back = (self.position - offset) as i64;
        let stream = self.flush()?;
        stream.seek(SeekFrom::Current(-back))?;
        stream.write_all(bytes)?;
        stream.seek(SeekFrom::Current(back - bytes.len() as i64))?;
        Ok(())
    }

    pub(crate) fn commit(mut self) -> Result<()> {
        self.meter.check()?;
        self.flush()?;
        self.target.commit()
    }
}

impl Sink for Output<'_> {
    fn position(&self) -> u64 {
        Output::position(self)
    }

    fn put(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        Ok(Output::put(self, bytes)?)
    }
}

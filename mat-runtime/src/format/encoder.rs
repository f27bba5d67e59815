//! What the writer of each version provides.

use std::io::{self, BufWriter, Seek, SeekFrom, Write};

use super::mcos::ObjectEncoder;
use super::{Extensible, SignalStream, StreamRecord};
use crate::base::{ElementType, Error, Meter, Result};
use crate::generated::wire::{Fault, Sink};
use crate::value::{DenseSource, Value};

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

/// A file of one version, whose header was written when this was made.
///
/// Names and depth have been checked, and `objects` knows every object in a value. Errors carry
/// the path below the variable. No call follows one that failed after it wrote something.
pub(crate) trait Encoder: Send {
    fn write_value(
        &mut self,
        out: &mut Output<'_>,
        label: Label<'_>,
        value: &Value,
        objects: &ObjectEncoder,
    ) -> Result<()>;

    /// Writes a numeric or logical array of any size in little memory.
    fn write_dense(
        &mut self,
        out: &mut Output<'_>,
        label: Label<'_>,
        source: &mut dyn DenseSource,
    ) -> Result<()>;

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

    /// Writes the subsystem, if `objects` has one, and completes the file.
    fn finish(&mut self, out: &mut Output<'_>, objects: &ObjectEncoder) -> Result<()>;
}

pub(crate) trait Target: Write + Seek + Send {
    /// Makes the bytes written so far the result.
    fn commit(self: Box<Self>) -> Result<()>;
}

/// A buffered output that grows at its end, and whose earlier bytes can be corrected.
pub(crate) struct Output<'a> {
    target: BufWriter<Box<dyn Target + 'a>>,
    position: u64,
    meter: Meter,
}

impl<'a> Output<'a> {
    pub(crate) fn new(target: Box<dyn Target + 'a>, meter: Meter) -> Self {
        Self {
            target: BufWriter::with_capacity(1 << 16, target),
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
            self.target.write_all(part)?;
            self.position += part.len() as u64;
            self.meter.advance(part.len())?;
        }
        Ok(())
    }

    /// Replaces bytes that were written at `offset`.
    pub(crate) fn patch(&mut self, offset: u64, bytes: &[u8]) -> Result<()> {
        let back = (self.position - offset) as i64;
        self.target.seek(SeekFrom::Current(-back))?;
        self.target.write_all(bytes)?;
        self.target
            .seek(SeekFrom::Current(back - bytes.len() as i64))?;
        Ok(())
    }

    pub(crate) fn commit(self) -> Result<()> {
        self.meter.check()?;
        self.target
            .into_inner()
            .map_err(io::IntoInnerError::into_error)?
            .commit()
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

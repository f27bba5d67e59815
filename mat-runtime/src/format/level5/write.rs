//! The top level of a file that is written: its header, and the element that holds each variable.

use std::cell::RefCell;
use std::mem;

use super::encode::{Style, Walker};
use super::measure_and_emit::{Emitting, Measuring, Pass};
use super::subsystem::ByteStream;
use crate::base::zlib::{BLOCK, BlockDeflater, Effort};
use crate::base::{ByteSize, Error, Result, wire_glue};
use crate::format::mcos::ObjectEncoder;
use crate::format::{Encoder, Format, Label, Output, SharedSource, WriteOptions};
use crate::generated::level5::{DataType, FileHeader, MAX_VARIABLE_LENGTH, VariableTag, Version};
use crate::generated::wire::{Endian, Fault, Sink};
use crate::value::{DenseSource, Value};

/// The quickest levels that stay within a tenth of zlib's default size: on measured data, and on
/// the text and timestamps that objects mostly hold.
const ARRAY_LEVEL: u8 = 2;
const OBJECT_LEVEL: u8 = 3;

struct Level5 {
    options: WriteOptions,
    endian: Endian,
    /// `None` for version 6.
    deflater: Option<BlockDeflater>,
    buffer: Vec<u8>,
}

pub(crate) fn encoder(out: &mut Output<'_>, options: &WriteOptions) -> Result<Box<dyn Encoder>> {
    let effort = Effort::new(options.compression_level, ARRAY_LEVEL);
    let encoder = Level5 {
        options: options.clone(),
        endian: options.byte_order.into(),
        deflater: (options.format == Format::V7).then(|| BlockDeflater::new(effort, options.pool)),
        buffer: Vec::new(),
    };
    out.put(&encoder.header(None)?)?;
    Ok(Box::new(encoder))
}

/// What one top-level element holds.
enum Subject<'a, 's> {
    Value(Label<'a>, &'a Value),
    Dense(Label<'a>, &'a SharedSource<'s>),
    Subsystem(&'a ByteStream<'a>),
}

impl Subject<'_, '_> {
    fn walk<P: Pass>(&self, pass: P, style: Style<'_>) -> Result<P> {
        let mut walker = Walker::new(pass, style);
        match *self {
            Self::Value(label, value) => walker.value(value, label),
            Self::Dense(label, source) => walker.source(source, label),
            Self::Subsystem(stream) => walker.byte_stream(stream),
        }?;
        Ok(walker.pass)
    }
}

impl Level5 {
    fn header(&self, subsystem_offset: Option<u64>) -> Result<Vec<u8>> {
        let header = FileHeader::new(
            &self.options.description(),
            Version::Level5,
            subsystem_offset,
        );
        wire_glue::to_bytes(|bytes| header.write(bytes, self.endian))
    }

    fn style<'a>(&self, objects: &'a ObjectEncoder) -> Style<'a> {
        Style {
            endian: self.endian,
            narrowing: self.options.narrowing,
            like_scipy: self.options.like_scipy,

            objects,
        }
    }

    fn check_length(&self, what: &str, length: u64) -> Result<()> {
        let (longest, gibibytes) = match self.options.like_scipy {
            true => (u32::MAX.into(), 4),
            false => (MAX_VARIABLE_LENGTH, 2),
        };
        if length <= longest {
            return Ok(());
        }
        let (size, format) = (ByteSize(length), self.options.format);
        let message =
            format!("{what} {size}, and version {format} holds at most {gibibytes} GiB a variable");
        Err(Error::unsupported(message).with_remedy("save it as 7.3"))
    }

    fn write_element(
        &mut self,
        out: &mut Output<'_>,
        subject: &Subject<'_, '_>,
        objects: &ObjectEncoder,
    ) -> Result<()> {
        let style = self.style(objects);
        let Measuring { plan, total } = subject.walk(Measuring::default(), style)?;
        self.check_length("the variable is", total)?;
        let endian = self.endian;
        let tag = |length: u64| {
            let length = u32::try_from(length)
                .map_err(|_| Error::unsupported("the compressed variable is too long"))?;
            wire_glue::to_bytes(|bytes| {
                VariableTag {
                    data_type: DataType::Compressed,
                    length,
                }
                .write(bytes, endian)
            })
        };
        let start = out.position();
        let in_blocks = self.deflater.is_some() && total > BLOCK as u64;
        if in_blocks {
            out.put(&tag(0)?)?;
        }
        let mut buffer = mem::take(&mut self.buffer);
        buffer.reserve(total.min(BLOCK as u64) as usize);
        let mut body = Body {
            buffer,
            passed: 0,
            out,
            deflater: self.deflater.as_mut(),
        };
        subject.walk(Emitting::new(&plan, &mut body, endian), style)?;
        let Body {
            mut buffer,
            deflater,
            out,
            ..
        } = body;
        match deflater {
            None => out.put(&buffer)?,
            Some(deflater) if in_blocks => {
                buffer = deflater.push(buffer, true, &mut |bytes| out.put(bytes))?;
                out.patch(
                    start,
                    &tag(out.position() - start - VariableTag::LENGTH as u64)?,
                )?;
            }
            Some(deflater) => {
                let compressed = deflater.whole(&buffer);
                out.put(&tag(compressed.len() as u64)?)?;
                out.put(&compressed)?;
            }
        }
        buffer.clear();
        self.buffer = buffer;
        Ok(())
    }
}

impl Encoder for Level5 {
    fn write_value(
        &mut self,
        out: &mut Output<'_>,
        label: Label<'_>,
        value: &Value,
        objects: &ObjectEncoder,
    ) -> Result<()> {
        self.write_element(out, &Subject::Value(label, value), objects)
    }

    fn write_dense(
        &mut self,
        out: &mut Output<'_>,
        label: Label<'_>,
        source: &mut dyn DenseSource,
    ) -> Result<()> {
        self.write_element(
            out,
            &Subject::Dense(label, &RefCell::new(source)),
            &ObjectEncoder::default(),
        )
    }

    fn finish(&mut self, out: &mut Output<'_>, objects: &ObjectEncoder) -> Result<()> {
        let Some(parts) = objects.subsystem_in(self.endian)? else {
            return Ok(());
        };
        let stream = ByteStream::new(Some(&parts), self.style(objects))?;
        self.check_length(
            "the objects, which are stored as one variable, are",
            stream.length as u64,
        )?;
        if let Some(deflater) = &mut self.deflater {
            deflater.set_effort(Effort::new(self.options.compression_level, OBJECT_LEVEL));
        }
        let offset = out.position();
        self.write_element(out, &Subject::Subsystem(&stream), objects)?;
        out.patch(0, &self.header(Some(offset))?)
    }
}

/// Gathers the bytes of a matrix into blocks, for the file or for the deflater.
struct Body<'a, 'o> {
    buffer: Vec<u8>,
    passed: u64,
    out: &'a mut Output<'o>,
    deflater: Option<&'a mut BlockDeflater>,
}

impl Body<'_, '_> {
    #[cold]
    fn overflow(&mut self, mut bytes: &[u8]) -> Result<()> {
        let Some(deflater) = &mut self.deflater else {
            self.passed += (self.buffer.len() + bytes.len()) as u64;
            self.out.put(&self.buffer)?;
            self.buffer.clear();
            return self.out.put(bytes);
        };
        while let Some((fitting, rest)) = bytes
            .split_at_checked(BLOCK - self.buffer.len())
            .filter(|parts| !parts.1.is_empty())
        {
            self.buffer.extend_from_slice(fitting);
            self.buffer = deflater.push(mem::take(&mut self.buffer), false, &mut |bytes| {
                self.out.put(bytes)
            })?;
            self.passed += BLOCK as u64;
            bytes = rest;
        }
        self.buffer.extend_from_slice(bytes);
        Ok(())
    }
}

impl Sink for Body<'_, '_> {
    #[inline]
    fn position(&self) -> u64 {
        self.passed + self.buffer.len() as u64
    }

    #[inline(always)]
    fn put(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        if self.buffer.len() + bytes.len() > BLOCK {
            return Ok(self.overflow(bytes)?);
        }
        self.buffer.extend_from_slice(bytes);
        Ok(())
    }
}

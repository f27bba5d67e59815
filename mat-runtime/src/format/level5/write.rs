//! The top level of a file that is written: its header, and the element that holds each variable.

use std::mem;

use super::encode::{Style, Walker};
use super::measure_and_emit::Plan;
use super::subsystem::ByteStream;
use crate::base::zlib::{BLOCK, BlockDeflater, Effort};
use crate::base::{ByteSize, Error, Result, wire_glue};
use crate::format::mcos::ObjectEncoder;
use crate::format::{Data, Encoder, Format, Label, Output, WriteOptions};
use crate::generated::level5::{DataType, FileHeader, MAX_VARIABLE_LENGTH, VariableTag, Version};
use crate::generated::wire::{Endian, Fault, Sink};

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

impl Level5 {
    fn header(&self, subsystem_offset: Option<u64>) -> Result<Vec<u8>> {
        let text = self.options.description();
        let header = FileHeader::new(&text, Version::Level5, subsystem_offset);
        wire_glue::to_bytes(|bytes| header.write(bytes, self.endian))
    }

    fn style<'a>(&self, objects: &'a ObjectEncoder) -> Style<'a> {
        Style {
            endian: self.endian,
            narrowing: self.options.narrowing,
            like_scipy: self.options.like_scipy,
            counts_code_points: self.options.like_scipy || self.options.plain,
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

    /// Writes a top-level element with the matrix that `walk` visits.
    fn write_element(
        &mut self,
        out: &mut Output<'_>,
        objects: &ObjectEncoder,
        walk: impl Fn(&mut Walker<'_, Body<'_, '_>>) -> Result<()>,
    ) -> Result<()> {
        let style = self.style(objects);
        let plan = Plan::measure(style, &walk)?;
        let total = plan.total;
        self.check_length("the variable is", total)?;
        let tag = |length: u64| {
            let too_long = |_| Error::unsupported("the compressed variable is too long");
            let (data_type, length) = (DataType::Compressed, length.try_into().map_err(too_long)?);
            wire_glue::to_bytes(|bytes| {
                VariableTag { data_type, length }.write(bytes, style.endian)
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
        walk(&mut plan.emitter(&mut body, style))?;
        let mut buffer = body.buffer;
        match &mut self.deflater {
            None => out.put(&buffer)?,
            Some(deflater) if in_blocks => {
                buffer = deflater.push(buffer, true, &mut |bytes| out.put(bytes))?;
                let length = out.position() - start - VariableTag::LENGTH as u64;
                out.patch(start, &tag(length)?)?;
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
    fn write(&mut self, out: &mut Output<'_>, label: Label<'_>, data: Data<'_>) -> Result<()> {
        let none = ObjectEncoder::default();
        let objects = match data {
            Data::Value(_, objects) => objects,
            _ => &none,
        };
        self.write_element(out, objects, |walker| walker.data(&data, label))
    }

    fn finish(&mut self, out: &mut Output<'_>, objects: &ObjectEncoder) -> Result<()> {
        let Some(parts) = objects.subsystem(self.endian)? else {
            return Ok(());
        };
        let stream = ByteStream::new(&parts, self.style(objects))?;
        let what = "the objects, which are stored as one variable, are";
        self.check_length(what, stream.length as u64)?;
        if let Some(deflater) = &mut self.deflater {
            deflater.set_effort(Effort::new(self.options.compression_level, OBJECT_LEVEL));
        }
        let offset = out.position();
        self.write_element(out, objects, |walker| walker.byte_stream(&stream))?;
        self.point_to_subsystem(out, offset)
    }

    fn point_to_subsystem(&mut self, out: &mut Output<'_>, offset: u64) -> Result<()> {
        out.patch(0, &self.header(Some(offset))?)
    }
}

/// Gathers the bytes of a matrix into blocks, for the file or for the deflater.
pub(super) struct Body<'a, 'o> {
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
        while self.buffer.len() + bytes.len() > BLOCK {
            let (fitting, rest) = bytes.split_at(BLOCK - self.buffer.len());
            self.buffer.extend_from_slice(fitting);
            let block = mem::take(&mut self.buffer);
            self.buffer = deflater.push(block, false, &mut |bytes| self.out.put(bytes))?;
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

//! Writing the byte stream that wraps the objects of a file.

use std::borrow::Cow;
use std::sync::Arc;

use super::encode::{NAMELESS, Style, Walker, element, flags};
use super::measure_and_emit::{Chunk, Plan};
use crate::base::Result;
use crate::format::mcos::{ObjectEncoder, SubsystemParts};
use crate::generated::level5::{DataType, StreamHeader, Version};
use crate::generated::level5_header::ArrayClass;
use crate::generated::level5_matrix::Contents;
use crate::generated::mcos::{TYPE_SYSTEM, WRAPPER_CLASS};
use crate::generated::wire::Sink;
use crate::value::{StructLayout, Value};

/// The bytes of a subsystem, measured but not yet made.
pub(super) struct ByteStream<'a> {
    parts: &'a SubsystemParts<'a>,
    style: Style<'a>,
    plan: Plan,
    pub(super) length: usize,
}

impl<'a> ByteStream<'a> {
    pub(super) fn new(parts: &'a SubsystemParts<'a>, mut style: Style<'a>) -> Result<Self> {
        // MATLAB narrows nothing in a byte stream.
        style.narrowing = false;
        let plan = Plan::measure(style, |walker| walker.subsystem(parts))?;
        let length = plan.total.saturating_add(StreamHeader::LENGTH as u64);
        Ok(Self {
            parts,
            style,
            plan,
            length: usize::try_from(length).unwrap_or(usize::MAX),
        })
    }

    #[inline(never)]
    pub(super) fn write_to<W: Sink>(&self, sink: &mut W) -> Result<()> {
        let version = Version::Level5;
        StreamHeader { version }.write(sink, self.style.endian)?;
        self.plan.emitter(sink, self.style).subsystem(self.parts)
    }
}

impl<W: Sink> Walker<'_, W> {
    /// A `uint8` row that holds a byte stream.
    pub(super) fn byte_stream(&mut self, stream: &ByteStream<'_>) -> Result<()> {
        let contents = Contents::Numeric {
            real: element(DataType::UInt8, Chunk::Stream(stream)),
            imaginary: None,
        };
        let flags = flags(ArrayClass::UInt8, NAMELESS);
        self.leaf(flags, &[1, stream.length], NAMELESS, &contents)
    }

    /// The struct of type systems, and then the inner subsystem.
    fn subsystem(&mut self, parts: &SubsystemParts<'_>) -> Result<()> {
        let foreign = parts.foreign.iter();
        let mut systems = Vec::from_iter(foreign.map(|(name, value)| (*name, Some(*value))));
        if let Some(position) = parts.mcos_position {
            systems.insert(position, (TYPE_SYSTEM, None));
        }
        let layout = Arc::new(StructLayout {
            fields: Vec::from_iter(systems.iter().map(|(name, _)| (*name).to_owned())),
            class_name: None,
        });
        let matrix = self.open_struct(&layout, &[1, 1], NAMELESS)?;
        for (_, value) in systems {
            match value {
                None if !parts.cells.is_empty() => self.wrapper(&parts.cells)?,
                Some(value) if *value != Value::default() => self.child(value)?,
                _ => self.pass.blank(self.style.endian)?,
            }
        }
        self.pass.close(matrix);
        if parts.cells.is_empty() {
            return Ok(());
        }
        let innermost = ObjectEncoder::inside_wrapper();
        let objects = self.style.objects.inner().unwrap_or(&innermost);
        let style = Style {
            objects,
            ..self.style
        };
        self.byte_stream(&ByteStream::new(&objects.parts(style.endian)?, style)?)
    }

    fn wrapper(&mut self, cells: &[Option<Cow<'_, Value>>]) -> Result<()> {
        let wrapper = self.open_opaque(TYPE_SYSTEM, WRAPPER_CLASS, NAMELESS)?;
        let column = self.open(&[cells.len(), 1], NAMELESS, &Contents::Cell)?;
        self.bare = true;
        for cell in cells {
            match cell {
                Some(value) => self.child(value)?,
                None => self.pass.blank(self.style.endian)?,
            }
        }
        self.bare = false;
        self.pass.close(column);
        self.pass.close(wrapper);
        Ok(())
    }
}

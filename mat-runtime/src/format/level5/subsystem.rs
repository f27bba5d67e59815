//! Writing the byte stream that wraps the objects of a file.

use std::borrow::Cow;
use std::sync::Arc;

use super::encode::{NAMELESS, Style, Walker, element, flags};
use super::measure_and_emit::{Chunk, Plan};
use crate::base::Result;
use crate::format::mcos::SubsystemParts;
use crate::generated::level5::{DataType, StreamHeader, Version};
use crate::generated::level5_header::ArrayClass;
use crate::generated::level5_matrix::Contents;
use crate::generated::mcos::{TYPE_SYSTEM, WRAPPER_CLASS};
use crate::generated::wire::Sink;
use crate::value::{StructLayout, Value};

/// The bytes of a subsystem, measured but not yet made.
pub(super) struct ByteStream<'a> {
    /// `None` for the short stream that ends a subsystem.
    parts: Option<&'a SubsystemParts<'a>>,
    style: Style<'a>,
    plan: Plan,
    pub(super) length: usize,
}

impl<'a> ByteStream<'a> {
    pub(super) fn new(parts: Option<&'a SubsystemParts<'a>>, style: Style<'a>) -> Result<Self> {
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
    fn subsystem(&mut self, parts: Option<&SubsystemParts<'_>>) -> Result<()> {
        let has_mcos = parts.is_none_or(|parts| !parts.cells.is_empty());
        let foreign = parts.map_or(&[][..], |parts| &parts.foreign);
        let mut fields = Vec::from_iter(has_mcos.then(|| TYPE_SYSTEM.to_owned()));
        fields.extend(foreign.iter().map(|(name, _)| (*name).to_owned()));
        let layout = Arc::new(StructLayout {
            fields,
            class_name: None,
        });
        let systems = self.open_struct(&layout, &[1, 1], NAMELESS)?;
        match parts {
            Some(parts) if has_mcos => self.wrapper(&parts.cells)?,
            Some(_) => {}
            None => self.pass.blank(self.style.endian)?,
        }
        for (_, value) in foreign {
            match **value == Value::default() {
                true => self.pass.blank(self.style.endian)?,
                false => self.child(value)?,
            }
        }
        self.pass.close(systems);
        if parts.is_some() && has_mcos {
            let objects = self.style.objects.inner();
            let parts = objects.map(|objects| objects.subsystem(self.style.endian));
            let parts = parts.transpose()?.flatten();
            let style = Style {
                objects: objects.unwrap_or(self.style.objects),
                ..self.style
            };
            self.byte_stream(&ByteStream::new(parts.as_ref(), style)?)?;
        }
        Ok(())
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

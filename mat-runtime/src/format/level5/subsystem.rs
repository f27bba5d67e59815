//! Writing the byte stream that wraps the objects of a file.

use std::borrow::Cow;
use std::sync::Arc;

use super::encode::{NAMELESS, Style, Walker, element};
use super::measure_and_emit::{Chunk, Emitting, Measuring, Pass, Plan};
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
        let mut stream = Self {
            parts,
            style,
            plan: Plan::default(),
            length: 0,
        };
        let mut walker = Walker::new(Measuring::default(), style);
        walker.subsystem(&stream)?;
        stream.length = usize::try_from(walker.pass.total)
            .unwrap_or(usize::MAX)
            .saturating_add(StreamHeader::LENGTH);
        stream.plan = walker.pass.plan;
        Ok(stream)
    }

    #[inline(never)]
    pub(super) fn write_to<W: Sink>(&self, sink: &mut W) -> Result<()> {
        StreamHeader {
            version: Version::Level5,
        }
        .write(sink, self.style.endian)?;
        Walker::new(
            Emitting::new(&self.plan, sink, self.style.endian),
            self.style,
        )
        .subsystem(self)
    }
}

impl<P: Pass> Walker<'_, P> {
    /// A `uint8` row that holds a byte stream.
    pub(super) fn byte_stream(&mut self, stream: &ByteStream<'_>) -> Result<()> {
        let contents = Contents::Numeric {
            real: element(DataType::UInt8, Chunk::Stream(stream)),
            imaginary: None,
        };
        let matrix = self.open(ArrayClass::UInt8, &[1, stream.length], NAMELESS, &contents)?;
        self.pass.close(matrix);
        Ok(())
    }

    /// The struct of type systems, and then the inner subsystem.
    fn subsystem(&mut self, stream: &ByteStream<'_>) -> Result<()> {
        let has_mcos = stream.parts.is_none_or(|parts| !parts.cells.is_empty());
        let foreign = stream.parts.map_or(&[][..], |parts| &parts.foreign);
        let fields = has_mcos
            .then_some(TYPE_SYSTEM)
            .into_iter()
            .chain(foreign.iter().map(|(name, _)| *name));
        let layout = Arc::new(StructLayout {
            fields: fields.map(str::to_owned).collect(),
            class_name: None,
        });
        let systems = self.open_struct(&layout, &[1, 1], NAMELESS)?;
        match stream.parts {
            Some(parts) if has_mcos => self.wrapper(&parts.cells)?,
            Some(_) => {}
            None => self.pass.blank()?,
        }
        for (_, value) in foreign {
            if **value == Value::default() {
                self.pass.blank()?
            } else {
                self.child(value)?
            }
        }
        self.pass.close(systems);
        if stream.parts.is_some() && has_mcos {
            let objects = self.style.objects.inner();
            let parts = objects.map(|objects| objects.subsystem_in(self.style.endian));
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
        let column = self.open(
            ArrayClass::Cell,
            &[cells.len(), 1],
            NAMELESS,
            &Contents::Cell,
        )?;
        self.bare = true;
        for cell in cells {
            match cell {
                Some(value) => self.child(value)?,
                None => self.pass.blank()?,
            }
        }
        self.bare = false;
        self.pass.close(column);
        self.pass.close(wrapper);
        Ok(())
    }
}

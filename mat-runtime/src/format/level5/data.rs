//! The payload of an element: borrowed, or in a buffer that a value can keep.

use std::ops::Range;
use std::sync::Arc;

use crate::base::wire_glue::Extent;
use crate::base::{ElementType, Numbers, Pool, Result};
use crate::format::Encoding;
use crate::generated::level5::Element;
use crate::generated::wire::Length;

pub(super) trait ElementData: Length + Sized {
    fn bytes(&self) -> &[u8];

    /// Its buffer and where it is in that, if nothing else needs the buffer.
    #[inline]
    fn into_buffer(self) -> Result<(Numbers, usize), Self> {
        Err(self)
    }

    /// The first `length` bytes as `target`.
    #[inline]
    fn decode(
        self,
        pool: Pool,
        encoding: Encoding,
        length: usize,
        target: ElementType,
    ) -> Result<Numbers> {
        match self.into_buffer() {
            Ok((buffer, start)) => encoding.adopt(pool, buffer, start..start + length, target),
            Err(borrowed) => encoding.decode_on(pool, &borrowed.bytes()[..length], target),
        }
    }
}

impl ElementData for &[u8] {
    #[inline]
    fn bytes(&self) -> &[u8] {
        self
    }
}

impl ElementData for Numbers {
    fn bytes(&self) -> &[u8] {
        Self::bytes(self)
    }

    fn into_buffer(self) -> Result<(Numbers, usize), Self> {
        Ok((self, 0))
    }
}

/// One of the payloads in a buffer. The last to be decoded may keep the buffer.
pub(super) struct Shared {
    buffer: Arc<Numbers>,
    range: Range<usize>,
}

impl Shared {
    /// An element that was passed over in `buffer`.
    pub(super) fn element(buffer: &Arc<Numbers>, element: Element<Extent>) -> Element<Self> {
        let (buffer, range) = (Arc::clone(buffer), element.data.in_memory());
        let (tag, data) = (element.tag, Self { buffer, range });
        Element { tag, data }
    }
}

impl Length for Shared {
    fn len(&self) -> usize {
        self.range.len()
    }
}

impl ElementData for Shared {
    fn bytes(&self) -> &[u8] {
        &self.buffer.bytes()[self.range.clone()]
    }

    fn into_buffer(self) -> Result<(Numbers, usize), Self> {
        match Arc::try_unwrap(self.buffer) {
            Ok(buffer) => Ok((buffer, self.range.start)),
            Err(buffer) => Err(Self { buffer, ..self }),
        }
    }
}

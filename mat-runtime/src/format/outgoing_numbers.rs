//! Numbers on their way into a Level 4 or Level 5 file: narrowed, swapped, and never copied whole.

use std::cell::RefCell;

use crate::base::{ElementType, Exactness, NumbersRef, Result, WholeRange, swap_bytes};
use crate::generated::wire::{Endian, Fault, Length, Payload, Sink};
use crate::value::{DenseSource, PIECE, Part, pieces};

/// An array that both of its parts are taken from.
pub(crate) type SharedSource<'a> = RefCell<&'a mut dyn DenseSource>;

/// Where elements come from.
#[derive(Clone, Copy)]
pub(crate) enum Origin<'a, 's> {
    Memory(NumbersRef<'a>),
    Source(&'a SharedSource<'s>, Part),
}

impl Origin<'_, '_> {
    #[inline]
    pub(crate) fn element(self) -> ElementType {
        match self {
            Self::Memory(numbers) => numbers.element,
            Self::Source(source, _) => source.borrow().shape().element,
        }
    }

    #[inline]
    fn count(self) -> usize {
        match self {
            Self::Memory(numbers) => numbers.len(),
            Self::Source(source, _) => source.borrow().shape().dims.count(),
        }
    }

    /// Takes these doubles into `range`. Whether they can be narrowed.
    #[inline]
    pub(crate) fn scan(self, range: &mut WholeRange) -> Result<bool> {
        match self {
            Self::Memory(numbers) => Ok(range.extend(numbers.bytes)),
            Self::Source(source, part) => {
                let (count, mut source) = (self.count(), source.borrow_mut());
                for piece in pieces(0..count) {
                    if !source.rewinds() || !range.extend(source.read(part, piece)?.bytes) {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
        }
    }
}

/// Elements as a payload of type `storage`, which holds each exactly.
#[derive(Clone, Copy)]
pub(crate) struct OutgoingNumbers<'a, 's> {
    pub(crate) origin: Origin<'a, 's>,
    pub(crate) storage: ElementType,
    pub(crate) endian: Endian,
}

impl OutgoingNumbers<'_, '_> {
    #[inline]
    fn put<W: Sink>(&self, numbers: NumbersRef<'_>, sink: &mut W) -> Result<(), Fault> {
        const SHORT: usize = 8;
        let width = self.storage.width();
        let same_type = numbers.element.as_stored() == self.storage.as_stored();
        if same_type && (width == 1 || self.endian == Endian::NATIVE) {
            sink.put(numbers.bytes)
        } else if numbers.len() <= SHORT {
            self.convert(numbers, &mut [0; SHORT * 8], sink)
        } else {
            let mut scratch = vec![0; numbers.len().min(PIECE) * width];
            numbers
                .chunks(PIECE)
                .try_for_each(|piece| self.convert(piece, &mut scratch, sink))
        }
    }

    fn convert<W: Sink>(
        &self,
        numbers: NumbersRef<'_>,
        scratch: &mut [u8],
        sink: &mut W,
    ) -> Result<(), Fault> {
        let out = &mut scratch[..numbers.len() * self.storage.width()];
        if numbers.element == ElementType::F64 && !self.storage.is_float() {
            WholeRange::narrow(numbers.bytes, self.storage, out);
        } else {
            numbers.convert_into(self.storage, Exactness::Stored, 0, out)?;
        }
        if self.endian != Endian::NATIVE {
            swap_bytes(out, self.storage.width());
        }
        sink.put(out)
    }
}

impl Length for OutgoingNumbers<'_, '_> {
    #[inline]
    fn len(&self) -> usize {
        self.origin.count().saturating_mul(self.storage.width())
    }
}

impl Payload for OutgoingNumbers<'_, '_> {
    #[inline]
    fn write_to<W: Sink>(&self, sink: &mut W) -> Result<(), Fault> {
        match self.origin {
            Origin::Memory(numbers) => self.put(numbers, sink),
            Origin::Source(source, part) => pieces(0..self.origin.count())
                .try_for_each(|piece| self.put(source.borrow_mut().read(part, piece)?, sink)),
        }
    }
}

//! A numeric array of Level 4 or Level 5, read from its file a piece at a time.

use std::ops::Range;

use super::{ReadStyle, Stream};
use crate::base::{
    ElementType, Error, ErrorKind, Exactness, Numbers, NumbersRef, Pool, Result, Storage, memory,
    swap_bytes,
};
use crate::generated::wire::{self, Source};
use crate::value::{DenseShape, DenseSource, Part};

/// How numbers are stored.
#[derive(Clone, Copy)]
pub(crate) enum Encoding {
    Ieee {
        element: ElementType,
        swapped: bool,
    },
    /// Floats of `width` bytes that `decode` turns into doubles.
    Foreign {
        width: usize,
        decode: fn(&[u8]) -> Option<f64>,
    },
}

impl Encoding {
    #[inline]
    pub(crate) fn new(element: ElementType, endian: wire::Endian) -> Self {
        Self::Ieee {
            element,
            swapped: endian != wire::Endian::NATIVE && element.width() > 1,
        }
    }

    #[inline]
    pub(crate) fn width(self) -> usize {
        match self {
            Self::Ieee { element, .. } => element.width(),
            Self::Foreign { width, .. } => width,
        }
    }

    /// The type that numbers of the class `own` are read as.
    #[inline]
    pub(crate) fn target(self, own: ElementType, style: ReadStyle<'_>) -> ElementType {
        match self {
            Self::Ieee { element, .. } if style.keeps_stored_type => element,
            _ => own,
        }
    }

    /// Whether the bytes are those of `target` in memory. A logical's may be other than 0 and 1.
    #[inline]
    pub(crate) fn is_native(self, target: ElementType) -> bool {
        matches!(self, Self::Ieee { element, swapped: false } if element == target)
    }

    /// A copy of `bytes`, which are whole numbers of this encoding, as `target`.
    #[inline]
    pub(crate) fn decode(self, bytes: &[u8], target: ElementType) -> Result<Numbers> {
        self.decode_on(Pool::SINGLE, bytes, target)
    }

    #[inline]
    pub(crate) fn decode_on(
        self,
        pool: Pool,
        bytes: &[u8],
        target: ElementType,
    ) -> Result<Numbers> {
        if self.is_native(target)
            && let Some(short) = Numbers::inline(target, bytes)
        {
            return Ok(short);
        }
        self.convert(pool, bytes, target).map_err(as_damage)
    }

    fn convert(self, pool: Pool, bytes: &[u8], target: ElementType) -> Result<Numbers> {
        match self {
            Self::Ieee { element, swapped } if !swapped => {
                NumbersRef { element, bytes }.convert_on(pool, target)
            }
            Self::Ieee { element, .. } => {
                let copy = NumbersRef { element, bytes }.to_numbers()?;
                self.adopt(pool, copy, 0..bytes.len(), target)
            }
            Self::Foreign { width, decode } => {
                let fault = || Error::damaged("a number is reserved, or too large for a double");
                let mut doubles = memory::with_capacity(bytes.len() / width)?;
                for number in bytes.chunks_exact(width) {
                    doubles.push(decode(number).ok_or_else(fault)?);
                }
                Numbers::from(doubles).into_element(target, Exactness::Stored)
            }
        }
    }

    /// As [`Self::decode`], keeping the buffer if it can be.
    #[inline]
    pub(crate) fn adopt(
        self,
        pool: Pool,
        mut buffer: Numbers,
        range: Range<usize>,
        target: ElementType,
    ) -> Result<Numbers> {
        let Self::Ieee { element, swapped } = self else {
            return self.decode_on(pool, &buffer.bytes()[range], target);
        };
        if swapped {
            swap_bytes(&mut buffer.bytes_mut()[range.clone()], element.width());
        }
        if element == target && buffer.keep(&range, target) {
            return Ok(buffer);
        }
        (buffer.convert_away(range, element, target, pool)).map_err(as_damage)
    }

    /// The numbers in `range` of a file, as `target`. Only a piece is ever held as it is stored.
    #[inline]
    pub(crate) fn read(
        self,
        storage: &Storage,
        range: Range<u64>,
        target: ElementType,
        pool: Pool,
    ) -> Result<Numbers> {
        /// Bytes in a piece: few enough that its pages cost little.
        const PIECE: usize = 16 << 10;
        let (width, length) = (self.width(), range.end - range.start);
        if length <= PIECE as u64 {
            return self.decode(&storage.bytes(range, pool)?, target);
        }
        let count = usize::try_from(length / width as u64).unwrap_or(usize::MAX);
        if self.is_native(target) {
            let mut numbers = Numbers::zeroed(target, count)?;
            storage.read_parallel(range.start, numbers.bytes_mut(), pool)?;
            return Ok(numbers);
        }
        let read_share = |(), first: usize, out: &mut [u8]| {
            let (mut scratch, per_piece) = (vec![0; PIECE], PIECE / width);
            let pieces = out.chunks_mut(per_piece * target.width());
            for (first, out) in (first..).step_by(per_piece).zip(pieces) {
                let bytes = &mut scratch[..out.len() / target.width() * width];
                storage.read_at(range.start + first as u64 * width as u64, bytes)?;
                match self {
                    Self::Ieee { element, swapped } => {
                        if swapped {
                            swap_bytes(bytes, width);
                        }
                        NumbersRef { element, bytes }.convert_into(
                            target,
                            Exactness::Stored,
                            first,
                            out,
                        )?;
                    }
                    Self::Foreign { .. } => {
                        let doubles = self.decode(bytes, ElementType::F64)?;
                        doubles
                            .as_ref()
                            .convert_into(target, Exactness::Stored, first, out)?;
                    }
                }
            }
            Ok(())
        };
        Numbers::from_shares(target, count, std::iter::repeat(()), pool, read_share)
            .map_err(as_damage)
    }
}

/// Reports an invalid argument as damage, for arguments that came from a file.
pub(crate) fn as_damage(error: Error) -> Error {
    match error.kind() {
        ErrorKind::Mismatch | ErrorKind::InvalidInput => error.with_kind(ErrorKind::Damaged),
        _ => error,
    }
}

pub(crate) struct StreamedArray<'a> {
    shape: DenseShape,
    /// Where the real and any imaginary part start, and how they are stored.
    parts: Vec<(u64, Encoding)>,
    /// A cursor for each part, so that both can be read side by side. The last is furthest along.
    pub(super) streams: Vec<Stream<'a>>,
    decoded: Numbers,
}

impl<'a> StreamedArray<'a> {
    /// `parts` are where in `stream` the real and any imaginary part start.
    pub(crate) fn new(shape: DenseShape, stream: Stream<'a>, parts: Vec<(u64, Encoding)>) -> Self {
        // Finding the last part has brought `stream` close to it.
        let mut streams = Vec::from_iter(parts.iter().skip(1).map(|_| stream.fork()));
        streams.extend(parts.last().map(|_| stream));
        Self {
            shape,
            parts,
            streams,
            decoded: Numbers::none(ElementType::U8),
        }
    }

    /// Where the elements are in the stream, if they are stored there as in memory.
    pub(crate) fn plain_extent(&self) -> Option<Range<u64>> {
        let &[(start, encoding)] = &self.parts[..] else {
            return None;
        };
        let end = start + self.shape.bytes(self.shape.dims.count());
        encoding
            .is_native(self.shape.element.as_stored())
            .then_some(start..end)
    }
}

impl DenseSource for StreamedArray<'_> {
    fn shape(&self) -> &DenseShape {
        &self.shape
    }

    #[inline]
    fn read(&mut self, part: Part, range: Range<usize>) -> Result<NumbersRef<'_>> {
        let (index, element) = (usize::from(part == Part::Imaginary), self.shape.element);
        let ((start, encoding), stream) = (self.parts[index], &mut self.streams[index]);
        let offset = start + range.start as u64 * encoding.width() as u64;
        stream.seek(offset);
        let bytes = stream.take(range.len() * encoding.width());
        let bytes =
            bytes.map_err(|fault| Error::from(wire::Error::new(fault, offset)).at(offset))?;
        if encoding.is_native(element) {
            return Ok(NumbersRef { element, bytes });
        }
        self.decoded = encoding
            .decode(bytes, element)
            .map_err(|error| error.at(offset))?;
        Ok(self.decoded.as_ref())
    }
}

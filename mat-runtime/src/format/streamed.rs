//! A numeric array of Level 4 or Level 5, read from its file a piece at a time.

use std::ops::Range;

use super::{ReadStyle, Stream};
use crate::base::{
    ElementType, Error, ErrorKind, Exactness, Numbers, NumbersRef, Pool, Result, Storage,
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
            Self::Ieee {
                element,
                swapped: false,
            } => NumbersRef { element, bytes }.convert_on(pool, target),
            Self::Ieee {
                element,
                swapped: true,
            } => {
                let mut numbers = NumbersRef { element, bytes }.to_numbers()?;
                numbers.swap_bytes();
                numbers.into_element(target, Exactness::Stored)
            }
            Self::Foreign { width, decode } => {
                let mut doubles = crate::base::memory::with_capacity(bytes.len() / width)?;
                for number in bytes.chunks_exact(width) {
                    let fault =
                        || Error::damaged("a number is reserved, or too large for a double");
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
        if element == target {
            match buffer.keep(range.clone(), target) {
                Ok(kept) => return Ok(kept),
                Err(unaligned) => buffer = unaligned,
            }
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
                let stored = &mut scratch[..out.len() / target.width() * width];
                storage.read_at(range.start + first as u64 * width as u64, stored)?;
                self.decode_piece(stored, first, target, out)?;
            }
            Ok(())
        };
        Numbers::from_shares(target, count, std::iter::repeat(()), pool, read_share)
            .map_err(as_damage)
    }

    fn decode_piece(
        self,
        bytes: &mut [u8],
        first: usize,
        target: ElementType,
        out: &mut [u8],
    ) -> Result<()> {
        let Self::Ieee { element, swapped } = self else {
            let doubles = self.decode(bytes, ElementType::F64)?;
            return doubles.as_ref().convert_piece(first, target, out);
        };
        if swapped {
            swap_bytes(bytes, element.width());
        }
        NumbersRef { element, bytes }.convert_piece(first, target, out)
    }
}

/// Reports an invalid argument as damage, for arguments that came from a file.
pub(crate) fn as_damage(error: Error) -> Error {
    match error.kind() {
        ErrorKind::Mismatch | ErrorKind::InvalidInput => error.with_kind(ErrorKind::Damaged),
        _ => error,
    }
}

struct StoredPart<'a> {
    stream: Stream<'a>,
    start: u64,
    encoding: Encoding,
}

pub(crate) struct StreamedArray<'a> {
    shape: DenseShape,
    /// Each has its own cursor, so that both can be read side by side.
    parts: Vec<StoredPart<'a>>,
    /// The offset of the compressed element that holds it.
    compressed_at: Option<u64>,
    decoded: Numbers,
}

impl<'a> StreamedArray<'a> {
    /// `parts` are where in `stream` the real and any imaginary part start.
    pub(crate) fn new(
        shape: DenseShape,
        stream: Stream<'a>,
        parts: &[(u64, Encoding)],
        compressed_at: Option<u64>,
    ) -> Self {
        // Finding the last part has brought `stream` close to it.
        let mut streams: Vec<_> = parts.iter().skip(1).map(|_| stream.fork()).collect();
        streams.push(stream);
        let parts = streams.into_iter().zip(parts);
        Self {
            shape,
            parts: parts
                .map(|(stream, &(start, encoding))| StoredPart {
                    stream,
                    start,
                    encoding,
                })
                .collect(),
            compressed_at,
            decoded: Numbers::from_slice::<u8>(&[]),
        }
    }

    /// The cursor that is furthest along, unless the array has no data at all.
    pub(crate) fn last_stream(&mut self) -> Option<&mut Stream<'a>> {
        self.parts.last_mut().map(|part| &mut part.stream)
    }

    /// As [`Self::last_stream`].
    pub(crate) fn into_stream(mut self) -> Option<Stream<'a>> {
        self.parts.pop().map(|part| part.stream)
    }

    /// Where the elements are in the file, if they are stored there as in memory.
    pub(crate) fn plain_extent(&self) -> Option<Range<u64>> {
        let ([part], None) = (&self.parts[..], self.compressed_at) else {
            return None;
        };
        let element = if self.shape.element == ElementType::Bool {
            ElementType::U8
        } else {
            self.shape.element
        };
        let end = part.start + self.shape.bytes(self.shape.dims.count());
        part.encoding.is_native(element).then_some(part.start..end)
    }
}

fn locate(mut error: Error, compressed_at: Option<u64>) -> Error {
    if let Some(offset) = compressed_at {
        error.place_mut().inside_compressed(offset);
    }
    error
}

impl DenseSource for StreamedArray<'_> {
    fn shape(&self) -> &DenseShape {
        &self.shape
    }

    #[inline]
    fn read(&mut self, part: Part, range: Range<usize>) -> Result<NumbersRef<'_>> {
        let StoredPart {
            stream,
            start,
            encoding,
        } = &mut self.parts[usize::from(part == Part::Imaginary)];
        let offset = *start + (range.start * encoding.width()) as u64;
        stream.seek(offset);
        let located = |error: Error| locate(error.at(offset), self.compressed_at);
        let bytes = stream.take(range.len() * encoding.width());
        let bytes = bytes.map_err(|fault| located(wire::Error::new(fault, offset).into()))?;
        if encoding.is_native(self.shape.element) {
            return Ok(NumbersRef {
                element: self.shape.element,
                bytes,
            });
        }
        self.decoded = encoding
            .decode(bytes, self.shape.element)
            .map_err(located)?;
        Ok(self.decoded.as_ref())
    }
}

//! A cache of parsed headers, for reading many small arrays quickly.
//!
//! In a long cell or struct array most elements have the same header bytes, so the generated reader
//! parses each distinct header only once.

use super::matrix::{self, Head};
use crate::base::wire_glue::Skipping;
use crate::base::{ElementType, Numbers};
use crate::format::{Encoding, ReadStyle};
use crate::generated::level5::Element;
use crate::generated::level5_header::ArrayClass;
use crate::generated::level5_matrix::Contents;
use crate::generated::wire::{Endian, Slice, Source};
use crate::value::{CharArray, DenseArray, Dims, Value};

/// The longest header that is cached. A lookup needs this many bytes in memory.
const WINDOW: usize = 64;

/// How many leading bytes choose a slot. This affects only speed.
const KEY: usize = 48;

const SLOTS: usize = 256;

/// For larger arrays, parsing the header is too small a part of the work to matter.
const MOST_ELEMENTS: usize = 256;

/// A real array, or text of a byte a character, without its data.
#[derive(Clone)]
struct CachedHeader {
    start: [u64; WINDOW / 8],
    /// Which bits of `start` precede the data.
    mask: [u64; WINDOW / 8],
    data: std::ops::Range<usize>,
    length: usize,
    dims: [usize; 2],
    /// `None` for text.
    element: Option<ElementType>,
    encoding: Encoding,
}

#[derive(Default)]
pub(super) struct HeaderCache {
    slots: Vec<Option<CachedHeader>>,
    asked: usize,
}

impl HeaderCache {
    /// Appends the matrix that `bytes` start with, if it is small and entirely ordinary, and
    /// gives its length, its elements and the bytes that those take.
    #[inline]
    pub(super) fn push(
        &mut self,
        bytes: &[u8],
        endian: Endian,
        style: ReadStyle<'_>,
        values: &mut Vec<Value>,
    ) -> Option<[usize; 3]> {
        // For a variable of few values, allocating the cache costs more than it saves.
        if self.asked < 32 {
            self.asked += 1;
            return None;
        }
        let words: [u64; WINDOW / 8] = bytemuck::cast(*bytes.first_chunk::<WINDOW>()?);
        let mixed = words[..KEY / 8]
            .iter()
            .fold(0, |mixed: u64, word| mixed.rotate_left(9) ^ word);
        let slot = (mixed.wrapping_mul(0x9E37_79B1_85EB_CA87) >> 56) as usize;
        let fits = |known: &CachedHeader| {
            (0..words.len()).fold(0, |all, i| {
                all | (words[i] ^ known.start[i]) & known.mask[i]
            }) == 0
        };
        let known = match self.slots.get(slot) {
            Some(Some(known)) if fits(known) => known,
            _ => self.learn(slot, words, bytes, endian)?,
        };
        let data = bytes.get(known.data.clone())?;
        let dims = Dims::new(&known.dims).ok()?;
        let element = known
            .element
            .map(|own| known.encoding.target(own, style))
            .or_else(|| data.is_ascii().then_some(ElementType::U8))?;
        let numbers = match (element, data) {
            (ElementType::Bool, [flag]) => Numbers::flag(*flag != 0),
            _ => known.encoding.decode(data, element).ok()?,
        };
        let count = known.dims[0] * known.dims[1];
        values.push(match known.element {
            Some(_) => Value::Dense(DenseArray::from_parts(dims, numbers, None)),
            None => Value::Char(CharArray::from_ascii(dims, numbers)),
        });
        Some([known.length, count, count * element.width()])
    }

    #[inline(never)]
    fn learn(
        &mut self,
        slot: usize,
        start: [u64; WINDOW / 8],
        bytes: &[u8],
        endian: Endian,
    ) -> Option<&CachedHeader> {
        let mut source = Slice::new(bytes);
        let head = Head::read(&mut Skipping(&mut source), endian).ok()??;
        let (dims, element) = (head.dims().ok()?, matrix::element_type(head.header.flags));
        let is_leaf = element.is_some() || head.header.flags.class == ArrayClass::Char;
        if !is_leaf || dims.count() > MOST_ELEMENTS {
            return None;
        }
        let (Element { data, .. }, encoding) =
            match head.contents(&mut Skipping(&mut source), endian).ok()?? {
                Contents::Numeric {
                    real,
                    imaginary: None,
                } => {
                    let encoding = matrix::encoding_for(real.tag, endian, &dims).ok()?;
                    (real, encoding)
                }
                Contents::Char { text }
                    if text.tag.holds_bytes() && text.tag.length as usize == dims.count() =>
                {
                    (text, Encoding::new(ElementType::U8, endian))
                }
                _ => return None,
            };
        let data = data.in_memory();
        if source.position() != head.stated_end || data.start > WINDOW {
            return None;
        }
        let mask: [u8; WINDOW] =
            std::array::from_fn(|index| if index < data.start { u8::MAX } else { 0 });
        let dims = dims[..].try_into().ok()?;
        self.slots.resize(SLOTS, None);
        let length = head.stated_end as usize;
        Some(self.slots[slot].insert(CachedHeader {
            start,
            mask: bytemuck::cast(mask),
            data,
            length,
            dims,
            element,
            encoding,
        }))
    }
}

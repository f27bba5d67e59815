//! A list of elements of one type: inline when short, and otherwise an ordinary `Vec`.

use std::ops::Range;

use bytemuck::Pod;
use bytemuck::allocation::try_cast_vec;
use smallvec::SmallVec;

use super::element::{Element, ElementType, Number, Sealed, with_element};
use crate::base::{Result, memory};

const INLINE_WORDS: usize = 3;
const INLINE_BYTES: usize = INLINE_WORDS * size_of::<u64>();

/// Owned elements, in native byte order.
///
/// A heap variant has the `element` type, a `start` and `items` that are at least as aligned as that
/// type. It skips `start` bytes, so that the buffer that a whole variable was inflated into can be
/// kept as it is. Each variant repeats `element` to keep the whole in 32 bytes.
#[derive(Clone)]
pub enum Numbers {
    Inline {
        element: ElementType,
        length: u8,
        /// See [`Self::UNSET`]. There is no other room for it in a `Value`.
        is_unset: bool,
        words: [u64; INLINE_WORDS],
    },
    Heap1(ElementType, u32, Vec<u8>),
    Heap2(ElementType, u32, Vec<u16>),
    Heap4(ElementType, u32, Vec<u32>),
    Heap8(ElementType, u32, Vec<u64>),
    Logical(SmallVec<[bool; 16]>),
}

/// Matches the four heap variants with one arm.
macro_rules! on_heap {
    ($numbers:expr, ($($fields:tt)*) => $heap:expr, $($other:pat => $rest:expr),+ $(,)?) => {
        match $numbers {
            Numbers::Heap1 ($($fields)*) => $heap,
            Numbers::Heap2 ($($fields)*) => $heap,
            Numbers::Heap4 ($($fields)*) => $heap,
            Numbers::Heap8 ($($fields)*) => $heap,
            $($other => $rest),+
        }
    };
}

impl Numbers {
    /// No doubles, marked as those of a cell or field that was never assigned.
    pub(crate) const UNSET: Self = Self::Inline {
        element: ElementType::F64,
        length: 0,
        is_unset: true,
        words: [0; INLINE_WORDS],
    };

    #[inline]
    pub(crate) fn is_unset(&self) -> bool {
        matches!(self, Self::Inline { is_unset: true, .. })
    }

    /// `count` zeros, to be filled through [`Self::bytes_mut`]. `Bool` gives `U8`, since any
    /// byte may be written; [`Self::into_element`] then makes it logical.
    #[inline]
    pub(crate) fn zeroed(element: ElementType, count: usize) -> Result<Self> {
        let element = element.as_stored();
        Ok(match element.width() {
            width if count <= INLINE_BYTES / width => Self::Inline {
                element,
                length: (count * width) as u8,
                is_unset: false,
                words: [0; INLINE_WORDS],
            },
            1 => Self::Heap1(element, 0, memory::zeroed(count)?),
            2 => Self::Heap2(element, 0, memory::zeroed(count)?),
            4 => Self::Heap4(element, 0, memory::zeroed(count)?),
            _ => Self::Heap8(element, 0, memory::zeroed(count)?),
        })
    }

    /// No elements of this type.
    pub(crate) fn none(element: ElementType) -> Self {
        with_element!(element, T => Self::from_slice::<T>(&[]))
    }

    /// One logical.
    #[inline]
    pub(crate) fn flag(flag: bool) -> Self {
        Self::Logical(SmallVec::from_buf_and_len([flag; _], 1))
    }

    /// A copy of `items`.
    #[inline]
    pub(crate) fn from_slice<T: Element>(items: &[T]) -> Self {
        let bytes: &[u8] = bytemuck::cast_slice(items);
        if T::TYPE == ElementType::Bool && items.len() <= INLINE_BYTES {
            return Self::Logical(bytes.iter().map(|byte| *byte != 0).collect());
        }
        Self::inline(T::TYPE, bytes).unwrap_or_else(|| T::wrap(items.to_vec()))
    }

    /// A copy of `bytes`, if they fit inline. `element` is not `Bool`.
    #[inline]
    pub(crate) fn inline(element: ElementType, bytes: &[u8]) -> Option<Self> {
        let mut words = [0; INLINE_WORDS];
        let held = bytemuck::bytes_of_mut(&mut words).get_mut(..bytes.len())?;
        if cfg!(target_family = "wasm") {
            // There a copy of unknown length is a call of the host, which is slow for a few bytes.
            let (whole, rest) = bytes.as_chunks();
            let last = (rest.iter()).rfold(0, |word, byte| word << 8 | u64::from(*byte));
            let word = |at| match whole.get(at) {
                Some(word) => u64::from_le_bytes(*word),
                None if at == whole.len() => last,
                None => 0,
            };
            words = [word(0), word(1), word(2)];
        } else {
            held.copy_from_slice(bytes);
        }
        Some(Self::Inline {
            element,
            length: bytes.len() as u8,
            is_unset: false,
            words,
        })
    }

    #[inline]
    pub(super) fn from_plain_vec<T: Pod>(element: ElementType, items: Vec<T>) -> Self {
        match size_of::<T>() {
            1 => Self::Heap1(element, 0, recast(items, 0)),
            2 => Self::Heap2(element, 0, recast(items, 0)),
            4 => Self::Heap4(element, 0, recast(items, 0)),
            _ => Self::Heap8(element, 0, recast(items, 0)),
        }
    }

    #[inline]
    pub(super) fn into_plain_vec<T: Pod>(self) -> Vec<T> {
        on_heap!(self, (_, start, items) => recast(items, start),
            short => bytemuck::pod_collect_to_vec(short.bytes()))
    }

    /// Numbers of type [`INDEX`], as what they are.
    pub(crate) fn into_indices(self) -> Vec<usize> {
        debug_assert_eq!(self.element(), INDEX);
        self.into_plain_vec()
    }

    #[inline]
    pub(crate) fn element(&self) -> ElementType {
        on_heap!(self, (element, ..) => *element,
            Self::Inline { element, .. } => *element,
            Self::Logical(_) => ElementType::Bool)
    }

    #[inline]
    pub(crate) fn bytes(&self) -> &[u8] {
        on_heap!(self, (_, start, items) => &bytemuck::cast_slice(items)[*start as usize..],
            Self::Inline { length, words, .. } => &bytemuck::bytes_of(words)[..usize::from(*length)],
            Self::Logical(items) => bytemuck::cast_slice(items))
    }

    /// The bytes of any type but `Bool`, for which there are none.
    #[inline]
    pub(crate) fn bytes_mut(&mut self) -> &mut [u8] {
        on_heap!(self,
            (_, start, items) => &mut bytemuck::cast_slice_mut(items)[*start as usize..],
            Self::Inline { length, words, .. } => &mut bytemuck::bytes_of_mut(words)[..usize::from(*length)],
            Self::Logical(_) => &mut [])
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.as_ref().len()
    }

    #[inline]
    pub(crate) fn as_ref(&self) -> NumbersRef<'_> {
        NumbersRef {
            element: self.element(),
            bytes: self.bytes(),
        }
    }

    /// Becomes the bytes in `range` as elements of type `wanted`, in the same allocation. Returns
    /// `false`, and stays as it is, if they are not aligned for that.
    #[inline]
    pub(crate) fn keep(&mut self, range: &Range<usize>, wanted: ElementType) -> bool {
        fn cut<T>(items: &mut Vec<T>, range: &Range<usize>, width: usize) -> bool {
            let unit = size_of::<T>();
            let is_aligned = range.start.is_multiple_of(unit) && range.end.is_multiple_of(unit);
            let fits = unit >= width && is_aligned && u32::try_from(range.start).is_ok();
            if fits {
                items.truncate(range.end / unit);
            }
            fits
        }
        on_heap!(self, (element, start @ 0, items) => {
            let fits = wanted != ElementType::Bool && cut(items, range, wanted.width());
            if fits {
                (*element, *start) = (wanted, range.start as u32);
            }
            fits
        }, _ => false)
    }

    /// Gives back the parts of a kept buffer that hold no elements.
    #[inline]
    pub(crate) fn shrink(&mut self) {
        fn shrink<T>(start: &mut u32, items: &mut Vec<T>) {
            items.drain(..std::mem::take(start) as usize / size_of::<T>());
            items.shrink_to_fit();
        }
        on_heap!(self, (_, start, items) => shrink(start, items),
            _ => {});
    }
}

/// `items` from the byte at `start` on, as another type. They are copied only if its alignment differs.
fn recast<T: Pod, U: Pod>(mut items: Vec<T>, start: u32) -> Vec<U> {
    items.drain(..start as usize / size_of::<T>());
    try_cast_vec(items).unwrap_or_else(|(_, items)| bytemuck::pod_collect_to_vec(&items))
}

impl<T: Element> From<Vec<T>> for Numbers {
    fn from(items: Vec<T>) -> Self {
        T::wrap(items)
    }
}

/// Numbers are the same if their bits are.
impl PartialEq for Numbers {
    fn eq(&self, other: &Self) -> bool {
        self.as_ref() == other.as_ref()
    }
}

/// Borrowed elements in native byte order, at any alignment.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct NumbersRef<'a> {
    pub(crate) element: ElementType,
    pub(crate) bytes: &'a [u8],
}

impl<'a> NumbersRef<'a> {
    pub(crate) fn new<T: Element>(items: &'a [T]) -> Self {
        Self {
            element: T::TYPE,
            bytes: bytemuck::cast_slice(items),
        }
    }

    pub(crate) fn of_indices(indices: &'a [usize]) -> Self {
        let (element, bytes) = (INDEX, bytemuck::cast_slice(indices));
        Self { element, bytes }
    }

    #[inline]
    pub(crate) fn len(self) -> usize {
        self.bytes.len() >> self.element.width().trailing_zeros()
    }

    /// The elements in `range`, which must be in bounds.
    #[inline]
    pub(crate) fn slice(self, range: Range<usize>) -> Self {
        let width = self.element.width();
        Self {
            bytes: &self.bytes[range.start * width..range.end * width],
            ..self
        }
    }

    /// Runs of at most `count` elements.
    pub(crate) fn chunks(self, count: usize) -> impl Iterator<Item = Self> {
        self.bytes
            .chunks(count * self.element.width())
            .map(move |bytes| Self { bytes, ..self })
    }

    #[inline]
    pub(crate) fn get(self, index: usize) -> Option<Number> {
        let bytes = (index < self.len()).then(|| self.slice(index..index + 1).bytes)?;
        Some(with_element!(self.element, bool as u8, T => {
            bytemuck::pod_read_unaligned::<T>(bytes).to_number()
        }))
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Number> + use<'a> {
        (0..self.len()).filter_map(move |index| self.get(index))
    }

    /// Each as the nearest double, for drawing.
    pub(crate) fn doubles(self) -> Vec<f64> {
        with_element!(self.element, bool as u8, T => {
            let each = self.bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned::<T>);
            each.map(|number| number.to_number().to_f64()).collect()
        })
    }
}

/// The element type that has the bytes of a `usize`.
pub(crate) const INDEX: ElementType = if usize::BITS == 64 {
    ElementType::U64
} else {
    ElementType::U32
};

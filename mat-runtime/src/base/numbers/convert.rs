//! Changing the type and byte order of many numbers at once, in loops that vectorise.

use std::ops::Range;

use bytemuck::Pod;
use smallvec::SmallVec;

use super::buffer::{Numbers, NumbersRef};
use super::element::{Element, ElementType, Sealed, with_element};
use crate::base::{Error, Pool, Result, memory, pages};

/// The elements that one thread converts at a time.
pub(crate) const SHARE: usize = 256 << 10;

/// The memory of a smaller buffer is not worth giving back before it is freed.
pub(crate) const LEAST_DISCARDED: usize = 4 << 20;

/// What may change when numbers get another type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Exactness {
    /// Nothing.
    Lossless,
    /// As when MATLAB loads a class from its stored type: floats round, and anything but zero is
    /// true. An integer class still has to hold each number.
    Stored,
}

/// Reverses the bytes of each element.
#[inline]
pub(crate) fn swap_bytes(bytes: &mut [u8], width: usize) {
    fn swap<T: Pod, const WIDTH: usize>(bytes: &mut [u8], reverse: impl Fn(T) -> T) {
        for item in bytes.as_chunks_mut::<WIDTH>().0 {
            *item = bytemuck::cast(reverse(bytemuck::cast(*item)));
        }
    }
    match width {
        2 => swap::<_, 2>(bytes, u16::swap_bytes),
        4 => swap::<_, 4>(bytes, u32::swap_bytes),
        8 => swap::<_, 8>(bytes, u64::swap_bytes),
        _ => {}
    }
}

fn items<T: Pod>(bytes: &[u8]) -> impl Iterator<Item = T> {
    bytes
        .chunks_exact(size_of::<T>())
        .map(bytemuck::pod_read_unaligned)
}

/// Casts each `S` in `from` to a `T` in `to`. Whether all were exact, if `CHECK`.
#[inline]
fn cast<S: Sealed + Pod, T: Sealed + Pod, const CHECK: bool>(from: &[u8], to: &mut [u8]) -> bool {
    let mut all_exact = true;
    for (item, slot) in items::<S>(from).zip(to.chunks_exact_mut(size_of::<T>())) {
        let (number, exact) = T::from_number(item.to_number());
        slot.copy_from_slice(bytemuck::bytes_of(&number));
        all_exact &= exact || !CHECK;
    }
    all_exact
}

impl NumbersRef<'_> {
    /// Fills `out` with these numbers as `target`. `Bool` gives bytes of 0 and 1, and checks nothing.
    ///
    /// An error counts `first` elements of the array before these.
    pub(crate) fn convert_into(
        self,
        target: ElementType,
        exactness: Exactness,
        first: usize,
        out: &mut [u8],
    ) -> Result<()> {
        if self.element == target {
            out.copy_from_slice(self.bytes);
            return Ok(());
        }
        let fits = with_element!(self.element, bool as u8, S => match (exactness, target) {
            (_, ElementType::Bool) => {
                for (item, slot) in items::<S>(self.bytes).zip(out) {
                    *slot = (item != S::default()).into();
                }
                true
            }
            (Exactness::Stored, ElementType::F64) => cast::<S, f64, false>(self.bytes, out),
            (Exactness::Stored, ElementType::F32) => cast::<S, f32, false>(self.bytes, out),
            _ => with_element!(target, bool as u8, T => cast::<S, T, true>(self.bytes, out)),
        });
        fits.then_some(()).ok_or_else(|| self.misfit(target, first))
    }

    /// A copy of these numbers as `target`.
    #[inline]
    pub(crate) fn convert(self, target: ElementType, exactness: Exactness) -> Result<Numbers> {
        if target == ElementType::Bool {
            return self.to_logical(exactness);
        }
        let mut numbers = Numbers::zeroed(target, self.len())?;
        self.convert_into(target, exactness, 0, numbers.bytes_mut())?;
        Ok(numbers)
    }

    /// As [`Self::convert`] from the stored type, on all threads: page faults and conversions both
    /// scale.
    #[inline]
    pub(crate) fn convert_on(self, pool: Pool, target: ElementType) -> Result<Numbers> {
        if self.len() <= SHARE {
            return self.convert(target, Exactness::Stored);
        }
        let shares = self.chunks(SHARE);
        Numbers::from_shares(target, self.len(), shares, pool, |share, first, out| {
            share.convert_into(target, Exactness::Stored, first, out)
        })
    }

    /// A copy of these numbers.
    #[inline]
    pub(crate) fn to_numbers(self) -> Result<Numbers> {
        self.convert(self.element, Exactness::Stored)
    }

    /// A copy of these numbers as `T`, without loss.
    pub(crate) fn to_vec<T: Element>(self) -> Result<Vec<T>> {
        self.convert(T::TYPE, Exactness::Lossless).map(T::unwrap)
    }

    fn to_logical(self, exactness: Exactness) -> Result<Numbers> {
        if exactness == Exactness::Lossless && self.iter().any(|x| x.exactly::<bool>().is_none()) {
            return Err(self.misfit(ElementType::Bool, 0));
        }
        Ok(Numbers::Logical(
            with_element!(self.element, bool as u8, S => {
                let truths = items::<S>(self.bytes).map(|item| item != S::default());
                if self.len() <= SmallVec::<[bool; 16]>::new().inline_size() {
                    truths.collect()
                } else {
                    let mut all = memory::with_capacity(self.len())?;
                    all.extend(truths);
                    all.into()
                }
            }),
        ))
    }

    /// `before` counts the elements of the array that come before these.
    #[cold]
    fn misfit(self, target: ElementType, before: usize) -> Error {
        let fits = |x: super::Number| with_element!(target, T => x.exactly::<T>().is_some());
        let class = target.class();
        Error::mismatch(match self.iter().enumerate().find(|(_, x)| !fits(*x)) {
            Some((_, x)) if self.len() == 1 && before == 0 => {
                format!("{x} does not fit {class} exactly")
            }
            Some((i, x)) => format!(
                "element {}, {x}, does not fit {class} exactly",
                before + i + 1
            ),
            None => format!("the numbers do not fit {class} exactly"),
        })
    }
}

impl Numbers {
    /// These numbers as `target`, copied only if their type differs.
    #[inline]
    pub(crate) fn into_element(self, target: ElementType, exactness: Exactness) -> Result<Self> {
        if self.element() == target {
            return Ok(self);
        }
        self.as_ref().convert(target, exactness)
    }

    /// `count` elements, of which `fill` makes [`SHARE`] from each of `sources`, on all threads. It also
    /// gets the index of the first.
    pub(crate) fn from_shares<S: Send>(
        element: ElementType,
        count: usize,
        sources: impl Iterator<Item = S>,
        pool: Pool,
        fill: impl Fn(S, usize, &mut [u8]) -> Result<()> + Send + Sync,
    ) -> Result<Self> {
        let mut numbers = Self::zeroed(element, count)?;
        let outputs = numbers.bytes_mut().chunks_mut(SHARE * element.width());
        let shares = sources.zip(outputs).enumerate().collect();
        let filled = pool.map(shares, |(index, (source, out))| {
            fill(source, index * SHARE, out)
        });
        filled.into_iter().collect::<Result<()>>()?;
        Ok(match (element, numbers) {
            // Collecting keeps the allocation.
            (ElementType::Bool, Self::Heap1(.., items)) => {
                Vec::from_iter(items.into_iter().map(|byte| byte != 0)).into()
            }
            (_, numbers) => numbers.into_element(element, Exactness::Stored)?,
        })
    }

    /// The bytes in `range`, which are numbers of the type `element`, as `target`. A large buffer's
    /// memory is given back as it is read, so the two are never both whole.
    #[inline]
    pub(crate) fn convert_away(
        mut self,
        range: Range<usize>,
        element: ElementType,
        target: ElementType,
        pool: Pool,
    ) -> Result<Self> {
        let bytes = &mut self.bytes_mut()[range];
        if bytes.len() < LEAST_DISCARDED {
            return NumbersRef { element, bytes }.convert_on(pool, target);
        }
        let count = bytes.len() / element.width();
        let shares = bytes.chunks_mut(SHARE * element.width());
        Self::from_shares(target, count, shares, pool, |bytes, first, out| {
            NumbersRef { element, bytes }.convert_into(target, Exactness::Stored, first, out)?;
            pages::discard(bytes);
            Ok(())
        })
    }
}

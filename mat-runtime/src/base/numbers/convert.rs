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

/// A quicker [`cast`] for the indices of sparse matrices. `widen` gives a number of 2³¹ or more for
/// one that is unusual, and the result is then `false`.
#[inline]
fn cast_indices<S: Pod>(from: &[u8], to: &mut [u8], widen: impl Fn(S) -> u64) -> bool {
    let mut all_bits = 0;
    for (item, slot) in items::<S>(from).zip(to.as_chunks_mut().0) {
        let index = widen(item);
        *slot = index.to_ne_bytes();
        all_bits |= index;
    }
    all_bits >> 31 == 0
}

/// A double that is a small whole number, or else a large number.
#[inline]
fn small_whole(number: f64) -> u64 {
    /// Adding this leaves a whole number in the lowest bits.
    const SHIFT: f64 = (1u64 << 52) as f64;
    let shifted = number + SHIFT;
    (shifted.to_bits() ^ SHIFT.to_bits()) | u64::from(shifted - SHIFT != number) << 63
}

impl NumbersRef<'_> {
    /// Fills `out` with these numbers as `target`. `Bool` gives bytes of 0 and 1, and checks nothing.
    #[inline]
    pub(crate) fn convert_into(
        self,
        target: ElementType,
        exactness: Exactness,
        out: &mut [u8],
    ) -> Result<()> {
        match self.fits_into(target, exactness, out) {
            true => Ok(()),
            false => Err(self.misfit(target, 0)),
        }
    }

    /// As [`Self::convert_into`] from the stored type, for a piece that starts at element `first`.
    pub(crate) fn convert_piece(
        self,
        first: usize,
        target: ElementType,
        out: &mut [u8],
    ) -> Result<()> {
        match self.fits_into(target, Exactness::Stored, out) {
            true => Ok(()),
            false => Err(self.misfit(target, first)),
        }
    }

    #[inline]
    fn fits_into(self, target: ElementType, exactness: Exactness, out: &mut [u8]) -> bool {
        match (exactness, target) {
            _ if self.element == target => {
                out.copy_from_slice(self.bytes);
                true
            }
            (Exactness::Stored, ElementType::F64) => {
                with_element!(self.element, bool as u8, S => cast::<S, f64, false>(self.bytes, out))
            }
            (_, ElementType::U64) if self.are_plain_indices(out) => true,
            _ => self.fits_into_other(target, exactness, out),
        }
    }

    #[inline]
    fn are_plain_indices(self, out: &mut [u8]) -> bool {
        match self.element {
            ElementType::I32 => cast_indices::<u32>(self.bytes, out, u64::from),
            ElementType::F64 => cast_indices(self.bytes, out, small_whole),
            _ => false,
        }
    }

    /// The conversions that files seldom need, which are most of the code.
    #[inline(never)]
    fn fits_into_other(self, target: ElementType, exactness: Exactness, out: &mut [u8]) -> bool {
        with_element!(self.element, bool as u8, S => match (exactness, target) {
            (_, ElementType::Bool) => {
                for (item, slot) in items::<S>(self.bytes).zip(out) {
                    *slot = (item != S::default()).into();
                }
                true
            }
            (Exactness::Stored, ElementType::F32) => cast::<S, f32, false>(self.bytes, out),
            _ => with_element!(target, bool as u8, T => cast::<S, T, true>(self.bytes, out)),
        })
    }

    /// A copy of these numbers as `target`.
    #[inline]
    pub(crate) fn convert(self, target: ElementType, exactness: Exactness) -> Result<Numbers> {
        if target == ElementType::Bool {
            return self.to_logical(exactness);
        }
        let mut numbers = Numbers::zeroed(target, self.len())?;
        self.convert_into(target, exactness, numbers.bytes_mut())?;
        Ok(numbers)
    }

    /// As [`Self::convert`] from the stored type, on all threads: page faults and conversions both
    /// scale.
    #[inline]
    pub(crate) fn convert_on(self, pool: Pool, target: ElementType) -> Result<Numbers> {
        if self.len() <= SHARE {
            return self.convert(target, Exactness::Stored);
        }
        Numbers::from_shares(
            target,
            self.len(),
            self.chunks(SHARE),
            pool,
            |share, first, out| share.convert_piece(first, target, out),
        )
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
            (ElementType::Bool, Self::Heap1 { items, .. }) => {
                Vec::from_iter(items.into_iter().map(|byte| byte != 0)).into()
            }
            (_, numbers) => numbers.into_element(element, Exactness::Stored)?,
        })
    }

    /// The bytes in `range`, which are numbers of the type `stored`, as `target`. A large buffer's
    /// memory is given back as it is read, so the two are never both whole.
    #[inline]
    pub(crate) fn convert_away(
        mut self,
        range: Range<usize>,
        stored: ElementType,
        target: ElementType,
        pool: Pool,
    ) -> Result<Self> {
        fn of_type(element: ElementType, bytes: &[u8]) -> NumbersRef<'_> {
            NumbersRef { element, bytes }
        }
        if range.len() < LEAST_DISCARDED {
            return of_type(stored, &self.bytes()[range]).convert_on(pool, target);
        }
        let count = range.len() / stored.width();
        let shares = self.bytes_mut()[range].chunks_mut(SHARE * stored.width());
        Self::from_shares(target, count, shares, pool, |share, first, out| {
            of_type(stored, share).convert_piece(first, target, out)?;
            pages::discard(share);
            Ok(())
        })
    }

    /// Reverses the bytes of each element.
    #[inline]
    pub(crate) fn swap_bytes(&mut self) {
        let width = self.element().width();
        swap_bytes(self.bytes_mut(), width);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_way_to_indices_is_exact_or_gives_way() {
        let index = |numbers: Numbers| numbers.as_ref().to_vec::<u64>().ok().map(|all| all[0]);
        for whole in [0, 1, (1 << 31) - 1, 1 << 31, 1 << 52, 1 << 63] {
            assert_eq!(index(vec![whole as f64].into()), Some(whole));
        }
        for other in [
            0.5,
            -0.25,
            -1.0,
            7.000001,
            1e-300,
            -9e15,
            f64::NAN,
            f64::INFINITY,
        ] {
            assert_eq!(index(vec![other].into()), None);
        }
        assert_eq!(index(vec![i32::MAX].into()), Some(i32::MAX as u64));
        assert_eq!(index(vec![-1_i32].into()), None);
    }
}

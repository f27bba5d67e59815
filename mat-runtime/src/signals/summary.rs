//! The range and the rough course of some numbers, which need not be held together.

use crate::base::{Number, NumbersRef, Sealed, with_element};

/// Of a signal, whose stretches are equal in x, or of an array, whose stretches are equally long.
#[derive(Clone)]
pub(crate) struct Summary {
    /// The least and the greatest of the finite numbers.
    pub(crate) range: Option<(Number, Number)>,
    pub(crate) nans: usize,
    pub(crate) infinities: usize,
    stretches: Vec<Sum>,
}

/// Of finite numbers.
#[derive(Clone, Copy, Default)]
struct Sum {
    plain: f64,
    /// Of the terms times [`HUGE_SCALE`], for when the largest doubles overflow the plain one.
    scaled: f64,
    count: usize,
}

const HUGE_SCALE: f64 = 1.0 / (1u128 << 64) as f64;

impl Sum {
    #[inline]
    fn plus(self, other: Self) -> Self {
        Self {
            plain: self.plain + other.plain,
            scaled: self.scaled + other.scaled,
            count: self.count + other.count,
        }
    }

    fn mean(self) -> Option<f64> {
        (self.count > 0).then(|| match self.plain.is_finite() {
            true => self.plain / self.count as f64,
            false => self.scaled / self.count as f64 / HUGE_SCALE,
        })
    }
}

impl Summary {
    pub(crate) fn new(stretches: usize) -> Self {
        Self {
            range: None,
            nans: 0,
            infinities: 0,
            stretches: vec![Sum::default(); stretches],
        }
    }

    pub(crate) fn add(&mut self, stretch: usize, numbers: NumbersRef<'_>) {
        with_element!(numbers.element, bool as u8, T => {
            let each = numbers.bytes.chunks_exact(size_of::<T>());
            self.add_each(stretch, each.map(bytemuck::pod_read_unaligned::<T>))
        })
    }

    #[inline]
    pub(super) fn add_each<T: Sealed + Copy + PartialOrd>(
        &mut self,
        stretch: usize,
        numbers: impl Iterator<Item = T>,
    ) {
        let typed = |number: Number| T::from_number(number).0;
        let mut range = self.range.map(|(low, high)| (typed(low), typed(high)));
        let mut sum = Sum::default();
        for number in numbers {
            let x = number.to_number().to_f64();
            if !x.is_finite() {
                self.nans += usize::from(x.is_nan());
                self.infinities += usize::from(!x.is_nan());
                continue;
            }
            let (low, high) = range.get_or_insert((number, number));
            *low = if number < *low { number } else { *low };
            *high = if number > *high { number } else { *high };
            sum = sum.plus(Sum {
                plain: x,
                scaled: x * HUGE_SCALE,
                count: 1,
            });
        }
        self.range = range.map(|(low, high)| (low.to_number(), high.to_number()));
        self.stretches[stretch] = self.stretches[stretch].plus(sum);
    }

    /// The value of every number, if they are all one finite number.
    pub(crate) fn constant(&self) -> Option<Number> {
        let (low, high) = self.range?;
        (low == high && self.nans + self.infinities == 0).then_some(low)
    }

    /// Of the finite numbers.
    pub(crate) fn mean(&self) -> Option<f64> {
        self.stretches.iter().copied().reduce(Sum::plus)?.mean()
    }

    /// The mean of each stretch that has a finite number.
    pub(crate) fn means(&self) -> impl Iterator<Item = Option<f64>> + Clone {
        self.stretches.iter().map(|sum| sum.mean())
    }

    /// That of the same doubles with the other sign.
    pub(super) fn negate(&mut self) {
        // Unlike a minus sign, this does not make 0 into -0.
        let negated = |number: Number| Number::Float(0.0 - number.to_f64());
        self.range = self.range.map(|(low, high)| (negated(high), negated(low)));
        for sum in &mut self.stretches {
            (sum.plain, sum.scaled) = (-sum.plain, -sum.scaled);
        }
    }
}

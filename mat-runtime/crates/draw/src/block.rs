//! One number that stands for many cells of a heat map.

/// What is known of some numbers.
#[derive(Clone, Copy, Debug)]
pub struct Block {
    /// Of the finite numbers, each scaled so that the largest doubles do not overflow it.
    sum: f64,
    count: u64,
    low: f64,
    high: f64,
}

const SCALE: f64 = 1.0 / (1u64 << 40) as f64;

impl Block {
    /// Of no numbers.
    pub const EMPTY: Self = Self {
        sum: 0.0,
        count: 0,
        low: f64::INFINITY,
        high: f64::NEG_INFINITY,
    };

    /// Counts one more.
    #[inline]
    pub fn add(&mut self, number: f64) {
        if number.is_finite() {
            self.sum += number * SCALE;
            self.count += 1;
        }
        self.low = if number < self.low { number } else { self.low };
        self.high = if number > self.high {
            number
        } else {
            self.high
        };
    }

    /// NaN if there is no finite number.
    pub fn mean(&self) -> f64 {
        match self.low == self.high {
            true => self.low,
            false => self.sum / self.count as f64 / SCALE,
        }
    }

    /// The mean, unless that would hide a number that is unusual among `all`.
    pub fn shown(&self, all: &Spread) -> f64 {
        let [low, high] = all.usual();
        if self.low > self.high {
            f64::NAN
        } else if self.high >= high {
            self.high
        } else if self.low <= low {
            self.low
        } else {
            self.mean()
        }
    }
}

/// How the finite numbers of a whole heat map are spread.
#[derive(Debug, Default)]
pub struct Spread {
    /// The sums are of differences from this, which keeps them exact enough.
    first: f64,
    sum: f64,
    squares: f64,
    count: u64,
    /// The lowest and the highest, each with how often it occurs.
    ends: [(f64, u64); 2],
}

impl Spread {
    /// Counts these too.
    pub fn add(&mut self, numbers: &[f64]) {
        for number in numbers.iter().copied().filter(|number| number.is_finite()) {
            if self.count == 0 {
                (self.first, self.ends) = (number, [(number, 0); 2]);
            }
            let difference = number - self.first;
            self.sum += difference;
            self.squares += difference * difference;
            self.count += 1;
            let [low, high] = &mut self.ends;
            if number <= low.0 {
                *low = (number, if number == low.0 { low.1 + 1 } else { 1 });
            }
            if number >= high.0 {
                *high = (number, if number == high.0 { high.1 + 1 } else { 1 });
            }
        }
    }

    /// The lowest and the highest.
    pub fn range(&self) -> Option<[f64; 2]> {
        (self.count > 0).then(|| self.ends.map(|(end, _)| end))
    }

    /// Numbers at or beyond these are far from the mean, or are an extreme that occurs only once.
    fn usual(&self) -> [f64; 2] {
        const DEVIATIONS: f64 = 6.0;
        let count = self.count as f64;
        let offset = self.sum / count;
        let reach = DEVIATIONS * (self.squares / count - offset * offset).max(0.0).sqrt();
        let [low, high] = self
            .ends
            .map(|(end, count)| if count == 1 { end } else { f64::NAN });
        let mean = self.first + offset;
        [
            (mean - reach).max(low).max(f64::NEG_INFINITY),
            (mean + reach).min(high).min(f64::INFINITY),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(block: &[f64], others: &[f64]) -> f64 {
        let (mut all, mut one) = (Spread::default(), Block::EMPTY);
        all.add(others);
        all.add(block);
        block.iter().for_each(|number| one.add(*number));
        one.shown(&all)
    }

    #[test]
    fn a_block_shows_its_mean_unless_it_has_a_spike() {
        let others = [0.0, 1.0].repeat(1000);
        assert_eq!(shown(&[0.0, 1.0, f64::NAN], &others), 0.5);
        assert_eq!(shown(&[0.0, 50.0, 50.0], &others), 50.0);
        assert_eq!(shown(&[1.0, -0.5], &others), -0.5);
        assert!(shown(&[f64::NAN], &others).is_nan());
    }
}

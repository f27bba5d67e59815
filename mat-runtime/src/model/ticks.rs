//! Times as 64-bit counts of a fixed unit, as Arrow and NumPy hold them.

use crate::base::{Error, Result};
use crate::views::duration::nearest_nanos;
use crate::views::{DateTimeArray, DurationArray};

/// The length of one tick.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum TickUnit {
    /// For times that are too far off for the others.
    Millisecond,
    /// The usual one.
    Microsecond,
    /// For times that need it.
    Nanosecond,
}

impl TickUnit {
    /// `ms`, `us` or `ns`, as NumPy writes it.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Millisecond => "ms",
            Self::Microsecond => "us",
            Self::Nanosecond => "ns",
        }
    }

    /// The whole ticks in `nanos`, and whether nothing is left over.
    fn count(self, nanos: i128) -> Option<(i64, bool)> {
        let length = match self {
            Self::Millisecond => 1_000_000,
            Self::Microsecond => 1000,
            Self::Nanosecond => 1,
        };
        // Dividing 128 bits is slow, and most times need only 64.
        let count = match i64::try_from(nanos) {
            Ok(nanos) => nanos / length,
            Err(_) => i64::try_from(nanos / i128::from(length)).ok()?,
        };
        (count != i64::MIN).then_some((count, i128::from(count) * i128::from(length) == nanos))
    }
}

/// Times as 64-bit counts: of microseconds, which every reader takes, unless the times need finer
/// ones or a longer range.
#[derive(Debug, Clone)]
pub struct Ticks {
    pub(crate) unit: TickUnit,
    pub(crate) counts: Vec<Option<i64>>,
    /// Whether a time fell between two nanoseconds.
    pub(crate) rounded: bool,
    is_too_coarse: bool,
    loss: Option<&'static str>,
}

impl Ticks {
    /// Counts from the start of 1970, without leap seconds.
    pub fn of_datetimes(times: &DateTimeArray<'_>) -> Self {
        Self::new(times.millis(), |index| times.unix_nanos(index))
    }

    /// Lengths of time, to the nearest nanosecond.
    pub fn of_durations(durations: &DurationArray<'_>) -> Self {
        let millis = durations.millis();
        let nanos = |index: usize| nearest_nanos(millis[index]);
        let is_rounded = |index: usize| {
            let error = |nanos: i128| (nanos as f64 / 1e6 - millis[index]).abs();
            nanos(index).is_some_and(|nanos| error(nanos) > millis[index].abs() * f64::EPSILON)
        };
        let rounded = (0..millis.len()).any(is_rounded);
        Self {
            rounded,
            is_too_coarse: rounded && mostly_merge(millis),
            ..Self::new(millis, nanos)
        }
    }

    /// The unit of the counts.
    pub fn unit(&self) -> TickUnit {
        self.unit
    }

    /// The counts, with `None` for a missing time. A count is never `i64::MIN`, which is NumPy's NaT.
    pub fn counts(&self) -> &[Option<i64>] {
        &self.counts
    }

    /// Why the counts are not exact, if they are not. They are then whole milliseconds, and a time
    /// that is out of their range is missing.
    pub fn loss(&self) -> Option<&str> {
        self.loss
    }

    /// Whether a duration fell between two nanoseconds, and was taken to the nearer.
    pub fn is_rounded(&self) -> bool {
        self.rounded
    }

    /// Refuses durations whose very steps are below a nanosecond.
    ///
    /// # Errors
    /// [`Unsupported`](crate::ErrorKind::Unsupported) if rounding has made most of them equal to the
    /// one before.
    pub fn require_distinct(self) -> Result<Self> {
        match self.is_too_coarse {
            true => Err(Error::unsupported(
                "the durations differ by less than a nanosecond, and would become equal",
            )),
            false => Ok(self),
        }
    }

    /// Fails if there is a [`Self::loss`], and as [`Self::require_distinct`].
    pub(crate) fn exact(self) -> Result<Self> {
        self.loss.map_or_else(
            || self.require_distinct(),
            |loss| Err(Error::unsupported(loss)),
        )
    }

    fn new(millis: &[f64], nanos: impl Fn(usize) -> Option<i128>) -> Self {
        use TickUnit::{Microsecond, Millisecond, Nanosecond};

        let exactly_in = |unit: TickUnit| {
            let counts = (0..millis.len()).map(|index| match millis[index].is_nan() {
                true => Some(None),
                false => unit
                    .count(nanos(index)?)
                    .and_then(|(count, is_exact)| is_exact.then_some(Some(count))),
            });
            Some((unit, counts.collect::<Option<_>>()?, None))
        };
        let exact = [Microsecond, Nanosecond, Millisecond]
            .into_iter()
            .find_map(exactly_in);
        let (unit, counts, loss) = exact.unwrap_or_else(|| {
            let loss = match millis.iter().any(|millis| millis.is_infinite()) {
                true => "an infinite time has no 64-bit count",
                false => "the times are too fine for their range to have 64-bit counts",
            };
            let counts = (0..millis.len()).map(|index| Some(Millisecond.count(nanos(index)?)?.0));
            (Millisecond, counts.collect(), Some(loss))
        });
        Self {
            unit,
            counts,
            rounded: false,
            is_too_coarse: false,
            loss,
        }
    }
}

/// Whether most steps, from 0 to the first duration and on to each next, vanish in nanoseconds.
fn mostly_merge(millis: &[f64]) -> bool {
    /// Durations that were computed differ by this share from those that were meant to be equal.
    const NOISE: f64 = 1e-6;
    let steps = [0.0].iter().chain(millis).zip(millis);
    let steps = steps.filter(|(before, after)| (*after - *before).abs() > after.abs() * NOISE);
    let merged =
        (steps.clone()).filter(|(before, after)| nearest_nanos(**before) == nearest_nanos(**after));
    2 * merged.count() > steps.count()
}

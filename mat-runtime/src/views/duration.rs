//! `duration`.

use std::borrow::Cow;

use super::properties::{self, PropertyReader};
use super::{Array, BuiltIn, Kind, View};
use crate::base::{Error, Result};
use crate::generated::classes::Duration as Layout;
use crate::value::{DenseArray, Selection, Value};

pub(super) const BUILT_IN: BuiltIn = BuiltIn {
    name: Layout::CLASS,
    kind: Kind::Array,
    read: |value| Ok(View::Array(Array::Durations(value.try_into()?))),
    dims: Some(|stored| stored.dims_of(Layout::MILLIS)),
};

/// A `duration` array: lengths of time in milliseconds, in column-major order. NaN is missing.
///
/// ```
/// use mat_runtime::Value;
/// use mat_runtime::views::DurationArray;
///
/// let value = Value::from(DurationArray::new(&[1, 2], vec![500.0, 90e3])?.with_format("s"));
/// let laps = DurationArray::try_from(&value)?;
/// assert_eq!(laps.millis(), [500.0, 90e3]);
/// assert_eq!(laps.iso8601(0).as_deref(), Some("PT0.5S"));
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct DurationArray<'a> {
    /// Real doubles.
    millis: Cow<'a, DenseArray>,
    format: String,
}

impl DurationArray<'_> {
    /// An array of milliseconds.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if `dims` asks for another number of them.
    pub fn new(dims: &[usize], millis: Vec<f64>) -> Result<Self> {
        Ok(Self {
            millis: Cow::Owned(DenseArray::new(dims, millis)?),
            format: Layout::DEFAULT_FORMAT.to_owned(),
        })
    }

    /// An array of nanoseconds, with `None` for a missing one.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) if one has more digits than a double of milliseconds
    /// holds, and as [`new`](Self::new).
    pub fn from_nanos(
        dims: &[usize],
        nanos: impl IntoIterator<Item = Option<i128>>,
    ) -> Result<Self> {
        let millis = nanos
            .into_iter()
            .map(|nanos| nanos.map_or(Ok(f64::NAN), exact_millis));
        Self::new(dims, millis.collect::<Result<_>>()?)
    }

    /// Sets how MATLAB shows them: `y`, `d`, `h`, `m`, `s`, or a timer such as `mm:ss.SSS`.
    #[must_use]
    pub fn with_format(mut self, format: impl Into<String>) -> Self {
        self.format = format.into();
        self
    }

    /// Rows, columns and any further dimensions.
    pub fn dims(&self) -> &[usize] {
        self.millis.dims()
    }

    /// The number of durations.
    pub fn len(&self) -> usize {
        self.millis.len()
    }

    /// Whether there are no durations.
    pub fn is_empty(&self) -> bool {
        self.millis.is_empty()
    }

    /// Each duration, in milliseconds.
    pub fn millis(&self) -> &[f64] {
        properties::real(&self.millis)
    }

    /// How MATLAB shows them.
    pub fn format(&self) -> &str {
        &self.format
    }

    /// The duration at `index`, from 0, in ISO 8601 and with every digit, or `Inf` or `-Inf`.
    ///
    /// `None` if it is NaN or past the end.
    pub fn iso8601(&self, index: usize) -> Option<String> {
        let millis = *self.millis().get(index)?;
        if !millis.is_finite() {
            return infinity(millis);
        }
        Some(format!("{}PT{}S", sign(millis), seconds_text(millis.abs())))
    }

    /// For people, as MATLAB shows it: `1.5 hr` or `01:30:00`. `None` if it is NaN or past the end.
    pub(crate) fn display(&self, index: usize) -> Option<String> {
        let millis = *self.millis().get(index)?;
        let (length, unit) = match &*self.format {
            _ if !millis.is_finite() => return infinity(millis),
            "y" => (365.2425 * 86.4e6, "yr"),
            "d" => (86.4e6, "day"),
            "h" => (3.6e6, "hr"),
            "m" => (60e3, "min"),
            // A timer ends at nanoseconds.
            _ if self.format == "s"
                || millis.abs() >= 1e18
                || (1e-300..1e-3).contains(&millis.abs()) =>
            {
                (1e3, "sec")
            }
            _ => return Some(timer(millis, &self.format)),
        };
        // Dividing leaves noise in the last digits, which are dropped if they tell nothing.
        let (count, short) = (millis / length, format!("{:.13e}", millis / length));
        let short = short
            .parse()
            .ok()
            .filter(|short: &f64| short * length == millis);
        let count = short.unwrap_or(count);
        let plural = ["yr", "day"].contains(&unit) && count.abs() != 1.0;
        let count = crate::base::Number::Float(count);
        Some(format!("{count} {unit}{}", if plural { "s" } else { "" }))
    }

    pub(super) fn select(&self, selection: &Selection) -> Result<DurationArray<'static>> {
        Ok(DurationArray {
            millis: Cow::Owned(selection.dense(&self.millis)?),
            format: self.format.clone(),
        })
    }
}

/// Milliseconds to the nearest nanosecond, unless they are not finite or far too many.
pub(crate) fn nearest_nanos(millis: f64) -> Option<i128> {
    let (whole, fraction) = (millis.trunc(), millis.fract());
    let micros = (fraction * 1e3).round();
    // In a long duration, digits below a microsecond are only the rounding error of the double.
    let rest = match whole + micros / 1e3 == millis {
        true => micros * 1e3,
        false => (fraction * 1e6).round(),
    };
    (whole.abs() < 1e19).then(|| whole as i128 * 1_000_000 + rest as i128)
}

/// The double from which [`nearest_nanos`] gives `nanos` again.
pub(crate) fn exact_millis(nanos: i128) -> Result<f64> {
    // Dividing a long count would round twice.
    let millis = match nanos.unsigned_abs() >> f64::MANTISSA_DIGITS {
        0 => nanos as f64 / 1e6,
        _ => (nanos / 1_000_000) as f64 + (nanos % 1_000_000) as f64 / 1e6,
    };
    match nearest_nanos(millis) == Some(nanos) {
        true => Ok(millis),
        false => Err(Error::mismatch(format!(
            "a duration is a double of milliseconds, which cannot hold {nanos} ns; round it first"
        ))),
    }
}

/// Hours, minutes and seconds, with days if `format` has them and any fraction down to nanoseconds.
fn timer(millis: f64, format: &str) -> String {
    let nanos = (millis.abs() * 1e6).round() as u128;
    let (seconds, fraction) = (nanos / 1_000_000_000, nanos % 1_000_000_000);
    let (minutes, hours) = (seconds / 60, seconds / 3600);
    let start = match format {
        _ if format.starts_with("dd") && hours >= 24 => {
            format!("{:02}:{:02}:{:02}", hours / 24, hours % 24, minutes % 60)
        }
        _ if format.starts_with("mm") => format!("{minutes:02}"),
        _ => format!("{hours:02}:{:02}", minutes % 60),
    };
    let fraction = format!(".{fraction:09}");
    let fraction = fraction.trim_end_matches('0').trim_end_matches('.');
    format!("{}{start}:{:02}{fraction}", sign(millis), seconds % 60)
}

pub(super) fn sign(number: f64) -> &'static str {
    if number < 0.0 { "-" } else { "" }
}

/// The text of a time that is too far off to count. `None` for NaN.
pub(super) fn infinity(millis: f64) -> Option<String> {
    (!millis.is_nan()).then(|| format!("{}Inf", sign(millis)))
}

/// Finite milliseconds as seconds. The point is moved in the text, since dividing would round.
pub(crate) fn seconds_text(millis: f64) -> String {
    let digits = millis.abs().to_string();
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    let whole = format!("{whole:0>4}");
    let (seconds, thousandths) = whole.split_at(whole.len() - 3);
    let text = format!("{}{seconds}.{thousandths}{fraction}", sign(millis));
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

impl<'a> TryFrom<&'a Value> for DurationArray<'a> {
    type Error = Error;

    fn try_from(value: &'a Value) -> Result<Self> {
        let stored = PropertyReader::of(value, Layout::CLASS)?;
        let format = Some(stored.text(Layout::FORMAT)?).filter(|format| !format.is_empty());
        Ok(Self {
            millis: Cow::Borrowed(stored.read(Layout::MILLIS, properties::doubles)?),
            format: format.unwrap_or_else(|| Layout::DEFAULT_FORMAT.to_owned()),
        })
    }
}

impl From<DurationArray<'_>> for Value {
    fn from(durations: DurationArray<'_>) -> Self {
        properties::object(
            Layout::CLASS,
            [
                (Layout::MILLIS, 0.0.into()),
                (Layout::FORMAT, Layout::DEFAULT_FORMAT.into()),
            ],
            [
                (Layout::MILLIS, durations.millis.into_owned().into()),
                (Layout::FORMAT, durations.format.into()),
            ],
        )
    }
}

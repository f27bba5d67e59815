//! `datetime`.

use std::borrow::Cow;

use super::clock::{MILLISECOND, Zone};
use super::properties::{self, PropertyReader};
use super::{Array, BuiltIn, Kind, View};
use crate::base::{Error, Result};
use crate::generated::classes::DateTime as Layout;
use crate::value::{DenseArray, Selection, Value};

pub(super) const BUILT_IN: BuiltIn = BuiltIn {
    name: Layout::CLASS,
    kind: Kind::Array,
    read: |value| Ok(View::Array(Array::Times(value.try_into()?))),
    dims: Some(|stored| stored.dims_of(Layout::DATA)),
};

/// Beyond this many milliseconds, some 300 million years, a time counts as infinite.
const FARTHEST: f64 = 1e19;

/// A `datetime` array, in column-major order.
///
/// Times count from the start of 1970: in UTC if there is a time zone, and otherwise on a wall
/// clock in no particular place.
///
/// ```
/// use mat_runtime::Value;
/// use mat_runtime::views::DateTimeArray;
///
/// let times = DateTimeArray::new(&[2, 1], vec![1.5e12, f64::NAN])?.with_time_zone("+02:00");
/// let value = Value::from(times);
/// let times = DateTimeArray::try_from(&value)?;
/// assert_eq!(times.iso8601(0).as_deref(), Some("2017-07-14T04:40:00+02:00"));
/// assert_eq!(times.unix_nanos(1), None); // NaT
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct DateTimeArray<'a> {
    /// Doubles. An imaginary part is what the real one is too coarse to hold.
    data: Cow<'a, DenseArray>,
    time_zone: String,
    format: String,
}

impl DateTimeArray<'_> {
    /// Times in milliseconds, with NaN for NaT.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if `dims` asks for another number of times.
    pub fn new(dims: &[usize], millis: Vec<f64>) -> Result<Self> {
        DenseArray::new(dims, millis).map(Self::from_data)
    }

    /// Times in nanoseconds, all of which are kept, with `None` for NaT.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if `dims` asks for another number of times.
    pub fn from_unix_nanos(
        dims: &[usize],
        nanos: impl IntoIterator<Item = Option<i128>>,
    ) -> Result<Self> {
        let (real, imag): (Vec<f64>, Vec<f64>) = (nanos.into_iter())
            .map(|nanos| nanos.map_or((f64::NAN, 0.0), split))
            .unzip();
        if imag.iter().all(|part| *part == 0.0) {
            return Self::new(dims, real);
        }
        DenseArray::complex(dims, real, imag).map(Self::from_data)
    }

    /// Sets what [`sub_millis`](Self::sub_millis) gives.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) unless there is one number for each time.
    pub fn with_sub_millis(mut self, sub_millis: Vec<f64>) -> Result<Self> {
        let data = DenseArray::complex(self.dims(), self.millis().to_vec(), sub_millis)?;
        self.data = Cow::Owned(data);
        Ok(self)
    }

    pub(crate) fn from_data(data: DenseArray) -> Self {
        Self {
            data: Cow::Owned(data),
            time_zone: String::new(),
            format: String::new(),
        }
    }

    /// Takes the times as UTC, to be shown in a zone such as `UTC`, `+05:30` or `Europe/Oslo`.
    ///
    /// The numbers stay as they are. In `UTCLeapSeconds`, they are taken to count leap seconds too.
    #[must_use]
    pub fn with_time_zone(mut self, name: impl Into<String>) -> Self {
        self.time_zone = name.into();
        self
    }

    /// Sets how MATLAB shows the times, such as `yyyy-MM-dd`.
    #[must_use]
    pub fn with_format(mut self, format: impl Into<String>) -> Self {
        self.format = format.into();
        self
    }

    /// Rows, columns and any further dimensions.
    pub fn dims(&self) -> &[usize] {
        self.data.dims()
    }

    /// The number of times.
    pub fn len(&self) -> usize {
        self.data.len()
    }

    /// Whether there are no times.
    pub fn is_empty(&self) -> bool {
        self.data.is_empty()
    }

    /// The times in milliseconds, as stored. NaN is NaT.
    pub fn millis(&self) -> &[f64] {
        properties::real(&self.data)
    }

    /// What to add to each of [`millis`](Self::millis) where a double is too coarse, if anywhere.
    pub fn sub_millis(&self) -> Option<&[f64]> {
        self.data.imag().ok()?
    }

    /// The time zone, if there is one.
    pub fn time_zone(&self) -> Option<&str> {
        Some(&*self.time_zone).filter(|name| !name.is_empty())
    }

    /// How MATLAB shows the times, unless it is the default.
    pub fn format(&self) -> Option<&str> {
        Some(&*self.format).filter(|format| !format.is_empty())
    }

    /// The time at `index`, from 0, to the nearest nanosecond and without leap seconds.
    ///
    /// `None` if it is NaT, infinite or past the end.
    pub fn unix_nanos(&self, index: usize) -> Option<i128> {
        let stored = self.stored_nanos(index)?;
        Some(match &*self.time_zone {
            Layout::LEAP_SECONDS_ZONE => Zone::UtcLeapSeconds.to_unix(stored).0,
            _ => stored,
        })
    }

    /// The time at `index`, from 0, in ISO 8601, or `Inf` or `-Inf`. `None` if NaT or past the end.
    ///
    /// A zoned time has its offset. That of a named zone needs the `jiff` feature; without it, the
    /// same instant is given in UTC.
    pub fn iso8601(&self, index: usize) -> Option<String> {
        match self.stored_nanos(index) {
            Some(stored) => Some(self.zone().iso8601(stored)),
            None => super::duration::infinity(*self.millis().get(index)?),
        }
    }

    pub(crate) fn zone(&self) -> Zone {
        Zone::new(self.time_zone())
    }

    pub(super) fn stored_nanos(&self, index: usize) -> Option<i128> {
        let millis = *self.millis().get(index)?;
        let correction = self.sub_millis().map_or(0.0, |parts| parts[index]);
        let fraction = (millis.fract() + correction) * MILLISECOND as f64;
        (millis.abs() < FARTHEST && correction.abs() < FARTHEST)
            .then(|| millis.trunc() as i128 * MILLISECOND + fraction.round() as i128)
    }

    /// The zone and format of these times, on `others`.
    pub(crate) fn label<'b>(&self, others: DateTimeArray<'b>) -> DateTimeArray<'b> {
        others
            .with_time_zone(&*self.time_zone)
            .with_format(&*self.format)
    }

    /// A column of other instants, as [`Self::unix_nanos`] gives them, in the zone and format of these.
    #[cfg(feature = "jiff")]
    pub(crate) fn column_at(&self, unix_nanos: &[i128]) -> Result<DateTimeArray<'static>> {
        let zone = self.zone();
        let stored = unix_nanos.iter().map(|nanos| Some(zone.to_stored(*nanos)));
        Ok(self.label(DateTimeArray::from_unix_nanos(
            &[unix_nanos.len(), 1],
            stored,
        )?))
    }

    pub(super) fn select(&self, selection: &Selection) -> Result<DateTimeArray<'static>> {
        Ok(self.label(DateTimeArray::from_data(selection.dense(&self.data)?)))
    }
}

/// Nanoseconds as the nearest double in milliseconds, and what that is off by.
fn split(nanos: i128) -> (f64, f64) {
    let (whole, rest) = (nanos / MILLISECOND, nanos % MILLISECOND);
    let fraction = rest as f64 / MILLISECOND as f64;
    let nearest = whole as f64 + fraction;
    let lost = (whole - nearest.trunc() as i128) as f64;
    (nearest, lost + (fraction - nearest.fract()))
}

impl<'a> TryFrom<&'a Value> for DateTimeArray<'a> {
    type Error = Error;

    fn try_from(value: &'a Value) -> Result<Self> {
        let stored = PropertyReader::of(value, Layout::CLASS)?;
        let data = stored.read(Layout::DATA, |data| {
            let data = data.as_dense()?;
            data.real::<f64>().map(|_| data)
        })?;
        Ok(Self {
            data: Cow::Borrowed(data),
            time_zone: stored.text(Layout::TIME_ZONE)?,
            format: stored.text(Layout::FORMAT)?,
        })
    }
}

impl From<DateTimeArray<'_>> for Value {
    fn from(times: DateTimeArray<'_>) -> Self {
        properties::object(
            Layout::CLASS,
            [(Layout::FORMAT, "".into()), (Layout::TIME_ZONE, "".into())],
            [
                (Layout::DATA, times.data.into_owned().into()),
                (Layout::FORMAT, times.format.into()),
                (Layout::TIME_ZONE, times.time_zone.into()),
            ],
        )
    }
}

//! `timeseries`.

use std::borrow::Cow;

use super::fixed_point::as_real;
use super::properties::PropertyReader;
use super::timeseries_storage::streamed_samples;
use super::{BuiltIn, Kind, View};
use crate::base::{Error, ErrorKind, Result, memory};
use crate::generated::classes_timeseries::{
    DataMetadata, Interpolation, QualityMetadata, TimeMetadata, TimeSeries as Layout,
};
use crate::value::{Size, Value};

pub(super) const BUILT_IN: BuiltIn = BuiltIn {
    name: Layout::CLASS,
    kind: Kind::Signal,
    read: |value| Ok(View::TimeSeries(Box::new(value.try_into()?))),
    dims: None,
};

/// A `timeseries`, as Simulink logs signals: samples, each at a time.
///
/// ```
/// use mat_runtime::Value;
/// use mat_runtime::views::TimeSeries;
///
/// let samples = Value::from(vec![7.0, 8.0, 9.0]);
/// let value = Value::from(TimeSeries::new(vec![0.0, 0.5, 2.0], &samples)?.with_unit("V"));
///
/// let volts = TimeSeries::try_from(&value)?;
/// assert_eq!((volts.times()[1], volts.data().as_slice::<f64>()?[1]), (0.5, 8.0));
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct TimeSeries<'a> {
    /// The object that it was read from.
    pub(super) source: Option<&'a Value>,
    pub(super) name: String,
    pub(crate) times: Cow<'a, [f64]>,
    pub(super) time_unit: String,
    pub(super) start_date: String,
    pub(super) data: &'a Value,
    /// As `data`, unless that was worked out from fixed-point numbers.
    pub(super) stored_data: &'a Value,
    pub(super) unit: String,
    pub(super) time_dimension: usize,
    pub(super) quality: Option<&'a Value>,
    pub(super) is_held: bool,
    pub(super) user_data: Option<Value>,
}

impl<'a> TimeSeries<'a> {
    /// A time series in seconds. As in MATLAB, `data` is a matrix with a row for each time, or has
    /// the samples along its last dimension.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) unless `data` is a full numeric or logical
    /// array with a sample for each time, and the times are finite and never fall.
    pub fn new(times: impl Into<Cow<'a, [f64]>>, data: &'a Value) -> Result<Self> {
        let times = times.into();
        if !times.is_sorted() || !times.iter().all(|time| time.is_finite()) {
            return Err(Error::invalid("the times must be finite, and never fall"));
        }
        let invalid = |error: Error| error.with_kind(ErrorKind::InvalidInput);
        let dims = data.as_dense().map_err(invalid)?.dims();
        let time_dimension = match time_dimension(dims, times.len()).map_err(invalid)? {
            1 if times.len() == 1 => 2,
            dimension => dimension,
        };
        // MATLAB looks for time in the last of three or more dimensions.
        if time_dimension == 0 && dims.len() > 2 || time_dimension == 1 && dims[0] != 1 {
            let message =
                "give a row for each time, or the samples along a third or later dimension";
            return Err(Error::invalid(format!(
                "{} samples are ambiguous; {message}",
                Size(dims)
            )));
        }
        Ok(Self {
            source: None,
            name: Layout::DEFAULT_NAME.to_owned(),
            times,
            time_unit: TimeMetadata::DEFAULT_UNITS.to_owned(),
            start_date: String::new(),
            data,
            stored_data: data,
            unit: String::new(),
            time_dimension,
            quality: None,
            is_held: false,
            user_data: None,
        })
    }

    /// Sets the name.
    #[must_use]
    pub fn with_name(mut self, name: impl Into<String>) -> Self {
        self.name = name.into();
        self
    }

    /// Sets the unit of the samples.
    #[must_use]
    pub fn with_unit(mut self, unit: impl Into<String>) -> Self {
        self.unit = unit.into();
        self
    }

    /// Sets the unit of the times, such as `seconds` or `days`.
    #[must_use]
    pub fn with_time_unit(mut self, unit: impl Into<String>) -> Self {
        self.time_unit = unit.into();
        self
    }

    /// Sets the date that the times count from, such as `01-Mar-2024 09:00:00`.
    #[must_use]
    pub fn with_start_date(mut self, date: impl Into<String>) -> Self {
        self.start_date = date.into();
        self
    }

    /// Sets whether each sample holds until the next, which MATLAB calls `zoh`. By default it fills in
    /// with straight lines.
    #[must_use]
    pub fn with_hold(self, is_held: bool) -> Self {
        Self { is_held, ..self }
    }

    /// Sets `UserData`, which may be any value.
    #[must_use]
    pub fn with_user_data(mut self, value: impl Into<Value>) -> Self {
        self.user_data = Some(value.into());
        self
    }

    /// Whether each sample holds until the next.
    pub fn is_held(&self) -> bool {
        self.is_held
    }

    /// Whether the samples were worked out from fixed-point numbers.
    pub(crate) fn is_fixed_point(&self) -> bool {
        !std::ptr::eq(self.data, self.stored_data)
    }

    /// What else its author may have filled in, each by its path. Those that are empty are left out.
    pub(crate) fn annotations(&self) -> impl Iterator<Item = (String, &'a Value)> + use<'a> {
        const PATHS: [&[&str]; 8] = [
            &[Layout::EVENTS],
            &[Layout::USER_DATA],
            &[Layout::DATA_INFO, DataMetadata::USER_DATA],
            &[Layout::TIME_INFO, TimeMetadata::FORMAT],
            &[Layout::TIME_INFO, TimeMetadata::USER_DATA],
            &[Layout::QUALITY_INFO, QualityMetadata::CODE],
            &[Layout::QUALITY_INFO, QualityMetadata::DESCRIPTION],
            &[Layout::QUALITY_INFO, QualityMetadata::USER_DATA],
        ];
        let source = self.source;
        PATHS.into_iter().filter_map(move |names| {
            let value = nested_field(source?, names)?;
            (!value.is_empty()).then(|| (names.join("."), value))
        })
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The time of each sample, worked out if they are regular.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The unit of the times, such as `seconds`.
    pub fn time_unit(&self) -> &str {
        &self.time_unit
    }

    /// The date that the times count from, as MATLAB wrote it, if there is one.
    pub fn start_date(&self) -> Option<&str> {
        Some(&*self.start_date).filter(|date| !date.is_empty())
    }

    /// The samples. Fixed-point numbers are given as doubles.
    pub fn data(&self) -> &'a Value {
        self.data
    }

    /// The unit of the samples, if they have one.
    pub fn unit(&self) -> Option<&str> {
        Some(&*self.unit).filter(|unit| !unit.is_empty())
    }

    /// The dimension of [`data`](Self::data), from 0, along which time passes: the first or the last.
    pub fn time_dimension(&self) -> usize {
        self.time_dimension
    }

    /// The quality codes of the samples, if they have any.
    pub fn quality(&self) -> Option<&'a Value> {
        self.quality
    }
}

impl<'a> TryFrom<&'a Value> for TimeSeries<'a> {
    type Error = Error;

    fn try_from(value: &'a Value) -> Result<Self> {
        let stored = PropertyReader::of(value, Layout::CLASS)?;
        let info = stored.nested(Layout::TIME_INFO)?;
        let data = stored.read(Layout::DATA, Ok)?;
        let streamed = streamed_samples(value.as_object()?, stored, data)?;
        let stored_data = streamed.map_or(data, |samples| samples.data);
        let data = as_real(stored_data)
            .map_err(|error| error.within(format_args!(".{}", Layout::DATA)))?;
        let holder = [(info, TimeMetadata::TIMES), (stored, Layout::TIMES)]
            .into_iter()
            .find(|(holder, name)| (holder.get(name)).is_some_and(|times| !times.is_empty()));
        let listed = holder
            .map(|(holder, name)| holder.read(name, Value::as_slice::<f64>))
            .transpose()?;
        let count = match (listed, streamed) {
            (Some(times), _) => times.len(),
            (None, Some(samples)) => samples.count,
            (None, None) => info.count(TimeMetadata::LENGTH)?,
        };
        let time_dimension = match streamed {
            Some(samples) if samples.count == count => samples.time_dimension,
            Some(_) => return Err(misfit(data.dims(), count)),
            None => time_dimension(data.dims(), count)?,
        };
        let times = match listed {
            Some(times) => Cow::Borrowed(times),
            None if count == 0 => Cow::default(),
            None if data.is_empty() || matches!(data, Value::Sparse(_) | Value::Struct(_)) => {
                return Err(data.unexpected(&format!("samples for {count} times")));
            }
            None => {
                let start = info.read(TimeMetadata::START, Value::to_f64)?;
                let step = match count {
                    1 => 0.0,
                    _ => info.read(TimeMetadata::INCREMENT, Value::to_f64)?,
                };
                let mut times = memory::with_capacity(count)?;
                times.extend((0..count).map(|index| start + index as f64 * step));
                Cow::Owned(times)
            }
        };
        // Simulink's units are objects with a name.
        let about_data = stored.nested(Layout::DATA_INFO)?;
        let unit = (about_data.text(DataMetadata::UNITS)).or_else(|_| {
            about_data
                .nested(DataMetadata::UNITS)?
                .text(DataMetadata::UNITS_NAME)
        });
        Ok(Self {
            source: Some(value),
            stored_data,
            is_held: holds_samples(value),
            user_data: None,
            name: stored.text(Layout::NAME)?,
            times,
            time_unit: info.text(TimeMetadata::UNITS)?,
            start_date: info.text(TimeMetadata::START_DATE)?,
            data,
            unit: unit?,
            time_dimension,
            quality: stored
                .get(Layout::QUALITY)
                .filter(|codes| !codes.is_empty()),
        })
    }
}

/// Whether a stored time series names `zoh` as its interpolation.
pub(super) fn holds_samples(series: &Value) -> bool {
    let fields = [
        Layout::DATA_INFO,
        DataMetadata::INTERPOLATION,
        Interpolation::NAME,
    ];
    nested_field(series, &fields)
        .is_some_and(|name| name.to_text().is_ok_and(|name| name == Interpolation::HOLD))
}

/// What some fields, one inside the other, lead to.
pub(super) fn nested_field<'a>(value: &'a Value, names: &[&str]) -> Option<&'a Value> {
    (names.iter()).try_fold(value, |value, name| value.field(name).ok())
}

/// The dimension along which an array of size `dims` has `count` samples.
pub(crate) fn time_dimension(dims: &[usize], count: usize) -> Result<usize> {
    Ok(match *dims {
        [rows, _] if rows == count => 0,
        [.., last] if last == count => dims.len() - 1,
        [rows, ..] if rows == count => 0,
        // The last dimension of a single sample is 1, and so is not stored.
        _ if count == 1 => dims.len(),
        _ => return Err(misfit(dims, count)),
    })
}

fn misfit(dims: &[usize], count: usize) -> Error {
    Error::mismatch(format!("{} samples do not fit {count} times", Size(dims)))
}

//! `jiff`, for `datetime` and `duration`.

use jiff::civil::DateTime;
use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Timestamp, ZonedDateTime};

use crate::base::{Error, Result};
use crate::value::Value;
use crate::views::{DateTimeArray, DurationArray, Zone};

const FITS: &str = "a column has as many rows as elements";

/// One of jiff's types as an element of a MATLAB array.
trait Time: Sized {
    /// Every element, with `None` where it is missing.
    fn read(value: &Value) -> Result<Vec<Option<Self>>>;
}

impl Time for Timestamp {
    fn read(value: &Value) -> Result<Vec<Option<Self>>> {
        instants(&zoned_array(value)?, |instant| instant)
    }
}

impl Time for ZonedDateTime {
    fn read(value: &Value) -> Result<Vec<Option<Self>>> {
        let times = zoned_array(value)?;
        let zone = time_zone(&times)?;
        instants(&times, |instant| instant.to_zoned_datetime(zone.clone()))
    }
}

impl Time for DateTime {
    fn read(value: &Value) -> Result<Vec<Option<Self>>> {
        let times = DateTimeArray::try_from(value)?;
        let zone = time_zone(&times)?;
        instants(&times, |instant| zone.to_datetime(instant))
    }
}

impl Time for SignedDuration {
    fn read(value: &Value) -> Result<Vec<Option<Self>>> {
        let durations = DurationArray::try_from(value)?;
        each(durations.millis(), |_, millis| {
            let whole = (millis.abs() < i64::MAX as f64).then_some(millis as i64)?;
            let rest = Self::from_nanos((millis.fract() * 1e6).round() as i64);
            Self::from_millis(whole).checked_add(rest)
        })
    }
}

fn zoned_array(value: &Value) -> Result<DateTimeArray<'_>> {
    let times = DateTimeArray::try_from(value)?;
    if times.time_zone().is_none() {
        return Err(Error::mismatch(
            "the datetime has no time zone, so it names no instant; read it as a civil::DateTime",
        ));
    }
    Ok(times)
}

pub(crate) fn time_zone(times: &DateTimeArray<'_>) -> Result<TimeZone> {
    match times.zone() {
        Zone::Unzoned | Zone::Utc | Zone::UtcLeapSeconds => Ok(TimeZone::UTC),
        Zone::Fixed(seconds) => Offset::from_seconds(seconds)
            .map(TimeZone::fixed)
            .map_err(Error::mismatch),
        Zone::Named(zone) => Ok(zone),
        Zone::Unknown(name) => Err(Error::unsupported(format!(
            "the time zone \"{name}\" is not known on this system; read it as a Timestamp"
        ))),
    }
}

fn instants<T>(
    times: &DateTimeArray<'_>,
    place: impl Fn(Timestamp) -> T,
) -> Result<Vec<Option<T>>> {
    each(times.millis(), |index, _| {
        Timestamp::from_nanosecond(times.unix_nanos(index)?)
            .ok()
            .map(&place)
    })
}

/// NaN is missing. `convert` gives `None` for what is out of range.
fn each<T>(all: &[f64], convert: impl Fn(usize, f64) -> Option<T>) -> Result<Vec<Option<T>>> {
    let one = |(index, millis): (usize, &f64)| {
        let too_far = || {
            Error::mismatch(format!("{millis:e} milliseconds is outside jiff's range"))
                .within(format_args!("({})", index + 1))
        };
        let present = (!millis.is_nan()).then(|| convert(index, *millis).ok_or_else(too_far));
        present.transpose()
    };
    all.iter().enumerate().map(one).collect()
}

fn column(nanos: impl Iterator<Item = Option<i128>>) -> DateTimeArray<'static> {
    let nanos: Vec<_> = nanos.collect();
    DateTimeArray::from_unix_nanos(&[nanos.len(), 1], nanos).expect(FITS)
}

/// A column with no time zone. `None` is NaT.
///
/// ```
/// use jiff::civil::{DateTime, date};
/// use mat_runtime::{Value, views::DateTimeArray};
///
/// let times = vec![Some(date(2024, 2, 29).at(9, 30, 0, 0)), None];
/// let value = Value::from(DateTimeArray::from_iter(times.clone()));
/// assert_eq!(Vec::<Option<DateTime>>::try_from(&value)?, times);
/// # Ok::<(), mat_runtime::Error>(())
/// ```
impl FromIterator<Option<DateTime>> for DateTimeArray<'_> {
    fn from_iter<I: IntoIterator<Item = Option<DateTime>>>(times: I) -> Self {
        let epoch = TimeZone::UTC.to_datetime(Timestamp::UNIX_EPOCH);
        column(
            times
                .into_iter()
                .map(|time| Some(time?.duration_since(epoch).as_nanos())),
        )
    }
}

/// A column in UTC. `None` is NaT.
impl FromIterator<Option<Timestamp>> for DateTimeArray<'_> {
    fn from_iter<I: IntoIterator<Item = Option<Timestamp>>>(times: I) -> Self {
        column(times.into_iter().map(|time| Some(time?.as_nanosecond()))).with_time_zone("UTC")
    }
}

/// A column of the same instants, all in the zone of the first. `None` is NaT.
impl FromIterator<Option<ZonedDateTime>> for DateTimeArray<'_> {
    fn from_iter<I: IntoIterator<Item = Option<ZonedDateTime>>>(times: I) -> Self {
        let mut zone = None;
        let instants = times.into_iter().map(|time| {
            let time = time?;
            zone.get_or_insert_with(|| match time.time_zone().iana_name() {
                Some(name) => name.to_owned(),
                None => Zone::offset_text(time.offset().seconds()),
            });
            Some(time.timestamp())
        });
        Self::from_iter(instants).with_time_zone(zone.as_deref().unwrap_or("UTC"))
    }
}

/// A column, to the nearest double of milliseconds. `None` is NaN.
impl FromIterator<Option<SignedDuration>> for DurationArray<'_> {
    fn from_iter<I: IntoIterator<Item = Option<SignedDuration>>>(durations: I) -> Self {
        let millis = |duration: Option<_>| {
            duration
                .as_ref()
                .map_or(f64::NAN, SignedDuration::as_millis_f64)
        };
        let millis: Vec<f64> = durations.into_iter().map(millis).collect();
        Self::new(&[millis.len(), 1], millis).expect(FITS)
    }
}

macro_rules! conversions {
    ($($time:ty => $view:ident, $source:literal;)*) => {$(
        /// A column.
        impl FromIterator<$time> for $view<'_> {
            fn from_iter<I: IntoIterator<Item = $time>>(times: I) -> Self {
                times.into_iter().map(Some).collect()
            }
        }

        impl From<$time> for Value {
            fn from(time: $time) -> Self {
                $view::from_iter([time]).into()
            }
        }

        #[doc = concat!("Each element of ", $source, ", in column-major order. `None` is missing.")]
        impl TryFrom<&Value> for Vec<Option<$time>> {
            type Error = Error;

            fn try_from(value: &Value) -> Result<Self> {
                Time::read(value)
            }
        }

        #[doc = concat!("The one element of ", $source, ". Fails if it is missing.")]
        impl TryFrom<&Value> for $time {
            type Error = Error;

            fn try_from(value: &Value) -> Result<Self> {
                only(Time::read(value)?)
            }
        }
    )*};
}

conversions! {
    DateTime => DateTimeArray, "a `datetime`, as a clock in its zone shows it";
    Timestamp => DateTimeArray, "a `datetime` with a time zone";
    ZonedDateTime => DateTimeArray, "a `datetime` with a time zone";
    SignedDuration => DurationArray, "a `duration`";
}

fn only<T>(mut times: Vec<Option<T>>) -> Result<T> {
    match times.len() {
        1 => times
            .pop()
            .flatten()
            .ok_or_else(|| Error::mismatch("expected a time, found a missing one")),
        count => Err(Error::mismatch(format!("expected one time, found {count}"))),
    }
}

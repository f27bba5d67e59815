//! The stored numbers of times and durations that are assigned, also as text.

use super::fitting::texts;
use crate::base::{Error, Result};
use crate::generated::classes::{DateTime, Duration};
use crate::value::Value;
use crate::views::{DateTimeArray, DurationArray};

/// What the array `like` would store for `value`.
pub(super) fn instants(like: &DateTimeArray<'_>, value: Value) -> Result<Value> {
    let value = match texts(&value) {
        Ok(texts) => spelling::instants(like, &texts)?,
        Err(_) => value,
    };
    // Each of these counts time in its own way.
    let clock = |times: &DateTimeArray<'_>| {
        (times.time_zone()).map(|name| name == DateTime::LEAP_SECONDS_ZONE)
    };
    if clock(like) != clock(&DateTimeArray::try_from(&value)?) {
        return Err(zone_misfit(like));
    }
    value.field(DateTime::DATA).cloned()
}

fn zone_misfit(like: &DateTimeArray<'_>) -> Error {
    Error::mismatch(match like.time_zone() {
        Some(zone) => format!("these times are in the zone {zone}; give the value that zone too"),
        None => "these times have no time zone, and the value has one".to_owned(),
    })
}

pub(super) fn millis(value: Value) -> Result<Value> {
    let value = match texts(&value) {
        Ok(texts) => spelling::durations(&texts)?,
        Err(_) => value,
    };
    DurationArray::try_from(&value)?;
    value.field(Duration::MILLIS).cloned()
}

#[cfg(feature = "jiff")]
mod spelling {
    use jiff::tz::{Offset, TimeZone};
    use jiff::{SignedDuration, Timestamp, civil};

    use super::{DateTimeArray, DurationArray, Error, Result, Value, zone_misfit};
    use crate::views::{StringArray, Zone};

    /// Times in ISO 8601. One with no offset is on the wall clock of the array.
    pub(super) fn instants(like: &DateTimeArray<'_>, texts: &StringArray) -> Result<Value> {
        let zone = match like.zone() {
            Zone::Unzoned | Zone::Utc => Some(TimeZone::UTC),
            Zone::Fixed(offset) => Offset::from_seconds(offset).ok().map(TimeZone::fixed),
            Zone::Named(zone) => Some(zone),
            Zone::UtcLeapSeconds | Zone::Unknown(_) => None,
        };
        let zone = zone.ok_or_else(|| zone_misfit(like))?;
        let instant =
            |text: &str| match (text.parse::<Timestamp>(), text.parse::<civil::DateTime>()) {
                (Ok(_), _) if like.time_zone().is_none() => Err(zone_misfit(like)),
                (Ok(instant), _) => Ok(instant),
                (_, Ok(local)) => zone
                    .to_ambiguous_timestamp(local)
                    .unambiguous()
                    .map_err(Error::mismatch),
                _ => Err(misspelled(text, "time such as \"2024-03-01 14:30:00\"")),
            };
        let nanos = |text: &str| instant(text).map(Timestamp::as_nanosecond);
        let all = texts
            .iter()
            .map(|text| text.filter(|text| *text != "NaT").map(nanos).transpose());
        let times = DateTimeArray::from_unix_nanos(texts.dims(), all.collect::<Result<Vec<_>>>()?)?;
        Ok(like.label(times).into())
    }

    pub(super) fn durations(texts: &StringArray) -> Result<Value> {
        let nanos = |text: &str| match text.parse::<SignedDuration>() {
            Ok(duration) => Ok(duration.as_nanos()),
            Err(_) => Err(misspelled(text, "duration such as \"01:30:00\" or \"90s\"")),
        };
        let all = texts.iter().map(|text| text.map(nanos).transpose());
        DurationArray::from_nanos(texts.dims(), all.collect::<Result<Vec<_>>>()?).map(Into::into)
    }

    fn misspelled(text: &str, wanted: &str) -> Error {
        Error::mismatch(format!("{text:?} is not a {wanted}"))
    }
}

#[cfg(not(feature = "jiff"))]
mod spelling {
    use super::{DateTimeArray, Error, Result, Value};
    use crate::views::StringArray;

    pub(super) fn instants(_: &DateTimeArray<'_>, texts: &StringArray) -> Result<Value> {
        durations(texts)
    }

    pub(super) fn durations(_: &StringArray) -> Result<Value> {
        Err(Error::unsupported(
            "reading a time from text needs the feature `jiff`",
        ))
    }
}

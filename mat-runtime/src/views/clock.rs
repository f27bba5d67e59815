//! The Gregorian calendar, time zones and leap seconds, over MATLAB's whole range of years.

use std::fmt::Write;

use crate::base::{Error, Result};
use crate::generated::classes::DateTime;

pub(super) const MILLISECOND: i128 = 1_000_000;
pub(super) const SECOND: i128 = 1000 * MILLISECOND;
pub(super) const DAY: i128 = 86_400 * SECOND;

/// The calendar repeats after 400 years.
const DAYS_IN_400_YEARS: i64 = 146_097;

/// The years and months whose first day came right after a leap second.
#[rustfmt::skip]
const AFTER_LEAP_SECOND: [(i64, i64); 27] = [
    (1972, 7), (1973, 1), (1974, 1), (1975, 1), (1976, 1), (1977, 1), (1978, 1), (1979, 1),
    (1980, 1), (1981, 7), (1982, 7), (1983, 7), (1985, 7), (1988, 1), (1990, 1), (1991, 1),
    (1992, 7), (1993, 7), (1994, 7), (1996, 1), (1997, 7), (1999, 1), (2006, 1), (2009, 1),
    (2012, 7), (2015, 7), (2017, 1),
];

/// Days from 1970 to the start of a month, which is counted from January 1970.
fn month_start(month: i64) -> i64 {
    // Years start in March here, which puts the leap day last.
    const MARCH_OF_YEAR_0: (i64, i64) = (-1970 * 12 + 2, -719_468);
    let month = month - MARCH_OF_YEAR_0.0;
    let (year, month) = (month.div_euclid(12), month.rem_euclid(12));
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    MARCH_OF_YEAR_0.1 + year * 365 + leap_days + (month * 153 + 2) / 5
}

/// The month that a day is in, counted from January 1970, and the day in it, from 0.
fn month_of(day: i64) -> (i64, i64) {
    let mut month = (day * 400 * 12).div_euclid(DAYS_IN_400_YEARS) + 1;
    while month_start(month) > day {
        month -= 1;
    }
    (month, day - month_start(month))
}

fn leap_second_ends() -> impl Iterator<Item = i128> {
    let day = |(year, month): (i64, i64)| month_start((year - 1970) * 12 + month - 1);
    (AFTER_LEAP_SECOND.into_iter()).map(move |month| i128::from(day(month)) * DAY)
}

/// A `TimeZone`. Times are nanoseconds from 1970, in a range that [`month_of`] can take.
pub(crate) enum Zone {
    /// A wall clock in no particular place.
    Unzoned,
    Utc,
    /// UTC, in a count that includes the leap seconds.
    UtcLeapSeconds,
    /// Seconds ahead of UTC.
    Fixed(i32),
    #[cfg(feature = "jiff")]
    Named(jiff::tz::TimeZone),
    /// A place whose rules are not at hand.
    Unknown(String),
}

impl Zone {
    pub(crate) fn new(name: Option<&str>) -> Self {
        let name = match name {
            None => return Self::Unzoned,
            Some("UTC" | "Z") => return Self::Utc,
            Some(DateTime::LEAP_SECONDS_ZONE) => return Self::UtcLeapSeconds,
            Some(name) => name,
        };
        if let Some(offset) = parse_offset(name) {
            return Self::Fixed(offset);
        }
        #[cfg(feature = "jiff")]
        if let Ok(zone) = jiff::tz::TimeZone::get(name) {
            return Self::Named(zone);
        }
        Self::Unknown(name.to_owned())
    }

    /// A stored count as Unix time, and whether it is in a leap second. That repeats the one before.
    pub(super) fn to_unix(&self, stored: i128) -> (i128, bool) {
        let mut unix = stored;
        if matches!(self, Self::UtcLeapSeconds) {
            for end in leap_second_ends() {
                if unix < end {
                    break;
                }
                unix -= SECOND;
                if unix < end {
                    return (unix, true);
                }
            }
        }
        (unix, false)
    }

    /// Unix time as it is stored.
    pub(super) fn to_stored(&self, unix: i128) -> i128 {
        match self {
            Self::UtcLeapSeconds => {
                unix + SECOND * leap_second_ends().filter(|end| *end <= unix).count() as i128
            }
            _ => unix,
        }
    }

    /// Seconds ahead of UTC, if that is known.
    #[cfg_attr(not(feature = "jiff"), expect(unused_variables))]
    pub(crate) fn offset(&self, unix: i128) -> Option<i32> {
        match self {
            Self::Unzoned | Self::Utc | Self::UtcLeapSeconds => Some(0),
            Self::Fixed(offset) => Some(*offset),
            #[cfg(feature = "jiff")]
            Self::Named(zone) => Some(zone.to_offset(timestamp(unix)?).seconds()),
            Self::Unknown(_) => None,
        }
    }

    /// How far ahead of UTC a wall clock is when it shows `local`, if that is known.
    fn local_offset(&self, local: i128) -> Option<i32> {
        #[cfg(feature = "jiff")]
        if let Self::Named(zone) = self {
            let shown = timestamp(local)?;
            let civil = jiff::tz::Offset::UTC.to_datetime(shown);
            let ahead = shown.as_second() - zone.to_timestamp(civil).ok()?.as_second();
            return ahead.try_into().ok();
        }
        self.offset(local)
    }

    /// The same time of day, some months and days later. A day past its month's end becomes the last.
    pub(super) fn add_calendar(&self, stored: i128, months: i32, days: i32) -> Result<i128> {
        let unknown = || {
            Error::unsupported(match self {
                Self::Unknown(name) if cfg!(feature = "jiff") => {
                    format!("the time zone \"{name}\" is not known on this system")
                }
                Self::Unknown(name) => format!("the time zone \"{name}\" needs the jiff feature"),
                _ => "the time zone has no rules for that year".to_owned(),
            })
        };
        let unix = self.to_unix(stored).0;
        let local = unix + SECOND * i128::from(self.offset(unix).ok_or_else(unknown)?);
        let (month, day) = month_of(local.div_euclid(DAY) as i64);
        let month = month + i64::from(months);
        let day = (month_start(month) + day).min(month_start(month + 1) - 1) + i64::from(days);
        let local = i128::from(day) * DAY + local.rem_euclid(DAY);
        let offset = self.local_offset(local).ok_or_else(unknown)?;
        Ok(self.to_stored(local - SECOND * i128::from(offset)))
    }

    /// ISO 8601, with an offset unless unzoned. Where the offset is not known, the time is in UTC.
    pub(super) fn iso8601(&self, stored: i128) -> String {
        let (unix, is_leap) = self.to_unix(stored);
        // The standard has no way to write the odd seconds of old local mean times.
        let offset = self.offset(unix).filter(|offset| offset % 60 == 0);
        let local = unix + SECOND * i128::from(offset.unwrap_or(0));
        let (month, day) = month_of(local.div_euclid(DAY) as i64);
        let time = local.rem_euclid(DAY) as i64;
        let (second, nanos) = (time / SECOND as i64, time % SECOND as i64);
        let mut text = String::with_capacity(36);
        // Writing to a `String` cannot fail.
        let _ = match 1970 + month.div_euclid(12) {
            year @ 0..=9999 => write!(text, "{year:04}"),
            year => write!(text, "{year:+07}"),
        };
        let _ = write!(
            text,
            "-{:02}-{:02}T{:02}:{:02}:{:02}",
            month.rem_euclid(12) + 1,
            day + 1,
            second / 3600,
            second / 60 % 60,
            second % 60 + i64::from(is_leap)
        );
        let _ = match nanos {
            0 => Ok(()),
            _ if nanos % 1_000_000 == 0 => write!(text, ".{:03}", nanos / 1_000_000),
            _ if nanos % 1000 == 0 => write!(text, ".{:06}", nanos / 1000),
            _ => write!(text, ".{nanos:09}"),
        };
        match (self, offset) {
            (Self::Unzoned, _) => {}
            (Self::Utc | Self::UtcLeapSeconds, _) | (_, None) => text.push('Z'),
            (_, Some(offset)) => text.push_str(&Self::offset_text(offset)),
        }
        text
    }

    /// Seconds ahead of UTC as `+05:30`.
    pub(crate) fn offset_text(offset: i32) -> String {
        let (sign, minutes) = (if offset < 0 { '-' } else { '+' }, offset.abs() / 60);
        format!("{sign}{:02}:{:02}", minutes / 60, minutes % 60)
    }
}

#[cfg(feature = "jiff")]
fn timestamp(nanos: i128) -> Option<jiff::Timestamp> {
    jiff::Timestamp::from_second(nanos.div_euclid(SECOND).try_into().ok()?).ok()
}

/// `+05:30`, `-0800` or `+01`, in seconds.
fn parse_offset(text: &str) -> Option<i32> {
    let (sign, rest) = text.split_at_checked(1)?;
    let (hours, minutes) = match rest.split_once(':') {
        Some(parts) => parts,
        None if rest.len() > 2 => rest.split_at_checked(2)?,
        None => (rest, "0"),
    };
    let hours = hours.parse::<u8>().ok().filter(|hours| *hours < 24)?;
    let minutes = minutes.parse::<u8>().ok().filter(|minutes| *minutes < 60)?;
    let seconds = (i32::from(hours) * 60 + i32::from(minutes)) * 60;
    match sign {
        "+" => Some(seconds),
        "-" => Some(-seconds),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn months_and_days_convert_both_ways() {
        for (month, day) in [
            (0, 0),
            (-1, -31),
            (30 * 12 + 2, 11_017),
            (-70 * 12 + 2, -25_508),
        ] {
            assert_eq!(month_start(month), day);
            assert_eq!(month_of(day), (month, 0));
            assert_eq!(month_of(day - 1).0, month - 1);
        }
    }

    #[test]
    fn offsets_parse_in_each_spelling() {
        let parsed = ["+05:30", "-0800", "+01", "+24", "05:30"].map(parse_offset);
        assert_eq!(
            parsed,
            [Some(19_800), Some(-28_800), Some(3600), None, None]
        );
    }
}

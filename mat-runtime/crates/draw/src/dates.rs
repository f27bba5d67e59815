//! Round dates and times along an axis.

use jiff::civil::{DateTime, Time};
use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Span, Timestamp, Unit};
use mat_figure::{Label, Zone};

use crate::ticks::Ticks;

#[derive(Clone, Copy)]
enum Step {
    Millis(i64),
    Days(i8),
    Months(i32),
}

impl Step {
    fn all() -> impl Iterator<Item = Self> {
        let millis = [1, 2, 5, 10, 20, 50, 100, 200, 500];
        let sixtieths = |unit: i64| [1, 2, 5, 10, 15, 30].map(|count| count * unit);
        let hours = [1, 2, 3, 6, 12].map(|count| count * 3_600_000);
        let years = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000].map(|count| count * 12);
        let within_day = millis
            .into_iter()
            .chain(sixtieths(1000))
            .chain(sixtieths(60_000))
            .chain(hours);
        (within_day.map(Self::Millis))
            .chain([1, 2, 7, 14].map(Self::Days))
            .chain([1, 2, 3, 6].into_iter().chain(years).map(Self::Months))
    }

    fn seconds(self) -> f64 {
        match self {
            Self::Millis(millis) => millis as f64 / 1e3,
            Self::Days(days) => f64::from(days) * 86_400.0,
            Self::Months(months) => f64::from(months) * 30.44 * 86_400.0,
        }
    }

    /// The last round time that is not after `time`.
    fn floor(self, time: DateTime) -> Option<DateTime> {
        let midnight = time.date().to_datetime(Time::midnight());
        match self {
            Self::Millis(step) => {
                let millis = time.duration_since(midnight).as_millis() as i64;
                midnight
                    .checked_add(SignedDuration::from_millis(millis / step * step))
                    .ok()
            }
            Self::Days(step) => midnight
                .with()
                .day((time.day() - 1) / step * step + 1)
                .build()
                .ok(),
            Self::Months(step) => {
                let months = (i32::from(time.year()) * 12 + i32::from(time.month()) - 1)
                    .div_euclid(step)
                    * step;
                let (year, month) = (
                    months.div_euclid(12) as i16,
                    months.rem_euclid(12) as i8 + 1,
                );
                DateTime::new(year, month, 1, 0, 0, 0, 0).ok()
            }
        }
    }

    fn after(self, time: DateTime) -> Option<DateTime> {
        match self {
            Self::Millis(step) => time.checked_add(SignedDuration::from_millis(step)).ok(),
            // Each month starts anew, and its last tick keeps clear of the next month's first.
            Self::Days(step) if time.days_in_month() - time.day() + 1 < step + (step + 1) / 2 => {
                time.last_of_month().tomorrow().ok()
            }
            Self::Days(step) => time.checked_add(Span::new().days(step)).ok(),
            Self::Months(step) => time.checked_add(Span::new().months(step)).ok(),
        }
    }

    /// The format of a tick, and of what all of them have in common.
    fn formats(self, is_midnight: bool) -> [&'static str; 2] {
        match self {
            Self::Millis(..1000) => ["%H:%M:%S%.3f", "%Y-%m-%d"],
            Self::Millis(..60_000) => ["%H:%M:%S", "%Y-%m-%d"],
            Self::Millis(_) if is_midnight => ["%b %-d", "%Y-%m-%d"],
            Self::Millis(_) => ["%H:%M", "%Y-%m-%d"],
            Self::Days(_) => ["%Y-%m-%d", ""],
            Self::Months(..12) => ["%Y-%m", ""],
            Self::Months(_) => ["%Y", ""],
        }
    }
}

/// A zone whose rules are not at hand is shown as UTC, and named so.
fn rules(zone: Option<&Zone>) -> TimeZone {
    let found = zone.and_then(|zone| match zone {
        Zone::Fixed(seconds) => Offset::from_seconds(*seconds).map(TimeZone::fixed).ok(),
        Zone::Named(name) => TimeZone::get(name).ok(),
    });
    found.unwrap_or(TimeZone::UTC)
}

fn clock(seconds: f64, zone: &TimeZone) -> Option<DateTime> {
    let since = SignedDuration::try_from_secs_f64(seconds).ok()?;
    Some(zone.to_datetime(Timestamp::from_duration(since).ok()?))
}

/// With at most about `count` steps. `None` if the limits are too close or too far for a calendar.
pub(crate) fn ticks([low, high]: [f64; 2], count: usize, zone: Option<&Zone>) -> Option<Ticks> {
    let place = rules(zone);
    let step = Step::all().find(|step| step.seconds() * count as f64 >= high - low)?;
    let ends = [clock(low, &place)?, clock(high, &place)?];
    let times = std::iter::successors(step.floor(ends[0]), |time| step.after(*time));
    let placed = times.take(count + 4).filter_map(|time| {
        let instant = place.to_timestamp(time).ok()?;
        let at = instant.as_duration().as_secs_f64();
        // A clock that is put forward skips some times.
        (place.to_datetime(instant) == time && (low..=high).contains(&at)).then_some((at, time))
    });
    let placed = Vec::from_iter(placed);
    let [first, last] =
        (placed.first().zip(placed.last())).map_or(ends, |(first, last)| [first.1, last.1]);
    let ticks = Ticks::of(placed.into_iter().map(|(at, time)| {
        let is_new_day = time.time() == Time::midnight() && first.date() != last.date();
        (
            at,
            Label::plain(&time.strftime(step.formats(is_new_day)[0]).to_string()),
        )
    }));
    let [from, to] = [first, last].map(|time| time.strftime(step.formats(false)[1]).to_string());
    let days = if from == to {
        from
    } else {
        format!("{from} to {to}")
    };
    let parts = [
        days,
        zone.map(|_| zone_name(&place, low)).unwrap_or_default(),
    ];
    let context = Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join(", ");
    (!ticks.major.is_empty() || high - low > 1.0).then_some(Ticks { context, ..ticks })
}

fn zone_name(zone: &TimeZone, seconds: f64) -> String {
    let offset = zone.to_offset(Timestamp::from_second(seconds as i64).unwrap_or_default());
    zone.iana_name()
        .map_or_else(|| format!("UTC{offset}"), str::to_owned)
}

/// A time that need not be round.
pub(crate) fn whole(seconds: f64, zone: Option<&Zone>) -> String {
    match clock(seconds, &rules(zone)) {
        Some(time) if time.time() == Time::midnight() => time.date().to_string(),
        Some(time) => time.strftime("%Y-%m-%d %H:%M:%S").to_string(),
        None => seconds.to_string(),
    }
}

/// Seconds from 1970 as a date and a time, to a microsecond.
pub fn date_text(seconds: f64, zone: Option<&Zone>) -> String {
    let round = |time: DateTime| time.round(Unit::Microsecond).ok();
    match clock(seconds, &rules(zone)).and_then(round) {
        Some(time) => time.strftime("%Y-%m-%d %H:%M:%S%.f").to_string(),
        None if seconds.is_nan() => "NaT".to_owned(),
        None => seconds.to_string(),
    }
}

/// The seconds from 1970 of a date such as [`date_text`] gives. It may lack the time, or have an offset.
pub fn date_seconds(text: &str, zone: Option<&Zone>) -> Option<f64> {
    let local = || rules(zone).to_timestamp(text.parse().ok()?).ok();
    let instant = text.parse::<Timestamp>().ok().or_else(local)?;
    Some(instant.as_nanosecond() as f64 / 1e9)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(from: &str, to: &str, zone: Option<&Zone>) -> String {
        let limits = [from, to].map(|time| {
            time.parse::<Timestamp>()
                .unwrap()
                .as_duration()
                .as_secs_f64()
        });
        let Ticks { major, context, .. } = ticks(limits, 4, zone).unwrap();
        let texts = Vec::from_iter(major.iter().map(|(_, label)| label.to_string()));
        format!("{} | {context}", texts.join(" "))
    }

    #[test]
    fn ticks_are_round_on_the_calendar_and_say_what_they_leave_out() {
        assert_eq!(
            labels("2024-02-29T17:00Z", "2024-03-01T13:00Z", None),
            "18:00 Mar 1 06:00 12:00 | 2024-02-29 to 2024-03-01"
        );
        assert_eq!(
            labels("2024-01-20T00:00Z", "2024-02-10T00:00Z", None),
            "2024-01-22 2024-02-01 2024-02-08 | "
        );
        assert_eq!(
            labels("1965-06-01T00:00Z", "2001-01-01T00:00Z", None),
            "1970 1980 1990 2000 | "
        );
        assert_eq!(
            labels("2014-12-31T23:50Z", "2015-01-01T23:00Z", None),
            "00:00 06:00 12:00 18:00 | 2015-01-01"
        );
    }

    #[test]
    fn ticks_follow_the_clock_of_their_zone() {
        let zone = Zone::Fixed(7200);
        assert_eq!(
            labels("2024-06-01T08:00Z", "2024-06-01T11:00Z", Some(&zone)),
            "10:00 11:00 12:00 13:00 | 2024-06-01, UTC+02"
        );
    }
}

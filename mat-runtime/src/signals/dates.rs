//! Times that count from a start date, as dates.

use jiff::civil::DateTime;
use jiff::tz::TimeZone;

use super::{Abscissa, Samples, SignalInfo};
use crate::base::Result;
use crate::views::DateTimeArray;

/// What a time of 0 is and how long a time of 1, both in nanoseconds.
#[derive(Clone, Copy)]
pub(crate) struct Calendar {
    /// From 1970.
    start: i128,
    unit: i128,
}

impl Calendar {
    /// `None` if the date or the unit is not understood.
    pub(crate) fn new(start_date: &str, unit: &str) -> Option<Self> {
        const SECOND: i128 = 1_000_000_000;
        let formats = ["%d-%b-%Y %H:%M:%S%.f", "%d-%b-%Y %H:%M", "%d-%b-%Y"];
        let as_matlab_writes = |format| DateTime::strptime(format, start_date).ok();
        let date =
            (formats.into_iter().find_map(as_matlab_writes)).or_else(|| start_date.parse().ok())?;
        Some(Self {
            start: TimeZone::UTC.to_timestamp(date).ok()?.as_nanosecond(),
            unit: match unit {
                "weeks" => 604_800 * SECOND,
                "days" => 86_400 * SECOND,
                "hours" => 3600 * SECOND,
                "minutes" => 60 * SECOND,
                "s" => SECOND,
                "milliseconds" => 1_000_000,
                "microseconds" => 1000,
                "nanoseconds" => 1,
                _ => return None,
            },
        })
    }

    /// `None` if the time is not finite, or far beyond any date.
    pub(crate) fn unix_nanos(self, time: f64) -> Option<i128> {
        let fraction = time.fract() * self.unit as f64;
        // Digits that are only the rounding error of the time would keep equal dates apart.
        let (error, in_micros) = (
            time.abs() * self.unit as f64 * f64::EPSILON,
            (fraction / 1e3).round() * 1e3,
        );
        let fraction = match (fraction - in_micros).abs() <= error {
            true => in_micros,
            false => fraction.round(),
        };
        (time.abs() * self.unit as f64 <= 1e24)
            .then(|| self.start + time.trunc() as i128 * self.unit + fraction as i128)
    }
}

/// The x of a signal as dates, if it counts from a start date that is understood.
pub(super) fn as_dates(info: &SignalInfo, samples: &Samples) -> Result<Option<Abscissa>> {
    let (start_date, unit) = info.origin();
    let calendar = Calendar::new(start_date, unit).filter(|_| samples.dates().is_none());
    let Some(calendar) = calendar else {
        return Ok(None);
    };
    let nanos = samples.x().iter().map(|time| calendar.unix_nanos(*time));
    if nanos.clone().any(|nanos| nanos.is_none()) {
        return Ok(None);
    }
    let dates = DateTimeArray::from_unix_nanos(&[info.len, 1], nanos)?;
    Ok(Some(Abscissa::of(&dates.into())?.0))
}

//! Dates and times as spreadsheets show them.

use jiff::civil::{Date, Time, date};
use jiff::fmt::strtime;

use super::DateOrder;

const SECOND: i128 = 1_000_000_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Moment {
    /// From the start of 1970, in UTC if there is an offset.
    pub(super) nanos: i128,
    /// Seconds ahead of UTC.
    pub(super) offset: Option<i32>,
    pub(super) has_short_year: bool,
}

/// A date with or without a time. `order` applies only where the spelling leaves the order open, and
/// `is_stated` if the user chose it.
pub(super) fn moment(text: &str, order: DateOrder, is_stated: bool) -> Option<Moment> {
    let (day, time) = match text.find(':') {
        Some(colon) => text.split_at(text[..colon].rfind([' ', 'T'])?),
        None => (text, ""),
    };
    let (day, has_short_year) = day_of(day.trim_end_matches([' ', ',']), order, is_stated)?;
    let (time, offset) = split_offset(time.get(1..).unwrap_or_default())?;
    let time = if time.is_empty() {
        0
    } else {
        time_of_day(time)?
    };
    let midnight = day.duration_since(date(1970, 1, 1)).as_nanos();
    Some(Moment {
        nanos: midnight + time - i128::from(offset.unwrap_or(0)) * SECOND,
        offset,
        has_short_year,
    })
}

fn digits<T: std::str::FromStr>(text: &str, lengths: std::ops::RangeInclusive<usize>) -> Option<T> {
    let fits = lengths.contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit());
    fits.then(|| text.parse().ok())?
}

/// The date, and whether its year has only two digits.
fn day_of(text: &str, order: DateOrder, is_stated: bool) -> Option<(Date, bool)> {
    let named = |formats: [&str; 2], word: &str| {
        let is_word = word.starts_with(|letter: char| letter.is_ascii_alphabetic());
        let mut formats = formats.into_iter().take_while(|_| is_word);
        formats.find_map(|format| strtime::parse(format, word).ok())
    };
    let month_named = |word: &str| named(["%b", "%B"], word)?.month();
    let mut parts = text
        .split(['-', '/', '.', ' ', ','])
        .filter(|part| !part.is_empty())
        .peekable();
    parts.next_if(|word| named(["%a", "%A"], word).is_some());
    let [Some(a), Some(b), Some(c), None] = [(); 4].map(|()| parts.next()) else {
        return None;
    };
    let (year, month, day) = if let Some(month) = month_named(a) {
        (c, month, b)
    } else if let Some(month) = month_named(b) {
        if a.len() == 4 {
            (a, month, c)
        } else {
            (c, month, a)
        }
    } else {
        let separator = text.get(a.len()..)?.chars().next()?;
        let is_regular = "-/.".contains(separator) && text.split(separator).eq([a, b, c]);
        // 1.2.10 is a version, and 1-2-10 a code.
        let is_padded = c.len() == 4 || separator == '/' || [a.len(), b.len()] == [2, 2];
        let (year, month, day) = match (order, separator) {
            _ if !is_regular => return None,
            _ if a.len() == 4 => (a, b, c),
            (DateOrder::YearFirst, _) if is_stated || separator == '-' && is_padded => (a, b, c),
            (DateOrder::MonthFirst, _) if is_stated || separator != '.' && is_padded => (c, a, b),
            (DateOrder::DayFirst, _) if is_stated || is_padded => (c, b, a),
            _ => return None,
        };
        (year, digits(month, 1..=2)?, day)
    };
    // Excel's rule for the century.
    let full_year = match digits::<i16>(year, 2..=2) {
        Some(short) => short + if short < 30 { 2000 } else { 1900 },
        None => digits(year, 4..=4)?,
    };
    Some((
        Date::new(full_year, month, digits(day, 1..=2)?).ok()?,
        year.len() == 2,
    ))
}

fn split_offset(time: &str) -> Option<(&str, Option<i32>)> {
    if let Some(time) = ["Z", "UTC", "GMT"]
        .iter()
        .find_map(|zone| time.strip_suffix(zone))
    {
        return Some((time.trim_end(), Some(0)));
    }
    let Some(sign) = time.find(['+', '-']) else {
        return Some((time, None));
    };
    let mut parsed = ["%:z", "%z", "%:::z"]
        .iter()
        .flat_map(|format| strtime::parse(format, &time[sign..]));
    Some((
        time[..sign].trim_end(),
        Some(parsed.next()?.offset()?.seconds()),
    ))
}

/// Nanoseconds since midnight.
fn time_of_day(text: &str) -> Option<i128> {
    const FORMATS: [&str; 4] = ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S%.f %p", "%I:%M %p"];
    // The parser would turn a leap second into the one before it.
    if text.contains(":60") {
        return None;
    }
    let text = text.replace(',', ".").replace('\u{202F}', " ");
    let time = FORMATS
        .iter()
        .find_map(|format| Time::strptime(format, &text).ok())?;
    Some(time.duration_since(Time::midnight()).as_nanos())
}

/// A time of day, or any number of hours, in nanoseconds. `1:20` may also be minutes or a ratio, so it
/// is none.
pub(super) fn duration(text: &str) -> Option<i128> {
    if text.ends_with(['M', 'm']) {
        return time_of_day(text);
    }
    let (sign, text) = text.strip_prefix('-').map_or((1, text), |text| (-1, text));
    let (hours, rest) = text
        .split_once(':')
        .filter(|(_, rest)| rest.find(':') == Some(2))?;
    let hours: i128 = digits(hours, 1..=6)?;
    Some(sign * (hours * 3600 * SECOND + time_of_day(&format!("0:{rest}"))?))
}

//! Dates and durations, which are handed over as 64-bit counts, without their formats.

use super::{emptied, lies_across, sources};
use crate::base::Result;
use crate::generated::classes::{DateTime, Duration};
use crate::value::{DenseArray, Value};
use crate::views::duration::nearest_nanos;
use crate::views::{CalendarDuration, CalendarDurationArray, DateTimeArray, DurationArray, Zone};

/// So many milliseconds have a 64-bit count of nanoseconds.
const COUNTABLE: f64 = 9e12;

fn are_whole(millis: &[f64]) -> bool {
    let is_whole = |millis: &f64| millis.abs() < COUNTABLE * 1e3 && millis.fract() == 0.0;
    millis.iter().all(|one| one.is_nan() || is_whole(one))
}

/// Whether `counted`, which went through counts of nanoseconds, is still the same.
fn are_kept(millis: &[f64], counted: &[f64]) -> bool {
    let is_kept = |(a, b): (&f64, &f64)| a.is_nan() || (a == b && a.abs() < COUNTABLE);
    millis.iter().zip(counted).all(is_kept)
}

pub(super) fn of_datetimes(times: &DateTimeArray<'_>) -> Option<Value> {
    let (millis, zone) = (times.millis(), times.time_zone());
    let survives_counting = || {
        let nanos = (0..times.len()).map(|index| times.unix_nanos(index));
        DateTimeArray::from_unix_nanos(times.dims(), nanos).is_ok_and(|counted| {
            are_kept(millis, counted.millis()) && counted.sub_millis() == times.sub_millis()
        })
    };
    let is_whole = times.sub_millis().is_none() && are_whole(millis);
    if zone == Some(DateTime::LEAP_SECONDS_ZONE) || !(is_whole || survives_counting()) {
        return Some(times.clone().into());
    }
    // Any other zone may be spelled differently by the reader, or be unknown to it.
    let has_more = zone.is_some_and(|zone| zone != "UTC" || lies_across(times.dims()));
    let none = DateTimeArray::new(&emptied(times.dims()), Vec::new()).ok()?;
    (has_more || times.format().is_some()).then(|| times.label(none).into())
}

pub(super) fn of_durations(durations: &DurationArray<'_>) -> Option<Value> {
    let (millis, dims) = (durations.millis(), durations.dims());
    let survives_counting = || {
        DurationArray::from_nanos(dims, millis.iter().copied().map(nearest_nanos))
            .is_ok_and(|counted| are_kept(millis, counted.millis()))
    };
    if !(are_whole(millis) || survives_counting()) {
        return Some(durations.clone().into());
    }
    let none = DurationArray::new(&emptied(dims), Vec::new()).ok()?;
    let format = durations.format();
    (format != Duration::DEFAULT_FORMAT).then(|| none.with_format(format).into())
}

/// The [`sources`] of times. A missing one may stand for an infinity, but only in its own place.
fn places<K: std::hash::Hash + Eq>(
    edited: &[Option<K>],
    shown: &[Option<K>],
) -> Vec<Option<usize>> {
    let mut places = sources(edited.iter(), &Vec::from_iter(shown));
    for (index, place) in places.iter_mut().enumerate() {
        let is_in_place = *place == Some(index) && edited.len() == shown.len();
        place.take_if(|_| edited[index].is_none() && !is_in_place);
    }
    places
}

pub(super) fn restore_datetimes(
    edited: &DateTimeArray<'_>,
    template: &DateTimeArray<'_>,
    shown: &DateTimeArray<'_>,
    dims: &[usize],
) -> Result<DateTimeArray<'static>> {
    // One missing time is handed over without its zone.
    let has_lost_zone =
        edited.time_zone().is_none() && matches!(edited.millis(), [one] if one.is_nan());
    let zone = match has_lost_zone || edited.time_zone() == shown.time_zone() {
        true => template.time_zone(),
        false => edited.time_zone(),
    };
    let counts_leaps = |zone| zone == Some(DateTime::LEAP_SECONDS_ZONE);
    let is_same_clock = counts_leaps(zone) == counts_leaps(template.time_zone());
    let (mut real, mut imag) = (edited.millis().to_vec(), edited.sub_millis().map(Vec::from));
    if is_same_clock && (counts_leaps(zone) || !template.is_empty()) {
        let [given, shown] = [edited, shown]
            .map(|times| Vec::from_iter((0..times.len()).map(|index| times.unix_nanos(index))));
        let clock = Zone::new(zone);
        let stored = (given.iter()).map(|nanos| nanos.map(|nanos| clock.to_stored(nanos)));
        let counted = DateTimeArray::from_unix_nanos(dims, stored)?;
        let parts = |(index, place): (usize, Option<usize>)| {
            let (times, index) = place.map_or((&counted, index), |place| (template, place));
            let rest = times.sub_millis().map_or(0.0, |rest| rest[index]);
            (times.millis()[index], rest)
        };
        let each = places(&given, &shown).into_iter().enumerate();
        let rests: Vec<f64>;
        (real, rests) = each.map(parts).unzip();
        imag = rests.iter().any(|rest| *rest != 0.0).then_some(rests);
    }
    let data = match imag {
        Some(imag) => DenseArray::complex(dims, real, imag),
        None => DenseArray::new(dims, real),
    };
    // Times with leap seconds have formats of their own, and only times with a zone can show one.
    let has_dropped_zone = zone.is_none() && template.time_zone().is_some();
    let applies = is_same_clock && !(has_dropped_zone && shows_zone(template));
    let format = template.format().filter(|_| applies).unwrap_or_default();
    let times = DateTimeArray::from_data(data?).with_format(format);
    Ok(times.with_time_zone(zone.unwrap_or_default()))
}

/// Whether its format has a letter for the zone, outside quotes.
fn shows_zone(times: &DateTimeArray<'_>) -> bool {
    let mut unquoted = times.format().unwrap_or_default().split('\'').step_by(2);
    unquoted.any(|part| part.contains(['z', 'Z', 'x', 'X']))
}

pub(super) fn restore_durations(
    edited: &DurationArray<'_>,
    template: &DurationArray<'_>,
    shown: &DurationArray<'_>,
    dims: &[usize],
) -> Result<DurationArray<'static>> {
    if template.is_empty() {
        return Ok(
            DurationArray::new(dims, edited.millis().to_vec())?.with_format(template.format())
        );
    }
    let bits = |millis: &f64| (!millis.is_nan()).then(|| millis.to_bits());
    let [given, shown] = [edited, shown].map(|all| Vec::from_iter(all.millis().iter().map(bits)));
    let (own, stored) = (edited.millis(), template.millis());
    // A count of a unit below nanoseconds differs in the last bits.
    let is_near = |index: &usize| {
        let near =
            |stored: &f64| (own[*index] - stored).abs() <= own[*index].abs() * 4.0 * f64::EPSILON;
        stored.get(*index).is_some_and(near)
    };
    let millis = (places(&given, &shown).into_iter().enumerate()).map(|(index, place)| {
        let place = Some(index).filter(is_near).or(place);
        place.map_or(own[index], |place| stored[place])
    });
    Ok(DurationArray::new(dims, millis.collect())?.with_format(template.format()))
}

pub(super) fn restore_periods<'a>(
    edited: &CalendarDurationArray<'_>,
    template: &CalendarDurationArray<'a>,
    dims: &[usize],
) -> Result<CalendarDurationArray<'a>> {
    // The time is handed over in nanoseconds, or in microseconds if it is long.
    let is_same = |a: CalendarDuration, b: CalendarDuration| {
        let is_missing =
            |one: CalendarDuration| (one.months() + one.days() + one.millis()).is_nan();
        let rounding = (b.millis().abs() * 1e-15).max(5e-7);
        (is_missing(a) && is_missing(b))
            || ((a.months(), a.days()) == (b.months(), b.days())
                && (a.millis() - b.millis()).abs() <= rounding)
    };
    if dims == template.dims()
        && edited
            .iter()
            .zip(template.iter())
            .all(|(a, b)| is_same(a, b))
    {
        return Ok(template.clone());
    }
    let each = (edited.iter().enumerate()).map(|(index, own)| {
        template
            .get(index)
            .filter(|stored| is_same(own, *stored))
            .unwrap_or(own)
    });
    Ok(CalendarDurationArray::new(dims, each)?.with_format(template.format()))
}

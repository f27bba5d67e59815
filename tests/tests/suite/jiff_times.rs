//! `datetime` and `duration` to and from jiff.

use jiff::civil::{DateTime, date};
use jiff::{SignedDuration, Timestamp, ZonedDateTime};
use mat_runtime::Value;
use mat_runtime::views::{DateTimeArray, DurationArray};

#[test]
fn a_zoned_time_keeps_its_zone_and_every_nanosecond() {
    let clock = date(2024, 7, 1).at(12, 0, 0, 123_456_789);
    for (zone, offset, name) in [
        ("Europe/Oslo", "+02:00", "Europe/Oslo"),
        ("-03:30", "-03:30", "-03:30"),
    ] {
        let time: ZonedDateTime = format!("{clock}{offset}[{zone}]").parse().unwrap();
        let value = Value::from(time.clone());
        assert_eq!(
            DateTimeArray::try_from(&value).unwrap().time_zone(),
            Some(name)
        );
        assert_eq!(
            ZonedDateTime::try_from(&value).unwrap().to_string(),
            time.to_string()
        );
        assert_eq!(Timestamp::try_from(&value).unwrap(), time.timestamp());
        assert_eq!(DateTime::try_from(&value).unwrap(), clock);
    }
}

#[test]
fn a_time_with_no_zone_is_a_clock_reading_and_no_instant() {
    let clock = date(1969, 12, 31).at(23, 59, 58, 500_000_000);
    let value = Value::from(clock);
    assert_eq!(DateTimeArray::try_from(&value).unwrap().millis(), [-1500.0]);
    assert_eq!(DateTime::try_from(&value).unwrap(), clock);
    let error = Timestamp::try_from(&value).unwrap_err();
    assert!(error.to_string().contains("no time zone"));
}

#[test]
fn times_that_jiff_cannot_hold_are_errors_and_not_missing() {
    for millis in [f64::INFINITY, 1e18, -1e300] {
        let value: Value = DateTimeArray::new(&[1, 2], vec![f64::NAN, millis])
            .unwrap()
            .into();
        let error = Vec::<Option<DateTime>>::try_from(&value).unwrap_err();
        assert_eq!(error.path(), Some("(2)"));
    }
    let endless: Value = DurationArray::new(&[1, 1], vec![f64::INFINITY])
        .unwrap()
        .into();
    assert!(SignedDuration::try_from(&endless).is_err());
}

#[test]
fn durations_are_milliseconds_with_nan_for_missing() {
    let laps = vec![Some(SignedDuration::from_micros(-1500)), None];
    let array = DurationArray::from_iter(laps.clone());
    assert_eq!(array.millis()[0], -1.5);
    let value = Value::from(array);
    assert_eq!(
        Vec::<Option<SignedDuration>>::try_from(&value).unwrap(),
        laps
    );
    assert!(SignedDuration::try_from(&value).is_err());
}

//! Signals from time series, in memory or streamed, and from timetables.

use super::find::Found;
use super::info::{Labels, SignalInfo, Source};
use super::samples::{Abscissa, Samples, numbers, rows_first, sample_shape};
use super::walk::Surroundings;
use crate::base::{Error, Result};
use crate::file::MatFile;
use crate::generated::classes_simulink::Signal;
use crate::generated::classes_timeseries::{Interpolation, TimeSeries as Series};
use crate::value::Value;
use crate::views::simulink::{block_path, element_name};
use crate::views::simulink_streamed::Leaf;
use crate::views::{TimeSeries, Timetable};

pub(super) fn unknown_form() -> Error {
    Error::unsupported("this form of timeseries, from an old release, is not known")
}

/// `name` is the series' own.
fn labels(
    name: &str,
    unit: &str,
    time_unit: &str,
    start_date: &str,
    is_held: bool,
    around: Surroundings<'_>,
) -> Labels {
    let propagated = || {
        around
            .element?
            .field(Signal::PROPAGATED_NAME)
            .ok()?
            .to_text()
            .ok()
    };
    let label = match name {
        "" | Series::DEFAULT_NAME => around.element.and_then(element_name).or_else(propagated),
        _ => Some(name.into()),
    };
    Labels {
        label: label.unwrap_or_default().into(),
        description: around.element.map(block_path).unwrap_or_default().join("|"),
        unit: unit.to_owned(),
        start_date: start_date.to_owned(),
        interpolation: if is_held { Interpolation::HOLD } else { "" }.to_owned(),
        ..Labels::timed(time_unit)
    }
}

pub(super) fn time_series(value: Value, around: Surroundings<'_>) -> Result<SignalInfo> {
    let series = TimeSeries::try_from(&value)?;
    let (unit, date) = (
        series.unit().unwrap_or_default(),
        series.start_date().unwrap_or_default(),
    );
    Ok(SignalInfo {
        name: String::new(),
        kind: "timeseries",
        len: series.times().len(),
        shape: sample_shape(numbers(series.data())?.dims(), series.time_dimension()),
        labels: labels(
            series.name(),
            unit,
            series.time_unit(),
            date,
            series.is_held(),
            around,
        )
        .into(),
        source: Source::Series(value),
    })
}

pub(super) fn read_time_series(value: &Value) -> Result<Samples> {
    let series = TimeSeries::try_from(value)?;
    let y = rows_first(numbers(series.data())?, series.time_dimension())?;
    Ok(Samples::new(Abscissa::from(series.times.into_owned()), y))
}

pub(super) fn streamed(file: &MatFile, leaf: Leaf, around: Surroundings<'_>) -> Result<SignalInfo> {
    Ok(SignalInfo {
        name: String::new(),
        kind: "stream",
        len: file.leaf_length(&leaf)?,
        shape: sample_shape(&leaf.sample, leaf.sample.len()),
        labels: labels(
            &leaf.name,
            &leaf.unit,
            &leaf.time_unit,
            &leaf.start_date,
            leaf.is_held,
            around,
        )
        .into(),
        source: Source::Streamed(Box::new(leaf)),
    })
}

pub(super) fn timetable_columns(name: &str, value: &Value, found: &mut Found) -> Result<()> {
    let read = Timetable::try_from(value).and_then(|timetable| {
        let x_unit = Abscissa::of(&*timetable.row_times()?)?.1;
        Ok((timetable, x_unit))
    });
    let (timetable, x_unit) = match read {
        Ok(read) => read,
        Err(error) => return found.add(name, Err(error)),
    };
    for (index, column) in timetable.table().columns().iter().enumerate() {
        let signal = numbers(column.values()).map(|array| SignalInfo {
            name: String::new(),
            kind: "timetable",
            len: timetable.table().height(),
            shape: sample_shape(array.dims(), 0),
            labels: Labels {
                unit: column.unit().unwrap_or_default().to_owned(),
                description: column.description().unwrap_or_default().to_owned(),
                ..Labels::timed(x_unit)
            }
            .into(),
            source: Source::Timetable(value.clone(), index),
        });
        found.add(&format!("{name}.{}", column.name()), signal)?;
    }
    Ok(())
}

pub(super) fn read_timetable_column(value: &Value, index: usize) -> Result<Samples> {
    let timetable = Timetable::try_from(value)?;
    let y = rows_first(numbers(timetable.table().columns()[index].values())?, 0)?;
    Ok(Samples::new(Abscissa::of(&*timetable.row_times()?)?.0, y))
}

//! Signals from time series, in memory or streamed, and from timetables.

use std::sync::{Arc, OnceLock};

use super::find::Found;
use super::info::{Labels, SignalInfo, Source};
use super::samples::{Abscissa, Samples, numbers, rows_first, sample_shape};
use super::structures::text;
use super::walk::Surroundings;
use crate::base::Result;
use crate::file::MatFile;
use crate::generated::classes_simulink::Signal;
use crate::generated::classes_timeseries::{Interpolation, TimeSeries as Series};
use crate::value::Value;
use crate::views::simulink::{block_path, element_name};
use crate::views::simulink_streamed::Leaf;
use crate::views::{TimeSeries, Timetable};

/// What is known of a series from its own `name`, its interpolation and the element that holds it.
fn labels(name: &str, time_unit: &str, is_held: bool, around: Surroundings<'_>) -> Labels {
    let propagated = |element: &Value| text(element.field(Signal::PROPAGATED_NAME).ok());
    let label = match (name, around.element) {
        ("" | Series::DEFAULT_NAME, Some(element)) => {
            element_name(element).map_or_else(|| propagated(element), Into::into)
        }
        (Series::DEFAULT_NAME, None) => String::new(),
        _ => name.to_owned(),
    };
    Labels {
        label,
        description: around.element.map(block_path).unwrap_or_default().join("|"),
        interpolation: if is_held { Interpolation::HOLD } else { "" }.to_owned(),
        ..Labels::timed(time_unit)
    }
}

pub(super) fn time_series(value: Value, around: Surroundings<'_>) -> Result<SignalInfo> {
    let series = TimeSeries::try_from(&value)?;
    let labels = Labels {
        unit: series.unit().unwrap_or_default().to_owned(),
        start_date: series.start_date().unwrap_or_default().to_owned(),
        ..labels(series.name(), series.time_unit(), series.is_held(), around)
    };
    let shape = sample_shape(numbers(series.data())?.dims(), series.time_dimension());
    let (len, source) = (series.times().len(), Source::Series(value));
    Ok(SignalInfo::new("timeseries", len, shape, labels, source))
}

pub(super) fn read_time_series(value: &Value) -> Result<Samples> {
    let series = TimeSeries::try_from(value)?;
    let y = rows_first(numbers(series.data())?, series.time_dimension())?;
    Ok(Samples::new(Abscissa::from(series.times.into_owned()), y))
}

pub(super) fn streamed(file: &MatFile, leaf: Leaf, around: Surroundings<'_>) -> Result<SignalInfo> {
    let labels = Labels {
        unit: leaf.unit.clone(),
        start_date: leaf.start_date.clone(),
        ..labels(&leaf.name, &leaf.time_unit, leaf.is_held, around)
    };
    let shape = sample_shape(&leaf.sample, leaf.sample.len());
    let (len, source) = (file.leaf_length(&leaf)?, Source::Streamed(Box::new(leaf)));
    Ok(SignalInfo::new("stream", len, shape, labels, source))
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
    let shared = Arc::new(TimetableColumns(value.clone(), OnceLock::new()));
    for (index, column) in timetable.table().columns().iter().enumerate() {
        let labels = Labels {
            unit: column.unit().unwrap_or_default().to_owned(),
            description: column.description().unwrap_or_default().to_owned(),
            ..Labels::timed(x_unit)
        };
        let (len, source) = (
            timetable.table().height(),
            Source::Timetable(Arc::clone(&shared), index),
        );
        let shape = numbers(column.values()).map(|array| sample_shape(array.dims(), 0));
        let signal = shape.map(|shape| SignalInfo::new("timetable", len, shape, labels, source));
        found.add(&format!("{name}.{}", column.name()), signal)?;
    }
    Ok(())
}

/// A timetable whose columns are signals, and the x that they share once one is read.
#[derive(Debug)]
pub(super) struct TimetableColumns(Value, OnceLock<Result<Arc<Abscissa>>>);

impl TimetableColumns {
    pub(super) fn read(&self, index: usize) -> Result<Samples> {
        let Self(value, x) = self;
        let times = || {
            Ok(Abscissa::of(&*Timetable::try_from(value)?.row_times()?)?
                .0
                .into())
        };
        let y = rows_first(numbers(Timetable::stored_column(value, index)?)?, 0)?;
        Ok(Samples::new(x.get_or_init(times).clone()?, y))
    }
}

//! The samples of a `timeseries` that Simulink streamed to its file, which are not in `Data_`.

use super::members::derived;
use super::properties::PropertyReader;
use crate::base::{Error, Result};
use crate::generated::classes_timeseries::{StreamingStorage, TimeSeries};
use crate::value::{Dims, Object, Size, Value};

/// Samples in the shape that MATLAB shows.
#[derive(Clone, Copy)]
pub(super) struct Samples<'a> {
    pub(super) data: &'a Value,
    pub(super) count: usize,
    pub(super) time_dimension: usize,
}

/// `None` unless `object` keeps its samples in such a storage. `series` is its properties, and
/// `own_data` its `Data_`.
pub(super) fn streamed_samples<'a>(
    object: &'a Object,
    series: PropertyReader<'a>,
    own_data: &Value,
) -> Result<Option<Samples<'a>>> {
    let class = series.get(TimeSeries::STORAGE).map(Value::class_name);
    if class != Some(StreamingStorage::CLASS) || !own_data.is_empty() {
        return Ok(None);
    }
    let storage = series.nested(TimeSeries::STORAGE)?;
    let stored = storage.read(StreamingStorage::DATA, Value::as_dense)?;
    let sizes = storage.sizes(StreamingStorage::SAMPLE_DIMENSIONS)?;
    let width = Dims::new(&sizes)?.count();
    if sizes.is_empty() || width == 0 || !stored.len().is_multiple_of(width) {
        let (found, sample) = (Size(stored.dims()), Size(&sizes));
        return Err(Error::mismatch(format!(
            "{found} numbers do not divide into samples of size {sample}"
        )));
    }
    let count = stored.len() / width;
    let is_time_first = series.flag(TimeSeries::IS_TIME_FIRST)?;
    let mut shape = match (is_time_first, &sizes[..]) {
        (true, _) => [&[count], &sizes[..]].concat(),
        (false, [length]) => vec![*length, 1, count],
        (false, _) => [&sizes[..], &[count]].concat(),
    };
    let time_dimension = if is_time_first { 0 } else { shape.len() - 1 };
    // MATLAB drops trailing dimensions of 1.
    while shape.len() > 2 && shape.last() == Some(&1) {
        shape.pop();
    }
    let data = derived(object, || {
        let is_stored_time_first = storage.flag(StreamingStorage::IS_TIME_FIRST)?;
        let rows = match (is_stored_time_first, is_time_first) {
            (false, true) => width,
            (true, false) => count,
            _ => 1,
        };
        Ok(stored.transposed(rows, Dims::new(&shape)?)?.into())
    })?;
    Ok(Some(Samples {
        data,
        count,
        time_dimension,
    }))
}

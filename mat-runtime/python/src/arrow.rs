//! Tables to and from Arrow's C stream interface, which Polars, DuckDB and PyArrow speak.

use std::ffi::CStr;

use arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use arrow_array::{RecordBatch, RecordBatchIterator, RecordBatchReader};
use mat_runtime::Value;
use mat_runtime::views::{Table, Timetable};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::errors::Raise;

const CAPSULE_NAME: &CStr = c"arrow_array_stream";

/// The metadata by which the library marks a table that came from a timetable.
const ROW_TIMES: &str = "matlab.row_times";

pub fn to_batch(table: &Value) -> mat_runtime::Result<RecordBatch> {
    match Timetable::try_from(table) {
        Ok(timetable) => RecordBatch::try_from(&timetable),
        Err(_) => RecordBatch::try_from(&Table::try_from(table)?),
    }
}

pub fn to_capsule(py: Python<'_>, batch: RecordBatch) -> PyResult<Bound<'_, PyCapsule>> {
    let schema = batch.schema();
    let batches = Box::new(RecordBatchIterator::new([Ok(batch)], schema));
    PyCapsule::new_with_value(py, FFI_ArrowArrayStream::new(batches), CAPSULE_NAME)
}

/// A table, or a timetable if it came from one.
pub fn table_from(capsule: &Bound<'_, PyCapsule>) -> PyResult<Value> {
    let (py, batch) = (capsule.py(), read(capsule)?);
    let is_timed = batch.schema_ref().metadata().contains_key(ROW_TIMES);
    py.detach(|| match is_timed {
        true => Timetable::try_from(&batch).map(Value::from),
        false => Table::try_from(&batch).map(Value::from),
    })
    .raise(py)
}

/// The one column of a table: as that, or as a row.
pub fn vector_from(capsule: &Bound<'_, PyCapsule>, is_column: bool) -> PyResult<Value> {
    let (py, batch) = (capsule.py(), read(capsule)?);
    py.detach(|| match is_column {
        true => Ok(Table::try_from(&batch)?.columns()[0].values().clone()),
        false => Value::from_arrow(batch.schema_ref().field(0), batch.column(0)),
    })
    .raise(py)
}

fn read(capsule: &Bound<'_, PyCapsule>) -> PyResult<RecordBatch> {
    let pointer = capsule.pointer_checked(Some(CAPSULE_NAME))?;
    // SAFETY: a capsule of this name holds a stream. This takes it over, and marks it as released.
    let stream = unsafe { FFI_ArrowArrayStream::from_raw(pointer.as_ptr().cast()) };
    let py = capsule.py();
    let batch = py.detach(|| {
        let reader = RecordBatchStreamReader::try_new(stream)?;
        let schema = reader.schema();
        arrow_select::concat::concat_batches(&schema, &reader.collect::<Result<Vec<_>, _>>()?)
    });
    batch.map_err(|error| PyValueError::new_err(format!("not a table: {error}")))
}

//! The templates that loaded values carry to their saving, each as an `Opaque`. See `_origins.py`.

use mat_runtime::model::{Array, Meaning, Ticks};
use mat_runtime::views::{DateTimeArray, DurationArray, template};
use mat_runtime::{CellArray, ErrorKind, Value};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::Any;
use crate::errors::Raise;
use crate::opaque::Opaque;

pub type Origin<'py> = Option<Bound<'py, Opaque>>;

pub fn of(py: Python<'_>, template: Option<Value>) -> PyResult<Origin<'_>> {
    (template.map(|template| Bound::new(py, Opaque(template)))).transpose()
}

/// `edited` with all that applies to it of `origin`. With `is_flat`, it had one axis.
pub fn restore(edited: Value, origin: &Origin<'_>, is_flat: bool) -> PyResult<Value> {
    let Some(origin) = origin else {
        return Ok(edited);
    };
    let (py, model) = (origin.py(), &origin.get().0);
    let shown = as_loaded(py, model)?;
    let is_numbers = matches!(edited, Value::Dense(_));
    match template::restore(edited, model, shown.as_ref(), is_flat) {
        Err(error) if is_numbers && error.kind() == ErrorKind::InvalidInput => {
            Err(PyValueError::new_err(format!(
                "{error}; round it, or save doubles: np.asarray(it), or a column of a new name"
            )))
        }
        restored => restored.raise(py),
    }
}

/// What the times in a template become when they are loaded and saved without it.
fn as_loaded(py: Python<'_>, model: &Value) -> PyResult<Option<Value>> {
    Ok(match Meaning::of_array(model) {
        Ok(Meaning::Array(Array::Times(times))) => {
            let helpers = py.import("mat_runtime._forms")?;
            let zone = |name| helpers.call_method1("zone_as_loaded", (name,));
            let zone: Option<Any<'_>> = times.time_zone().map(zone).transpose()?;
            let zone = zone.map_or(Ok(String::new()), |zone| zone.extract())?;
            let counted = nanos(&Ticks::of_datetimes(&times));
            let counted = DateTimeArray::from_unix_nanos(times.dims(), counted).raise(py)?;
            Some(counted.with_time_zone(zone).into())
        }
        Ok(Meaning::Array(Array::Durations(durations))) => {
            let counted = nanos(&Ticks::of_durations(&durations));
            let counted = DurationArray::from_nanos(durations.dims(), counted);
            counted.ok().map(Into::into)
        }
        // The two sides of a dictionary.
        Ok(Meaning::Array(Array::Values(sides))) => {
            let side = |side: &Value| Ok(as_loaded(py, side)?.unwrap_or_else(|| side.clone()));
            let sides: PyResult<CellArray> = sides.cells().iter().map(side).collect();
            Some(sides?.into())
        }
        _ => None,
    })
}

fn nanos(ticks: &Ticks) -> Vec<Option<i128>> {
    use mat_runtime::model::TickUnit::{Microsecond, Millisecond};
    let each = match ticks.unit() {
        Millisecond => 1_000_000,
        Microsecond => 1000,
        _ => 1,
    };
    let counts = ticks.counts().iter();
    Vec::from_iter(counts.map(|count| count.map(|count| i128::from(count) * each)))
}

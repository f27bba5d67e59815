//! Values from forms: tuples of a kind and its parts, in which `_saving.py` describes an object.

use mat_runtime::views::{
    CalendarDuration, CalendarDurationArray, Categorical, Column, DateTimeArray, Dictionary,
    DurationArray, Map, StringArray, Table, TimeSeries, Timetable, template,
};
use mat_runtime::{CharArray, DenseArray, EnumerationArray, FunctionHandle, SparseMatrix, Value};
use numpy::prelude::*;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyTuple;

use super::{Outcome, Saver};
use crate::arrays::{self, Array, Dtype, FromArray};
use crate::origins::{self, Origin};
use crate::{Any, arrow};

type Shape = Vec<usize>;

/// A name, the values, a unit and a description.
type ColumnParts<'py> = (String, Any<'py>, String, String);

/// The height, the columns, any names or times of the rows, what those are called, a description, any
/// user data, and any origin with the name that each column had in it.
type TableParts<'py> = (
    usize,
    Vec<ColumnParts<'py>>,
    Option<Vec<String>>,
    Option<Any<'py>>,
    Option<String>,
    String,
    Option<Any<'py>>,
    (Origin<'py>, Vec<Option<String>>),
);

/// The times, the samples, the name, the two units and the start date, whether samples hold, and any
/// user data.
type SeriesParts<'py> = (Array<'py>, Any<'py>, [String; 4], bool, Option<Any<'py>>);

/// The shape, the column starts, the rows, the real and imaginary parts, and the type to store.
type SparseParts<'py> = (
    [usize; 2],
    Array<'py>,
    Array<'py>,
    Array<'py>,
    Option<Array<'py>>,
    Option<Dtype<'py>>,
);

impl<'py> Saver<'py> {
    /// The value of `object`, which `form` describes.
    pub(super) fn form(&mut self, object: &Any<'py>, form: &Any<'py>, depth: usize) -> Outcome {
        let form = form.cast::<PyTuple>().map_err(PyErr::from)?;
        let (kind, parts) = (form.get_item(0)?, form.get_slice(1, form.len()));
        Ok(match kind.extract::<&str>()? {
            "same" => self.value(&parts.get_item(0)?, depth)?,
            "restored" => {
                let (inner, origin, is_flat): (Any<'py>, _, _) = parts.extract()?;
                origins::restore(self.value(&inner, depth)?, &origin, is_flat)?
            }
            "cell" => {
                let (shape, items): (Shape, _) = parts.extract()?;
                self.cells(&shape, items, depth)?
            }
            "struct" => {
                let (shape, names, items, class_name): (Shape, _, _, Option<String>) =
                    parts.extract()?;
                let array = self.structs(&shape, names, items, depth)?;
                match class_name {
                    Some(class_name) => array.with_class_name(class_name).into(),
                    None => array.into(),
                }
            }
            "function" => {
                FunctionHandle::from_description(self.value(&parts.get_item(0)?, depth)?).into()
            }
            "object" => self.add_object(object, parts.get_item(0)?.extract()?),
            "objects" => {
                let (class_name, shape, items): (String, Shape, _) = parts.extract()?;
                self.object_array(&class_name, &shape, items, depth)?
            }
            "table" => self.enclosing(|this| this.table(parts.extract()?, depth))?,
            kind @ ("map" | "dictionary") => {
                let (origin, sides) = parts.extract()?;
                let map = self.enclosing(|this| this.map(kind, &sides, depth))?;
                self.remember(object, origins::restore(map, &origin, false)?)
            }
            "timeseries" => self.time_series(parts.extract()?, depth)?,
            "arrow" => arrow::table_from(parts.get_item(0)?.cast().map_err(PyErr::from)?)?,
            "arrow vector" => {
                let (capsule, is_column) = parts.extract()?;
                arrow::vector_from(&capsule, is_column)?
            }
            "sparse" => sparse(parts.extract()?)?.into(),
            kind => self.array_form(kind, &parts)?,
        })
    }

    /// Arrays that hold no other values.
    fn array_form(&self, kind: &str, parts: &Bound<'py, PyTuple>) -> Outcome {
        Ok(match kind {
            "chars" => {
                let (letters,): (Array,) = parts.extract()?;
                let points = arrays::to_items(&letters)?;
                CharArray::from_code_points(&self.dims(letters.shape()), &points)?.into()
            }
            "complex" => {
                let (real, imag): (Array, Array) = parts.extract()?;
                let dims = self.dims(real.shape());
                arrays::with_class!(class(&real.dtype())?, T => DenseArray::complex(&dims, T::copy(&real)?, T::copy(&imag)?))?.into()
            }
            "strings" => {
                let (shape, texts): (Shape, Vec<Option<PyBackedStr>>) = parts.extract()?;
                StringArray::new(&self.dims(&shape), texts)?.into()
            }
            "times" => {
                let (counts, nanos_each, zone): (Array, i64, String) = parts.extract()?;
                let (dims, nanos) = (self.dims(counts.shape()), nanos(&counts, nanos_each)?);
                let times = DateTimeArray::from_unix_nanos(&dims, nanos)?;
                times.with_time_zone(zone).into()
            }
            "durations" => {
                let (counts, nanos_each): (Array, i64) = parts.extract()?;
                DurationArray::from_nanos(&self.dims(counts.shape()), nanos(&counts, nanos_each)?)?
                    .into()
            }
            "milliseconds" => {
                let (millis,): (Array,) = parts.extract()?;
                DurationArray::new(&self.dims(millis.shape()), arrays::to_items(&millis)?)?.into()
            }
            "periods" => {
                let (shape, each): (Shape, Vec<(f64, f64, f64)>) = parts.extract()?;
                let each = (each.into_iter())
                    .map(|(months, days, millis)| CalendarDuration::new(months, days, millis));
                CalendarDurationArray::new(&self.dims(&shape), each)?.into()
            }
            "categories" => {
                let (codes, names, is_ordered): (Array, Vec<String>, bool) = parts.extract()?;
                let dims = self.dims(codes.shape());
                let codes = arrays::to_items::<i64>(&codes)?.into_iter();
                let array = Categorical::new(&dims, names, codes.map(|code| code.try_into().ok()))?;
                array.with_ordinal(is_ordered).into()
            }
            "members" => {
                let (class_name, shape, names): (String, Shape, Vec<String>) = parts.extract()?;
                EnumerationArray::new(&class_name, &self.dims(&shape), names)?.into()
            }
            _ => return Err(PyTypeError::new_err(format!("no form is called {kind}")).into()),
        })
    }

    fn time_series(&mut self, parts: SeriesParts<'py>, depth: usize) -> Outcome {
        let (times, samples, [name, unit, time_unit, start_date], is_held, user_data) = parts;
        let samples = self.value(&samples, depth)?;
        let user_data = user_data.map(|data| self.value(&data, depth)).transpose()?;
        Ok(TimeSeries::new(arrays::to_items(&times)?, &samples)?
            .with_name(name)
            .with_unit(unit)
            .with_time_unit(time_unit)
            .with_start_date(start_date)
            .with_hold(is_held)
            .with_user_data(user_data.unwrap_or_default())
            .into())
    }

    fn table(&mut self, parts: TableParts<'py>, depth: usize) -> Outcome {
        let (height, given, row_names, row_times, label_name, description, user_data, rest) = parts;
        let mut columns = Vec::new();
        for (name, values, unit, description) in given {
            let values = self.value_at(format_args!(".{name}"), &values, depth)?;
            let column = Column::new(name, values).with_unit(unit);
            columns.push(column.with_description(description));
        }
        let mut table = Table::with_height(height, columns)?.with_description(description);
        if let Some(user_data) = user_data {
            table = table.with_user_data(self.value_at(".attrs", &user_data, depth)?);
        }
        if let Some(label_name) = &label_name {
            let across = table.dimension_names()[1].to_owned();
            table = table.with_dimension_names(label_name, &across)?;
        }
        if let Some(names) = row_names {
            table = table.with_row_names(names)?;
        }
        let times = row_times
            .map(|times| self.value(&times, depth))
            .transpose()?;
        Ok(match (rest, times) {
            ((Some(origin), former_names), times) => {
                let (is_named, model) = (label_name.is_some(), &origin.get().0);
                template::restore_table(table, times, is_named, model, &former_names)?
            }
            (_, Some(times)) => Timetable::new(times, table)?.into(),
            _ => table.into(),
        })
    }

    /// A map has a list of keys and one of values. A dictionary has an array of each.
    fn map(&mut self, kind: &str, parts: &Bound<'py, PyTuple>, depth: usize) -> Outcome {
        if kind == "map" {
            let (keys, values): (Vec<Any<'py>>, Vec<Any<'py>>) = parts.extract()?;
            let step = |index: usize| format!("({:?})", keys[index]);
            let keys = self.each(&keys, depth, step)?.into_iter();
            return Ok(Map::new(keys.zip(self.each(&values, depth, step)?))?.into());
        }
        let sides = self.each(&Vec::from_iter(parts), depth, |_| String::new())?;
        Ok(match <[Value; 2]>::try_from(sides) {
            Ok([keys, values]) => Dictionary::new(keys, values)?,
            Err(_) => Dictionary::default(),
        }
        .into())
    }
}

/// NumPy's counts of some unit, of which the least is NaT.
fn nanos(
    counts: &Array<'_>,
    nanos_each: i64,
) -> PyResult<impl Iterator<Item = Option<i128>> + use<>> {
    let each = move |count| (count != i64::MIN).then(|| i128::from(count) * i128::from(nanos_each));
    Ok(arrays::to_items::<i64>(counts)?.into_iter().map(each))
}

fn class(dtype: &Dtype<'_>) -> PyResult<mat_runtime::Class> {
    arrays::class_of(dtype)
        .ok_or_else(|| PyTypeError::new_err(format!("MATLAB has no class for {dtype}")))
}

fn sparse(
    ([rows, columns], starts, indices, real, imag, stored): SparseParts<'_>,
) -> Outcome<SparseMatrix> {
    let (starts, indices) = (arrays::to_items(&starts)?, arrays::to_items(&indices)?);
    let matrix = match imag {
        Some(imag) => {
            let (real, imag) = (f64::copy(&real)?, f64::copy(&imag)?);
            SparseMatrix::complex(rows, columns, starts, indices, real, imag)
        }
        None => {
            arrays::with_class!(class(&real.dtype())?, T => SparseMatrix::new(rows, columns, starts, indices, T::copy(&real)?))
        }
    }?;
    Ok(match stored {
        Some(stored) => arrays::with_class!(class(&stored)?, T => matrix.stored_as::<T>())?,
        None => matrix,
    })
}

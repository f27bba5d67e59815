//! Values by what they mean: texts, times, categories, tables and sparse matrices.

use std::borrow::Cow;
use std::collections::HashMap;

use mat_runtime::model::{Array, DataFrame, Meaning, Ticks};
use mat_runtime::views::{DurationArray, StringArray, template};
use mat_runtime::{Limits, SparseMatrix, Value};
use numpy::{PyArray1, PyArrayDescr};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::Loader;
use super::memory::{self, require_memory_for};
use crate::errors::Raise;
use crate::{Any, arrays, origins};

impl<'py> Loader<'py> {
    pub(super) fn meaning(&mut self, value: &Value, depth: usize) -> PyResult<Any<'py>> {
        if let Value::Object(array) = value
            && self.style.exact
        {
            return self.objects(array, true);
        }
        match Meaning::of_array(value).raise(self.py)? {
            Meaning::Array(Array::Objects(array)) => self.objects(array, true),
            Meaning::Array(Array::Texts(texts)) if texts.len() == 1 => match texts.get(0) {
                Some(text) => self.call("String", (text,)),
                None => Ok(self.py.None().into_bound(self.py)),
            },
            Meaning::Array(array @ Array::Names(_)) if self.style.exact => self.array(&array),
            Meaning::Array(Array::Functions(handle)) if !value.is_empty() => {
                let description = self.value(Cow::Borrowed(handle.description()), depth + 1)?;
                self.call("Function", (handle.text(), description))
            }
            Meaning::Array(Array::Functions(_)) => self.opaque(value),
            Meaning::Array(array) => {
                let converted = match &array {
                    Array::Durations(durations) => {
                        require_memory_for(self.py, &array)?;
                        self.durations(durations, true)?
                    }
                    _ => self.array(&array)?,
                };
                self.call("simplified", (converted, self.style.squeeze))
            }
            Meaning::Sparse(matrix) => self.sparse(matrix),
            Meaning::Table(frame) => {
                // Tables inside tables could be exponentially many. Others are copies, as in MATLAB.
                let is_shared = !self.enclosing.is_empty();
                self.enclose(value, depth, is_shared, |this| {
                    this.table(value, &frame, depth)
                })
            }
            Meaning::Map(map) => {
                self.enclose(value, depth, true, |this| this.map(value, &map, depth))
            }
            _ => match value.as_object() {
                Ok(object) => self.object(object),
                Err(_) => self.opaque(value),
            },
        }
    }

    /// Converts a table or a map, which a file can put inside itself.
    fn enclose(
        &mut self,
        value: &Value,
        depth: usize,
        is_shared: bool,
        convert: impl FnOnce(&mut Self) -> PyResult<Any<'py>>,
    ) -> PyResult<Any<'py>> {
        let object = value.as_object().raise(self.py)?;
        if let Some((_, known)) = self.maps_and_tables.get(&object.id()).filter(|_| is_shared) {
            return Ok(known.clone());
        }
        if depth > Limits::DEEPEST || !self.enclosing.insert(object.id()) {
            return Err(PyValueError::new_err("it holds itself, or lies too deep"));
        }
        let converted = convert(self);
        self.enclosing.remove(&object.id());
        if let (Ok(converted), true) = (&converted, is_shared) {
            self.maps_and_tables
                .insert(object.id(), (object.clone(), converted.clone()));
        }
        converted
    }

    /// If `may_be_finer`, those that need a unit below nanoseconds get it. pandas has no such unit.
    fn durations(&self, durations: &DurationArray<'_>, may_be_finer: bool) -> PyResult<Any<'py>> {
        let (py, dims) = (self.py, durations.dims());
        let ticks = py.detach(|| Ticks::of_durations(durations));
        if may_be_finer && ticks.is_rounded() {
            let millis = arrays::from_items(numpy::dtype::<f64>(py), dims, durations.millis())?;
            let finer = self.call("below_nanoseconds", (millis,))?;
            if !finer.is_none() {
                return Ok(finer);
            }
        }
        self.ticks('m', &ticks.require_distinct().raise(py)?, dims)
    }

    /// An array in MATLAB's shape, whatever its size.
    fn array(&mut self, array: &Array<'_>) -> PyResult<Any<'py>> {
        let (py, dims) = (self.py, array.dims());
        require_memory_for(py, array)?;
        match array {
            Array::Numbers(numbers) => self.number_array(Cow::Borrowed(numbers), &dims),
            Array::Characters(text) => self.rows(text),
            Array::Texts(texts) => self.call("texts", (self.text_list(texts)?,)),
            Array::Categories(array) => {
                let codes = array.indices().map(|at| at.map_or(-1, |at| at as i64));
                let codes = arrays::from_vec(numpy::dtype::<i64>(py), &dims, codes.collect())?;
                let (names, is_ordered) = (array.categories(), array.is_ordinal());
                self.call("categories", (codes, names, is_ordered))
            }
            Array::Names(array) => {
                let (mut names, mut known) = (Vec::new(), HashMap::new());
                let mut code = |name| {
                    *known.entry(name).or_insert_with(|| {
                        names.push(name);
                        names.len() as i64 - 1
                    })
                };
                let codes = Vec::from_iter(array.members().map(&mut code));
                let codes = arrays::from_vec(numpy::dtype::<i64>(py), &dims, codes)?;
                self.call("members", (codes, names, array.class_name()))
            }
            Array::Times(times) => {
                let counts = self.ticks('M', &py.detach(|| Ticks::of_datetimes(times)), &dims)?;
                match times.time_zone() {
                    Some(zone) => self.call("zoned", (counts, zone)),
                    None => Ok(counts),
                }
            }
            Array::Durations(durations) => self.durations(durations, false),
            Array::Periods(periods) => {
                let parts = (periods.iter()).map(|one| (one.months(), one.days(), one.millis()));
                self.call("periods", (PyList::new(py, parts)?, dims))
            }
            Array::Objects(array) => self.objects(array, false),
            _ => Err(PyValueError::new_err("Python has no type for it")),
        }
    }

    fn text_list(&self, texts: &StringArray) -> PyResult<Any<'py>> {
        let mut list = arrays::with_capacity(texts.len())?;
        for text in texts.iter() {
            list.push(text.into_pyobject(self.py)?);
        }
        arrays::of_objects(self.py, texts.dims(), list)
    }

    /// pandas keeps text in Arrow's buffers if it can, and then needs no object for each row.
    fn text_column(&self, texts: &StringArray) -> PyResult<Any<'py>> {
        let (py, helpers) = (self.py, self.py.import("mat_runtime._frames")?);
        if texts.dims()[1..] != [1] || !helpers.getattr("TEXT_IS_ARROW")?.is_truthy()? {
            return self.text_list(texts);
        }
        let (mut bytes, mut ends) = (Vec::new(), vec![0]);
        for text in texts.iter() {
            bytes.extend_from_slice(text.unwrap_or_default().as_bytes());
            ends.push(bytes.len() as i64);
        }
        let present = PyArray1::from_iter(py, texts.iter().map(|text| text.is_some()));
        let (bytes, ends) = (PyArray1::from_vec(py, bytes), PyArray1::from_vec(py, ends));
        helpers.call_method1("arrow_texts", (bytes, ends, present))
    }

    /// `kind` is NumPy's letter for `datetime64` or `timedelta64`.
    fn ticks(&self, kind: char, ticks: &Ticks, dims: &[usize]) -> PyResult<Any<'py>> {
        const NOT_A_TIME: i64 = i64::MIN;
        if let Some(loss) = ticks.loss() {
            self.warn_that(&format!(
                "{loss}, so these are cut to milliseconds, or are NaT; saving restores them"
            ))?;
        }
        let counts = ticks.counts().iter().map(|one| one.unwrap_or(NOT_A_TIME));
        let dtype = PyArrayDescr::new(self.py, format!("{kind}8[{}]", ticks.unit().symbol()))?;
        arrays::from_vec(dtype, dims, counts.collect())
    }

    /// `frame` is the meaning of `value`.
    pub fn table(
        &mut self,
        value: &Value,
        frame: &DataFrame<'_>,
        depth: usize,
    ) -> PyResult<Any<'py>> {
        let (py, helpers) = (self.py, self.py.import("mat_runtime._frames")?);
        let mut columns = Vec::new();
        for column in frame.columns() {
            let stored = column.values();
            let origin = origins::of(py, template::of_column(stored))?;
            let mut values = self.column(stored, depth)?;
            // An `Object` that stands for several rows has no size while it is being saved.
            if frame.height() != 1 && values.is_instance(&self.helpers.getattr("Object")?)? {
                values = self.opaque(stored)?;
            }
            let values = (values, stored.class_name(), origin);
            columns.push((column.name(), values, column.unit(), column.description()));
        }
        let labels = frame.labels().raise(py)?;
        let origin = origins::of(py, labels.as_ref().and_then(template::of_array))?;
        let labels = labels.map(|labels| self.array(&labels)).transpose()?;
        let labels = (frame.label_name(), labels, origin);
        let user_data = self.new_struct()?;
        let [model, data] = template::of_table(value).raise(py)?;
        if let Some(data) = data {
            let mut whole = self.style;
            whole.squeeze = false;
            self.styled(whole, |this| {
                this.set_field(&user_data, "UserData", &data, depth + 1)
            })?;
        }
        let rest = (origins::of(py, model)?, user_data);
        let parts = (frame.height(), columns, labels, frame.description(), rest);
        helpers.call_method1("to_frame", parts)
    }

    /// An array with a row for each of the table's, or what stands for it.
    fn column(&mut self, values: &Value, depth: usize) -> PyResult<Any<'py>> {
        let mut whole = self.style;
        whole.squeeze = false;
        match Meaning::of_array(values) {
            Ok(Meaning::Array(Array::Texts(texts))) => {
                memory::require(self.py, memory::of_texts(&texts))?;
                self.text_column(&texts)
            }
            Ok(Meaning::Array(Array::Characters(text))) if text.is_empty() => self.text(text),
            Ok(Meaning::Array(array))
                if !matches!(
                    array,
                    Array::Values(_) | Array::Records(_) | Array::Functions(_)
                ) =>
            {
                let converted = self.styled(whole, |this| this.array(&array));
                converted.or_else(|error| self.as_stored(values, error))
            }
            _ => self.value(Cow::Borrowed(values), depth + 1),
        }
    }

    fn sparse(&self, matrix: &SparseMatrix) -> PyResult<Any<'py>> {
        let py = self.py;
        let largest = matrix.nnz().max(matrix.dims()[0]).max(matrix.dims()[1]);
        let is_small = i32::try_from(largest).is_ok();
        let indices = |indices: &[usize]| match is_small {
            true => {
                let narrow = Vec::from_iter(indices.iter().map(|index| *index as i32));
                Ok(PyArray1::from_vec(py, narrow).into_any())
            }
            false => arrays::from_items(numpy::dtype::<isize>(py), &[indices.len()], indices),
        };
        let shape = [matrix.nnz()];
        let real = arrays::with_class!(matrix.class(), T => {
            arrays::from_items(numpy::dtype::<T>(py), &shape, matrix.real::<T>().raise(py)?)?
        });
        let doubles = |imag| arrays::from_items(numpy::dtype::<f64>(py), &shape, imag);
        let imag = matrix.imag().map(doubles).transpose()?;
        let stored = arrays::dtype_of(py, matrix.stored_class());
        let rows = indices(matrix.row_indices())?;
        let starts = indices(matrix.column_starts())?;
        self.call("sparse", (matrix.dims(), starts, rows, real, imag, stored))
    }
}

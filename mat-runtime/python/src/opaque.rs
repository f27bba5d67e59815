//! A value that stays on the Rust side.

use std::io::Cursor;

use mat_runtime::model::{DataFrame, Meaning};
use mat_runtime::{Limits, ReadOptions, Value, WriteOptions, Writer};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyCapsule, PyTuple, PyType};

use crate::errors::Raise;
use crate::loading::{Loader, Style};
use crate::work::with_whole_stack;
use crate::{Any, arrow};

/// What a pickled value is called in the MAT-file that holds it.
const NAME: &str = "value";
const LIMITS: Limits = Limits::new().max_depth(Limits::DEEPEST);

/// A value that has no form in Python, such as a Java object. It can be saved again as it was.
#[pyclass(frozen, module = "mat_runtime")]
pub struct Opaque(pub Value);

impl Opaque {
    fn frame(&self) -> PyResult<DataFrame<'_>> {
        match Meaning::of_array(&self.0) {
            Ok(Meaning::Table(frame)) => Ok(frame),
            _ => Err(PyTypeError::new_err("the value is not a table")),
        }
    }
}

#[pymethods]
impl Opaque {
    #[new]
    fn unpickle(py: Python<'_>, file: PyBackedBytes) -> PyResult<Self> {
        let options = ReadOptions::new().limits(LIMITS);
        let read = || options.open_bytes(file)?.read(NAME);
        py.detach(|| with_whole_stack(read)).map(Self).raise(py)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyType>, (Vec<u8>,))> {
        let write = || {
            let mut file = Cursor::new(Vec::new());
            let mut writer = Writer::new(&mut file, &WriteOptions::default().limits(LIMITS))?;
            writer.write(NAME, &self.0)?;
            writer.finish()?;
            Ok(file.into_inner())
        };
        let file = py.detach(|| with_whole_stack(write)).raise(py)?;
        Ok((py.get_type::<Self>(), (file,)))
    }

    /// What MATLAB's `class` would say.
    #[getter]
    fn class_name(&self) -> &str {
        self.0.class_name()
    }

    /// The size in MATLAB.
    #[getter]
    fn shape<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        match self.frame() {
            Ok(frame) => PyTuple::new(py, [frame.height(), frame.columns().len()]),
            Err(_) => PyTuple::new(py, self.0.dims()),
        }
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let class_name = mat_runtime::inspect::printable(self.class_name());
        Ok(format!("<Opaque {class_name}, shape {}>", self.shape(py)?))
    }

    /// It never changes.
    fn __deepcopy__<'py>(this: Bound<'py, Self>, _memo: Any<'py>) -> Bound<'py, Self> {
        this
    }

    /// Whether it loads as `None`.
    fn _is_missing(&self) -> bool {
        mat_runtime::views::template::is_missing(&self.0)
    }

    /// The class in each cell, if it is a cell array.
    fn _cell_classes(&self) -> Vec<&str> {
        let cells = self.0.as_cell().map_or(&[][..], |array| array.cells());
        cells.iter().map(Value::class_name).collect()
    }

    /// The names of the columns, if it is a table.
    fn _columns(&self) -> Option<Vec<String>> {
        let frame = self.frame().ok()?;
        let names = frame.columns().iter().map(|column| column.name().into());
        Some(names.collect())
    }

    fn _arrow_stream<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        let batch = py.detach(|| with_whole_stack(|| arrow::to_batch(&self.0)));
        arrow::to_capsule(py, batch.raise(py)?)
    }

    /// The value as `load` gives it. A table that cannot be converted is an error.
    fn _to_pandas<'py>(&self, py: Python<'py>, style: Style) -> PyResult<Any<'py>> {
        let mut loader = Loader::new(py, style)?;
        let table = loader.table(&self.0, &self.frame()?, 0)?;
        loader.finish()?;
        Ok(table)
    }
}

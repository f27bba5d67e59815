//! From Python objects to values.
//!
//! The commonest types are converted here. Python describes any other as a form; see `forms.rs`.

mod forms;
mod objects;

use std::collections::HashMap;
use std::fmt::Display;

use mat_runtime::{CellArray, CharArray, DenseArray, Limits, ObjectGraph, StructArray, Value};
use numpy::PyUntypedArray;
use numpy::prelude::*;
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyString};

use crate::arrays::{self, Array, FromArray};
use crate::opaque::Opaque;
use crate::work::{Pauses, one_level_down};
use crate::{Any, errors};

/// How Python objects become values. `_saving.Rules` documents the fields.
#[derive(FromPyObject)]
pub struct Rules {
    describe: Py<PyAny>,
    pub like_scipy: bool,
    columns: bool,
    longest_field: usize,
}

/// An exception, with the path to the value that caused it.
pub struct Failure {
    cause: PyErr,
    /// From the innermost.
    steps: Vec<String>,
}

type Outcome<T = Value> = Result<T, Failure>;

impl From<PyErr> for Failure {
    fn from(cause: PyErr) -> Self {
        let steps = Vec::new();
        Self { cause, steps }
    }
}

impl From<mat_runtime::Error> for Failure {
    fn from(error: mat_runtime::Error) -> Self {
        Python::attach(|py| errors::to_python(py, &error, None)).into()
    }
}

impl Failure {
    #[cold]
    fn within(mut self, step: impl Display) -> Self {
        self.steps.push(step.to_string());
        self
    }
}

/// Converts the variables of one file, so that their shared handles stay shared.
pub struct Saver<'py> {
    py: Python<'py>,
    rules: Rules,
    numpy: Bound<'py, PyModule>,
    numpy_scalar: Any<'py>,
    /// The subclasses of `dict` and `ndarray` in which loading puts values.
    struct_type: Any<'py>,
    cells_type: Any<'py>,
    /// The subclass of `float64` that has an origin.
    double_type: Any<'py>,
    graph: ObjectGraph,
    /// Objects and maps by their address. Keeping them keeps the addresses theirs.
    known: HashMap<usize, (Any<'py>, Value)>,
    /// Objects that are in the graph without their properties.
    unfilled: Vec<(Any<'py>, Value)>,
    /// How often an object of the graph was met, and how often inside a table or a map.
    handles_met: usize,
    enclosed_handles: usize,
    pauses: Pauses,
}

impl<'py> Saver<'py> {
    pub fn new(py: Python<'py>, rules: Rules) -> PyResult<Self> {
        let numpy = py.import("numpy")?;
        let holders = py.import("mat_runtime._holders")?;
        Ok(Self {
            py,
            rules,
            struct_type: holders.getattr("Struct")?,
            cells_type: holders.getattr("Cells")?,
            double_type: holders.getattr("Double")?,
            numpy_scalar: numpy.getattr("generic")?,
            numpy,
            graph: ObjectGraph::new(),
            known: HashMap::new(),
            unfilled: Vec::new(),
            handles_met: 0,
            enclosed_handles: 0,
            pauses: Pauses::default(),
        })
    }

    /// Its objects look empty until [`Self::finish`].
    pub fn variable(&mut self, name: &str, object: &Any<'py>) -> PyResult<Value> {
        let value = self.value(object, 0);
        let filled = value.and_then(|value| self.fill_objects().map(|()| value));
        filled.map_err(|Failure { cause, steps }| {
            let path = name.to_owned() + &String::from_iter(steps.into_iter().rev());
            errors::located(self.py, cause, &path)
        })
    }

    pub fn finish(self) -> PyResult<()> {
        errors::Raise::raise(self.graph.finish(), self.py)
    }

    /// `object` as an array, if it is one whose class adds no meaning.
    pub fn plain_array(&self, object: &Any<'py>) -> PyResult<Option<Array<'py>>> {
        let is_plain = object.is_exact_instance_of::<PyUntypedArray>()
            || object.get_type().is(self.numpy.getattr("memmap")?);
        Ok(object.cast().ok().filter(|_| is_plain).cloned())
    }

    /// MATLAB's size for a NumPy shape.
    pub fn dims(&self, shape: &[usize]) -> Vec<usize> {
        match *shape {
            [] => vec![1, 1],
            [0] => vec![0, 0],
            [count] if self.rules.columns => vec![count, 1],
            [count] => vec![1, count],
            _ => shape.to_vec(),
        }
    }

    fn value(&mut self, object: &Any<'py>, depth: usize) -> Outcome {
        self.pauses.step(self.py)?;
        if let Ok(array) = object.cast_exact::<PyUntypedArray>() {
            if let Some(value) = self.leaf_array(array)? {
                return Ok(value);
            }
        } else if let Ok(text) = object.cast_exact::<PyString>() {
            if let Some(text) = text.to_str().ok().filter(|text| !text.contains('\0')) {
                return Ok(text.into());
            }
        } else if let Ok(number) = object.cast_exact::<PyFloat>() {
            return Ok(number.value().into());
        } else if let Ok(truth) = object.cast_exact::<PyBool>() {
            return Ok(truth.is_true().into());
        } else if object.is_exact_instance_of::<PyInt>() {
            if let Ok(number) = object.extract::<i64>() {
                return Ok(number.into());
            }
        } else if object.is_instance(&self.numpy_scalar)?
            && !object.get_type().is(&self.double_type)
        {
            let array = (self.numpy).call_method1(intern!(self.py, "asarray"), (object,))?;
            if let Some(value) = self.leaf_array(&array.extract().map_err(PyErr::from)?)? {
                return Ok(value);
            }
        }
        // Each level of nesting may take a form and then the object that it names.
        if depth > 2 * Limits::DEEPEST {
            return Err(PyValueError::new_err("the value holds itself, or nests too deep").into());
        }
        one_level_down(|| self.compound(object, depth + 1))
    }

    /// The value of a field, a column or the like, which `step` names for errors.
    fn value_at(&mut self, step: impl Display, object: &Any<'py>, depth: usize) -> Outcome {
        (self.value(object, depth)).map_err(|failure| failure.within(step))
    }

    fn compound(&mut self, object: &Any<'py>, depth: usize) -> Outcome {
        let class = object.get_type();
        if (object.is_exact_instance_of::<PyUntypedArray>() || class.is(&self.cells_type))
            && let Ok(array) = object.cast::<PyUntypedArray>()
            && array.dtype().kind() == b'O'
        {
            let shape = array.shape().to_vec();
            let items = array
                .call_method1(intern!(self.py, "ravel"), ("F",))?
                .call_method0(intern!(self.py, "tolist"))?;
            return self.cells(&shape, items.extract()?, depth);
        }
        let has_origins =
            || Ok::<_, PyErr>(!object.getattr(intern!(self.py, "_origins"))?.is_none());
        if (object.is_exact_instance_of::<PyDict>()
            || (class.is(&self.struct_type) && !has_origins()?))
            && let Ok(dict) = object.cast::<PyDict>()
            && let Some((names, values)) = self.ordinary_fields(dict)
        {
            return Ok(self.structs(&[], names, values, depth)?.into());
        }
        if let Ok(opaque) = object.cast_exact::<Opaque>() {
            return Ok(opaque.get().0.clone());
        }
        if let Some(known) = self.known(object) {
            return Ok(known);
        }
        let form = self.rules.describe.bind(self.py).call1((object,))?;
        self.form(object, &form, depth)
    }

    /// An array of numbers or one text, if that is what it holds.
    fn leaf_array(&self, array: &Array<'py>) -> Outcome<Option<Value>> {
        let dtype = array.dtype();
        if let Some(class) = arrays::class_of(&dtype) {
            let dims = self.dims(array.shape());
            let dense = arrays::with_class!(class, T => DenseArray::new(&dims, T::copy(array)?))?;
            return Ok(Some(dense.into()));
        }
        if dtype.kind() == b'U' && array.len() == 1 && array.ndim() < 2 {
            let points: Vec<u32> = arrays::to_items(array)?;
            if !points.contains(&0) {
                let text = CharArray::from_code_points(&[1, points.len()], &points)?;
                return Ok(Some(text.into()));
            }
        }
        Ok(None)
    }

    /// The names and values, unless a name needs a closer look.
    fn ordinary_fields(&self, dict: &Bound<'py, PyDict>) -> Option<(Vec<String>, Vec<Any<'py>>)> {
        let is_ordinary = |name: &String| {
            name.starts_with(char::is_alphabetic) && name.len() <= self.rules.longest_field
        };
        let field = |(key, value): (Any<'py>, _)| {
            let name = key.cast_exact::<PyString>().ok()?.extract().ok();
            Some((name.filter(is_ordinary)?, value))
        };
        dict.iter().map(field).collect()
    }

    fn cells(&mut self, shape: &[usize], items: Vec<Any<'py>>, depth: usize) -> Outcome {
        let cells = self.each(&items, depth, |index| format!("{{{}}}", index + 1))?;
        Ok(CellArray::new(&self.dims(shape), cells)?.into())
    }

    /// `items` are the fields of the first element, then those of the second, and so on.
    fn structs(
        &mut self,
        shape: &[usize],
        names: Vec<String>,
        items: Vec<Any<'py>>,
        depth: usize,
    ) -> Outcome<StructArray> {
        let values = self.each(&items, depth, |index| {
            let (element, name) = (index / names.len(), &names[index % names.len()]);
            match items.len() == names.len() {
                true => format!(".{name}"),
                false => format!("({}).{name}", element + 1),
            }
        })?;
        Ok(StructArray::new(&self.dims(shape), names, values)?)
    }

    /// `step` names the item at an index, for errors.
    fn each(
        &mut self,
        items: &[Any<'py>],
        depth: usize,
        step: impl Fn(usize) -> String,
    ) -> Outcome<Vec<Value>> {
        let mut values = arrays::with_capacity(items.len())?;
        for (index, item) in items.iter().enumerate() {
            let value = self.value(item, depth);
            values.push(value.map_err(|failure| failure.within(step(index)))?);
        }
        Ok(values)
    }
}

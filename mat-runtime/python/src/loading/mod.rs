//! From values to Python objects.

mod meanings;
mod members;
mod memory;
mod objects;
mod scipy;
mod stored;

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use mat_runtime::views::template;
use mat_runtime::{Object, ObjectId, Value};
use pyo3::call::PyCallArgs;
use pyo3::exceptions::{PyException, PyMemoryError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyType};

use self::objects::Unfilled;
use crate::Any;
use crate::arrays::{self, Dtype};
use crate::errors::{self, Raise};
use crate::opaque::Opaque;
use crate::work::{Pauses, one_level_down};

/// Which Python types values get. `_loading.Style` documents the fields.
#[derive(FromPyObject, Clone, Copy, Default)]
pub struct Style {
    exact: bool,
    squeeze: bool,
    scipy: Option<scipy::Keywords>,
}

impl Style {
    pub const EXACT: Self = Self {
        exact: true,
        squeeze: false,
        scipy: None,
    };
}

/// Python objects by the identity of a MATLAB object, which is kept so that its id stays its own.
type Converted<'py> = HashMap<ObjectId, (Object, Any<'py>)>;

/// A Python object, and its origin if the place where it is put has to keep that.
type Entry<'py> = (Any<'py>, Option<Any<'py>>);

/// Values, and the position and origin of each whose place has to keep that.
type Children<'py> = (Vec<Any<'py>>, Vec<(usize, Any<'py>)>);

/// Converts the values of one read, so that their shared handles stay shared.
pub struct Loader<'py> {
    py: Python<'py>,
    style: Style,
    /// The module `_loading`.
    helpers: Bound<'py, PyModule>,
    /// The subclasses of `dict` and `ndarray` that hold values.
    struct_type: Bound<'py, PyType>,
    cells_type: Bound<'py, PyType>,
    /// The variable that is being converted, for warnings.
    name: String,
    objects: Converted<'py>,
    maps_and_tables: Converted<'py>,
    /// The tables and maps that the current value is inside.
    enclosing: HashSet<ObjectId>,
    unfilled: Vec<(Unfilled<'py>, Style)>,
    /// The objects that still need their members.
    without_members: Vec<(Value, Any<'py>, Style)>,
    /// By the address of each member: what it became, once it was met.
    members: HashMap<*const Value, Option<Entry<'py>>>,
    /// The fields met last, which the structs in a large cell mostly share.
    fields: Vec<Rc<stored::Fields<'py>>>,
    /// The dtype of text of each length, once it was needed.
    text_dtypes: Vec<Option<Dtype<'py>>>,
    pauses: Pauses,
}

fn is_limit(py: Python<'_>, error: &PyErr) -> bool {
    (error.value(py).getattr("kind")).is_ok_and(|kind| kind.to_string() == "Limit")
}

impl<'py> Loader<'py> {
    pub fn new(py: Python<'py>, style: Style) -> PyResult<Self> {
        static HELPERS: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
        let import = || py.import("mat_runtime._loading").map(Bound::unbind);
        let helpers = HELPERS.get_or_try_init(py, import)?.bind(py).clone();
        Ok(Self {
            py,
            style,
            struct_type: helpers.getattr(intern!(py, "Struct"))?.cast_into()?,
            cells_type: helpers.getattr(intern!(py, "Cells"))?.cast_into()?,
            helpers,
            name: String::new(),
            objects: HashMap::new(),
            maps_and_tables: HashMap::new(),
            enclosing: HashSet::new(),
            unfilled: Vec::new(),
            without_members: Vec::new(),
            members: HashMap::new(),
            fields: Vec::new(),
            text_dtypes: Vec::new(),
            pauses: Pauses::default(),
        })
    }

    /// The key for a variable, and its value.
    pub fn variable(&mut self, name: &str, value: Value) -> PyResult<(Any<'py>, Any<'py>)> {
        name.clone_into(&mut self.name);
        let entry = self.entry(Cow::Owned(value), 0);
        match entry.and_then(|entry| self.finish().map(|()| entry)) {
            Err(error) if is_limit(self.py, &error) => Err(errors::located(self.py, error, name)),
            Err(error) => Err(error),
            Ok((value, origin)) => Ok((self.key(name, origin)?, value)),
        }
    }

    /// A value for other uses than saving, so without its origin.
    pub fn data(&mut self, value: Value) -> PyResult<Any<'py>> {
        let converted = self.convert(Cow::Owned(value), 0)?;
        self.finish().map(|()| converted)
    }

    /// `name` as the key of a `dict`, which keeps any origin of its value.
    fn key(&self, name: impl IntoPyObject<'py>, origin: Option<Any<'py>>) -> PyResult<Any<'py>> {
        match origin {
            None => pyo3::IntoPyObjectExt::into_bound_py_any(name, self.py),
            Some(origin) => self.call("named", (name, origin)),
        }
    }

    /// An empty `Struct`. Filling it from here does not call its `__setitem__`.
    fn new_struct(&self) -> PyResult<Bound<'py, PyDict>> {
        Ok(self.struct_type.call0()?.cast_into()?)
    }

    fn set_field(
        &mut self,
        fields: &Bound<'py, PyDict>,
        name: &str,
        value: &Value,
        depth: usize,
    ) -> PyResult<()> {
        let (converted, origin) = self.entry(Cow::Borrowed(value), depth)?;
        fields.set_item(self.key(name, origin)?, converted)
    }

    /// Calls a function or a class of `_loading`.
    fn call(&self, name: &str, arguments: impl PyCallArgs<'py>) -> PyResult<Any<'py>> {
        self.helpers.call_method1(name, arguments)
    }

    fn value(&mut self, value: Cow<'_, Value>, depth: usize) -> PyResult<Any<'py>> {
        Ok(self.entry(value, depth)?.0)
    }

    /// An owned value gives its large buffers to NumPy.
    #[inline]
    fn entry(&mut self, value: Cow<'_, Value>, depth: usize) -> PyResult<Entry<'py>> {
        let address = std::ptr::from_ref(&*value);
        match self.members.get(&address) {
            None => self.with_origin(value, depth),
            Some(Some(known)) => Ok(known.clone()),
            Some(None) => {
                let entry = self.with_origin(value, depth)?;
                self.members.insert(address, Some(entry.clone()));
                Ok(entry)
            }
        }
    }

    #[inline]
    fn with_origin(&mut self, value: Cow<'_, Value>, depth: usize) -> PyResult<Entry<'py>> {
        let is_simplified = match *value {
            Value::Enumeration(_) => true,
            Value::Object(_) => !self.style.exact,
            _ => !self.style.exact && self.style.scipy.is_none(),
        };
        let template = is_simplified.then(|| template::of(&value)).flatten();
        let converted = self.convert(value, depth)?;
        match template {
            None => Ok((converted, None)),
            Some(template) => self
                .call("attach", (converted, Opaque(template)))?
                .extract(),
        }
    }

    #[inline]
    fn convert(&mut self, value: Cow<'_, Value>, depth: usize) -> PyResult<Any<'py>> {
        self.pauses.step(self.py)?;
        if !arrays::can_hold(value.dims()) && !matches!(*value, Value::Sparse(_)) {
            self.warn(&value, "NumPy cannot hold an array of its size")?;
            return self.opaque(&value);
        }
        let is_plain = !self.style.exact && self.style.scipy.is_none();
        memory::require_for_value(&value, matches!(value, Cow::Owned(_)), is_plain)
            .raise(self.py)?;
        match (&*value, self.style.scipy) {
            (Value::Dense(_), None) => self.numbers(stored::dense(value)),
            (Value::Dense(_), Some(keywords)) => self.scipy_numbers(stored::dense(value), keywords),
            (Value::Char(text), None) => self.text(text),
            (Value::Char(text), Some(keywords)) => self.scipy_text(text, keywords),
            _ => one_level_down(|| self.compound(value, depth)),
        }
    }

    fn compound(&mut self, value: Cow<'_, Value>, depth: usize) -> PyResult<Any<'py>> {
        match (&*value, self.style.scipy) {
            (
                Value::Cell(_) | Value::Struct(_) | Value::FunctionHandle(_) | Value::Opaque(_),
                Some(keywords),
            ) => self.scipy_compound(value, depth, keywords),
            (Value::Cell(_), None) => self.cells(value, depth),
            (Value::Struct(_), None) => self.structs(value, depth),
            (Value::Symbol(text), _) => self.call("Symbol", (text,)),
            (Value::Literal(number), _) => self.call("BareInteger", (number,)),
            // scipy does not decode objects, so they are the same as from `load`.
            _ => {
                let mut style = self.style;
                style.scipy = None;
                self.styled(style, |this| {
                    (this.meaning(&value, depth)).or_else(|error| this.as_stored(&value, error))
                })
            }
        }
    }

    /// The values of the cells or fields in `value`.
    fn children(&mut self, value: Cow<'_, Value>, depth: usize) -> PyResult<Children<'py>> {
        let (owned, borrowed) = match value {
            Cow::Owned(Value::Cell(array)) => (array.into_cells(), Vec::new()),
            Cow::Owned(Value::Struct(array)) => (array.into_values(), Vec::new()),
            Cow::Borrowed(Value::Cell(array)) => (Vec::new(), vec![array.cells()]),
            Cow::Borrowed(Value::Struct(array)) => {
                let elements = array.elements().take_while(|values| !values.is_empty());
                (Vec::new(), elements.collect())
            }
            _ => Default::default(),
        };
        let borrowed = borrowed.iter().copied().flatten().map(Cow::Borrowed);
        let mut converted = arrays::with_capacity(owned.len() + borrowed.clone().count())?;
        let mut origins = Vec::new();
        for child in owned.into_iter().map(Cow::Owned).chain(borrowed) {
            let (value, origin) = self.entry(child, depth + 1)?;
            origins.extend(origin.map(|origin| (converted.len(), origin)));
            converted.push(value);
        }
        Ok((converted, origins))
    }

    /// What stands for a value that could not be converted, so that the others are not lost.
    fn as_stored(&mut self, value: &Value, error: PyErr) -> PyResult<Any<'py>> {
        if !error.is_instance_of::<PyException>(self.py)
            || error.is_instance_of::<PyMemoryError>(self.py)
            || is_limit(self.py, &error)
        {
            return Err(error);
        }
        self.warn(value, &error.value(self.py).to_string())?;
        // Only exact properties are sure to make the same object when they are saved.
        match value.as_object() {
            Ok(object) => self.styled(Style::EXACT, |this| this.object(object)),
            Err(_) => self.opaque(value),
        }
    }

    fn opaque(&self, value: &Value) -> PyResult<Any<'py>> {
        Ok(Bound::new(self.py, Opaque(value.clone()))?.into_any())
    }

    fn warn(&self, value: &Value, reason: &str) -> PyResult<()> {
        let class = value.class_name();
        self.warn_that(&format!("a {class} is left as it is stored: {reason}"))
    }

    fn warn_that(&self, message: &str) -> PyResult<()> {
        let separator = if self.name.is_empty() { "" } else { ": " };
        let message = format!("{}{separator}{message}", self.name);
        errors::warn(self.py, [mat_runtime::inspect::printable(&message)])
    }

    fn styled<T>(&mut self, style: Style, convert: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.style, style);
        let converted = convert(self);
        self.style = outer;
        converted
    }

    /// The shape of an array of size `dims`. Squeezing leaves at least one axis.
    fn shape<'d>(&self, dims: &'d [usize]) -> Cow<'d, [usize]> {
        match self.style.squeeze {
            true if dims.iter().all(|size| *size == 1) => Cow::Borrowed(&[1]),
            true => dims.iter().copied().filter(|size| *size != 1).collect(),
            false => Cow::Borrowed(dims),
        }
    }
}

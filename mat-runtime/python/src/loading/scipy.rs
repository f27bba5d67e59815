//! Values in the types and shapes that `scipy.io.loadmat` gives them.

use std::borrow::Cow;

use mat_runtime::{CharArray, Class, DenseArray, Value};
use pyo3::call::PyCallArgs;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};

use super::Loader;
use super::stored::texts_along;
use crate::errors::Raise;
use crate::{Any, arrays};

/// The keywords of `loadmat`, apart from `squeeze_me`.
#[derive(FromPyObject, Clone, Copy)]
pub struct Keywords {
    mat_dtype: bool,
    chars_as_strings: bool,
    struct_as_record: bool,
    is_level4: bool,
}

impl<'py> Loader<'py> {
    /// The shape of an array of size `dims`. A squeezed scalar has no axes.
    #[inline]
    fn scipy_shape(&self, dims: &[usize]) -> Vec<usize> {
        match self.style.squeeze {
            true if dims.contains(&0) => vec![0],
            true => dims.iter().copied().filter(|size| *size != 1).collect(),
            false => dims.to_vec(),
        }
    }

    /// An array with no axes gives way to its element.
    #[inline]
    fn unwrapped(&self, array: Any<'py>, shape: &[usize]) -> PyResult<Any<'py>> {
        match shape {
            [] => array.call_method0(intern!(self.py, "item")),
            _ => Ok(array),
        }
    }

    /// Calls a function or a class of `_scipy_like`.
    fn call_scipy(&self, name: &str, arguments: impl PyCallArgs<'py>) -> PyResult<Any<'py>> {
        let module = self.helpers.getattr(intern!(self.py, "scipy_like"))?;
        module.call_method1(name, arguments)
    }

    #[inline]
    pub(super) fn scipy_numbers(
        &self,
        array: Cow<'_, DenseArray>,
        keywords: Keywords,
    ) -> PyResult<Any<'py>> {
        let (shape, class) = (self.scipy_shape(array.dims()), array.class());
        let converted = if array.is_complex() {
            let stored = arrays::dtype_of(self.py, class);
            let numbers = self.number_array(array, &shape)?;
            let parts = (numbers, stored, keywords.mat_dtype, keywords.is_level4);
            self.call_scipy("complex_numbers", parts)?
        } else if class == Class::Logical && !keywords.mat_dtype {
            arrays::from_real(self.py, array, &shape)?.call_method1("view", ("u1",))?
        } else {
            arrays::from_real(self.py, array, &shape)?
        };
        self.unwrapped(converted, &shape)
    }

    #[inline]
    pub(super) fn scipy_text(
        &mut self,
        text: &CharArray,
        keywords: Keywords,
    ) -> PyResult<Any<'py>> {
        match *text.dims() {
            [_, 0] if keywords.chars_as_strings => {
                arrays::from_items::<u32>(self.text_dtype(1)?, &[0], &[])
            }
            [.., length] if length > 0 && keywords.chars_as_strings => {
                let (shape, length, points) = texts_along(text, text.dims().len() - 1)?;
                let shape = self.scipy_shape(&shape);
                let texts = arrays::from_vec(self.text_dtype(length)?, &shape, points)?;
                match shape.len() {
                    0 | 1 => self.unwrapped(texts, &shape),
                    // scipy has these in row-major order.
                    _ => texts.call_method1("copy", ("C",)),
                }
            }
            _ => {
                let (letters, squeeze) = (self.letters(text)?, self.style.squeeze);
                self.call_scipy("chars", (letters, keywords.chars_as_strings, squeeze))
            }
        }
    }

    pub(super) fn scipy_compound(
        &mut self,
        value: Cow<'_, Value>,
        depth: usize,
        keywords: Keywords,
    ) -> PyResult<Any<'py>> {
        let shape = self.scipy_shape(value.dims());
        match &*value {
            Value::Struct(_) => self.scipy_structs(value, &shape, depth, keywords),
            Value::FunctionHandle(handle) => {
                let description = match value.is_empty() {
                    true => arrays::of_objects(self.py, &shape, Vec::new())?,
                    false => self.value(Cow::Borrowed(handle.description()), depth + 1)?,
                };
                self.call_scipy("MatlabFunction", (description,))
            }
            Value::Opaque(opaque) => {
                let payload = self.value(Cow::Borrowed(opaque.payload()), depth + 1)?;
                let name = if depth == 0 { &*self.name } else { "" };
                let (system, class) = (opaque.type_system(), opaque.class_name());
                self.call_scipy("opaque", (name, system, class, payload))
            }
            _ => {
                let cells = arrays::of_objects(self.py, &shape, self.children(value, depth)?.0)?;
                self.unwrapped(cells, &shape)
            }
        }
    }

    fn scipy_structs(
        &mut self,
        value: Cow<'_, Value>,
        shape: &[usize],
        depth: usize,
        keywords: Keywords,
    ) -> PyResult<Any<'py>> {
        let py = self.py;
        let array = value.as_struct().raise(py)?;
        let (count, fields) = (array.len(), self.fields(array)?);
        let class_name = array.class_name().map(str::to_owned);
        let (values, _) = self.children(value, depth)?;
        let has_records = keywords.struct_as_record && !fields.names.is_empty();
        let converted = if has_records {
            arrays::from_objects(None, self.dtype_of(&fields)?, shape, values)?
        } else {
            let mut elements = arrays::with_capacity(count)?;
            if keywords.struct_as_record {
                elements.resize(count, py.None().into_bound(py));
            } else {
                let module = self.helpers.getattr(intern!(py, "scipy_like"))?;
                let class = module.getattr(intern!(py, "mat_struct"))?;
                let names = PyList::new(py, &fields.names)?;
                let mut values = values.into_iter();
                for _ in 0..count {
                    self.pauses.step(py)?;
                    let element = class.call0()?;
                    let attributes = element.getattr(intern!(py, "__dict__"))?;
                    let attributes = attributes.cast::<PyDict>()?;
                    attributes.set_item(intern!(py, "_fieldnames"), &names)?;
                    for (name, value) in fields.names.iter().zip(&mut values) {
                        attributes.set_item(name, value)?;
                    }
                    elements.push(element);
                }
            }
            arrays::of_objects(py, shape, elements)?
        };
        match class_name {
            _ if shape.is_empty() && !has_records => self.unwrapped(converted, shape),
            Some(class_name) if !(self.style.squeeze && count == 0) => {
                self.call_scipy("MatlabObject", (converted, class_name))
            }
            _ => Ok(converted),
        }
    }
}

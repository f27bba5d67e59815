//! Numbers, characters, cells and structs, which need no decoding.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::HashSet;
use std::rc::Rc;

use mat_runtime::{CharArray, Class, DenseArray, StructArray, Value};
use numpy::{Complex32, Complex64, PyArrayDescr};
use pyo3::prelude::*;
use pyo3::types::PyString;

use super::{Children, Loader};
use crate::Any;
use crate::arrays::{self, Dtype};
use crate::errors::Raise;

/// The fields of a struct array.
pub struct Fields<'py> {
    stored: Vec<String>,
    /// With repeated names made distinct.
    pub names: Vec<Any<'py>>,
    /// Once they were needed: the dtype for scipy, and ours, whose elements are of the class `Record`.
    dtypes: [OnceCell<Dtype<'py>>; 2],
}

/// The array that `value` is known to be.
#[inline]
pub fn dense(value: Cow<'_, Value>) -> Cow<'_, DenseArray> {
    match value {
        Cow::Owned(Value::Dense(array)) => Cow::Owned(array),
        Cow::Borrowed(Value::Dense(array)) => Cow::Borrowed(array),
        _ => unreachable!("the caller matched on the value"),
    }
}

impl<'py> Loader<'py> {
    #[inline]
    pub(super) fn numbers(&self, array: Cow<'_, DenseArray>) -> PyResult<Any<'py>> {
        match array.len() {
            1 if !self.style.exact && !array.is_complex() => arrays::scalar(self.py, &array),
            1 if !self.style.exact => self.number_array(array, &[])?.get_item(()),
            _ => {
                let shape = self.shape(array.dims()).into_owned();
                self.number_array(array, &shape)
            }
        }
    }

    /// NumPy has no complex integers, so those are records until `complex_integers` converts them.
    pub(super) fn number_array(
        &self,
        array: Cow<'_, DenseArray>,
        shape: &[usize],
    ) -> PyResult<Any<'py>> {
        let py = self.py;
        match array.class() {
            _ if !array.is_complex() => arrays::from_real(py, array, shape),
            Class::Double => self.pairs::<f64>(numpy::dtype::<Complex64>(py), array, shape),
            Class::Single => self.pairs::<f32>(numpy::dtype::<Complex32>(py), array, shape),
            class => arrays::with_class!(class, T => {
                let part = numpy::dtype::<T>(py);
                let dtype = PyArrayDescr::new(py, [("real", &part), ("imag", &part)])?;
                let records = self.pairs::<T>(dtype, array, shape)?;
                match self.style.exact {
                    true => Ok(records),
                    false => self.call("complex_integers", (records,)),
                }
            }),
        }
    }

    /// Each real part followed by its imaginary part.
    fn pairs<T: mat_runtime::Element>(
        &self,
        dtype: Dtype<'py>,
        array: Cow<'_, DenseArray>,
        shape: &[usize],
    ) -> PyResult<Any<'py>> {
        let pairs = array.into_owned().into_pairs::<T>().raise(self.py)?;
        arrays::from_vec(dtype, shape, pairs.into_flattened())
    }

    #[inline]
    pub(super) fn text(&mut self, text: &CharArray) -> PyResult<Any<'py>> {
        if self.style.exact {
            let units = Vec::from_iter(text.units().map(u32::from));
            let letters = arrays::from_vec(self.text_dtype(1)?, text.dims(), units)?;
            return self.call("char_array", (letters,));
        }
        if (text.is_empty() || text.dims()[1] == text.len())
            && let Ok(row) = text.to_text()
        {
            return Ok(PyString::new(self.py, &row).into_any());
        }
        let rows = self.rows(text)?;
        match text.dims()[1] == text.len() {
            true => rows.call_method0("item"),
            false => Ok(rows),
        }
    }

    /// An array with the text of each row. Several rows lose the blanks that pad them.
    pub(super) fn rows(&mut self, text: &CharArray) -> PyResult<Any<'py>> {
        let (shape, length, mut points) = texts_along(text, 1)?;
        if points.len() > length {
            for row in points.chunks_exact_mut(length) {
                let padding = row.iter_mut().rev().skip_while(|point| **point == 0);
                (padding.take_while(|point| **point == u32::from(' ')))
                    .for_each(|point| *point = 0);
            }
        }
        let dtype = self.text_dtype(length)?;
        arrays::from_vec(dtype, &self.shape(&shape), points)
    }

    /// An array with an element for each code point.
    pub(super) fn letters(&mut self, text: &CharArray) -> PyResult<Any<'py>> {
        let (dims, points) = text.to_code_points();
        arrays::from_vec(self.text_dtype(1)?, &dims, points)
    }

    #[inline]
    pub(super) fn text_dtype(&mut self, length: usize) -> PyResult<Dtype<'py>> {
        const LONGEST_CACHED: usize = 256;
        if let Some(Some(dtype)) = self.text_dtypes.get(length) {
            return Ok(dtype.clone());
        }
        let dtype = PyArrayDescr::new(self.py, format!("U{length}"))?;
        if length <= LONGEST_CACHED {
            self.text_dtypes
                .resize(self.text_dtypes.len().max(length + 1), None);
            self.text_dtypes[length] = Some(dtype.clone());
        }
        Ok(dtype)
    }

    pub(super) fn cells(&mut self, value: Cow<'_, Value>, depth: usize) -> PyResult<Any<'py>> {
        let shape = self.shape(value.dims()).into_owned();
        // Only numbers and strings have a class to keep when they are replaced.
        let has_class = |cell: &Value| matches!(cell, Value::Dense(_) | Value::Object(_));
        let cells = value.as_cell().raise(self.py)?.cells();
        let is_plain = !cells.iter().any(has_class);
        let children = self.children(value, depth)?;
        self.holder(is_plain, PyArrayDescr::object(self.py), &shape, children)
    }

    /// An array of cells or of structs.
    fn holder(
        &self,
        is_plain: bool,
        dtype: Dtype<'py>,
        shape: &[usize],
        (values, origins): Children<'py>,
    ) -> PyResult<Any<'py>> {
        let note = |(place, origin): (usize, _)| (place, values[place].clone(), origin);
        let notes = Vec::from_iter(origins.into_iter().map(note));
        let subclass = (!is_plain).then_some(&self.cells_type);
        let array = arrays::from_objects(subclass, dtype, shape, values)?;
        match notes.is_empty() {
            true => Ok(array),
            false => self.call("noted", (array, notes)),
        }
    }

    pub(super) fn structs(&mut self, value: Cow<'_, Value>, depth: usize) -> PyResult<Any<'py>> {
        let array = value.as_struct().raise(self.py)?;
        let (fields, class_name) = (self.fields(array)?, array.class_name().map(str::to_owned));
        if array.len() == 1 && !self.style.exact {
            let (record, (values, origins)) = (self.new_struct()?, self.children(value, depth)?);
            let mut origins = origins.into_iter().peekable();
            for (place, (name, value)) in fields.names.iter().zip(values).enumerate() {
                let origin = origins.next_if(|(at, _)| *at == place);
                record.set_item(self.key(name, origin.map(|(_, origin)| origin))?, value)?;
            }
            return match class_name {
                Some(class_name) => self.call("old_style_object", (class_name, record)),
                None => Ok(record.into_any()),
            };
        }
        let shape = self.shape(array.dims()).into_owned();
        let children = self.children(value, depth)?;
        let records = self.holder(false, self.dtype_of(&fields)?, &shape, children)?;
        match class_name {
            Some(class_name) => self.call("object_array", (records, class_name)),
            None => Ok(records),
        }
    }

    pub(super) fn fields(&mut self, array: &StructArray) -> PyResult<Rc<Fields<'py>>> {
        const REMEMBERED: usize = 16;
        let stored = array.field_names();
        if let Some(known) = self.fields.iter().rfind(|known| known.stored == stored) {
            return Ok(Rc::clone(known));
        }
        let names = match HashSet::<&String>::from_iter(stored).len() == stored.len() {
            true => Vec::from_iter(
                stored
                    .iter()
                    .map(|name| PyString::new(self.py, name).into_any()),
            ),
            false => self.call("distinct", (stored,))?.extract()?,
        };
        let fields = Rc::new(Fields {
            stored: stored.into(),
            names,
            dtypes: Default::default(),
        });
        if self.fields.len() == REMEMBERED {
            self.fields.remove(0);
        }
        self.fields.push(Rc::clone(&fields));
        Ok(fields)
    }

    /// The dtype of a struct array, in the current style.
    pub(super) fn dtype_of(&self, fields: &Fields<'py>) -> PyResult<Dtype<'py>> {
        let is_ours = self.style.scipy.is_none();
        let known = &fields.dtypes[usize::from(is_ours)];
        if let Some(dtype) = known.get() {
            return Ok(dtype.clone());
        }
        let dtype = self
            .call("struct_dtype", (&fields.names, is_ours))?
            .cast_into()?;
        Ok(known.get_or_init(|| dtype).clone())
    }
}

/// The texts that run along an axis: the shape of the other axes, the length of one, and their code
/// points, text after text. NumPy has no text of length 0, so an empty one is a NUL.
pub(super) fn texts_along(
    text: &CharArray,
    axis: usize,
) -> PyResult<(Vec<usize>, usize, Vec<u32>)> {
    let (mut shape, stored) = text.to_code_points();
    let (stride, length) = (shape[..axis].iter().product::<usize>(), shape.remove(axis));
    if stride == 1 && length > 0 {
        return Ok((shape, length, stored));
    }
    let total = shape
        .iter()
        .product::<usize>()
        .saturating_mul(length.max(1));
    let mut points = arrays::with_capacity(total)?;
    for page in stored.chunks((stride * length).max(1)) {
        for first in 0..stride {
            points.extend(page[first..].iter().step_by(stride));
        }
    }
    points.resize(total, 0);
    Ok((shape, length.max(1), points))
}

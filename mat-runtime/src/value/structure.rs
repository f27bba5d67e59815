//! Struct arrays, and objects of old-style classes.

use std::sync::Arc;

use super::{Children, Dims, Size, Value};
use crate::base::{Error, ErrorKind, Result};

/// What the elements of a struct array share.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct StructLayout {
    pub(crate) fields: Vec<String>,
    pub(crate) class_name: Option<String>,
}

/// An array whose elements have the same named fields, in column-major order.
///
/// Collecting `(name, value)` pairs gives a 1×1 struct.
///
/// ```
/// use mat_runtime::{StructArray, Value};
///
/// let one = StructArray::from_iter([("gain", Value::from(2.0)), ("unit", "V".into())]);
/// assert_eq!(one.get(0, "gain")?.to_f64()?, 2.0);
///
/// let values = vec![1.0.into(), "a".into(), 2.0.into(), "b".into()];
/// let two = StructArray::new(&[1, 2], ["id", "label"], values)?;
/// assert_eq!(two.get(1, "label")?.to_text()?, "b");
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct StructArray {
    pub(crate) dims: Dims,
    pub(crate) layout: Arc<StructLayout>,
    /// Every field of the first element, then of the second.
    pub(crate) values: Children,
}

impl StructArray {
    /// An array from the value of every field of the first element, then of the second, and so on.
    ///
    /// # Errors
    /// [`InvalidInput`](ErrorKind::InvalidInput) if there are too few or too many values.
    pub fn new(
        dims: &[usize],
        fields: impl IntoIterator<Item = impl Into<String>>,
        values: Vec<Value>,
    ) -> Result<Self> {
        let dims = Dims::new(dims)?;
        let fields: Vec<String> = fields.into_iter().map(Into::into).collect();
        if dims.count().checked_mul(fields.len()) != Some(values.len()) {
            let (size, fields, found) = (Size(&dims), fields.len(), values.len());
            return Err(Error::invalid(format!(
                "{found} values do not fill a {size} struct with {fields} fields"
            )));
        }
        Ok(Self::plain(dims, fields, values))
    }

    fn plain(dims: Dims, fields: Vec<String>, values: Vec<Value>) -> Self {
        let class_name = None;
        Self::from_parts(dims, Arc::new(StructLayout { fields, class_name }), values)
    }

    #[inline]
    pub(crate) fn from_parts(dims: Dims, layout: Arc<StructLayout>, values: Vec<Value>) -> Self {
        debug_assert_eq!(dims.count() * layout.fields.len(), values.len());
        Self {
            dims,
            layout,
            values: values.into(),
        }
    }

    /// Makes this an array of objects of an old-style class, one with no `classdef`.
    #[must_use]
    pub fn with_class_name(mut self, name: impl Into<String>) -> Self {
        Arc::make_mut(&mut self.layout).class_name = Some(name.into());
        self
    }

    /// The old-style class, if it has one.
    pub fn class_name(&self) -> Option<&str> {
        self.layout.class_name.as_deref()
    }

    /// Rows, columns and any further dimensions.
    pub fn dims(&self) -> &[usize] {
        &self.dims
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        self.dims.count()
    }

    /// Whether there are no elements.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The names of the fields, in order. A file may repeat one.
    pub fn field_names(&self) -> &[String] {
        &self.layout.fields
    }

    /// The values of each element, in the order of the fields.
    pub fn elements(&self) -> impl ExactSizeIterator<Item = &[Value]> {
        let width = self.layout.fields.len();
        (0..self.len()).map(move |index| &self.values[index * width..][..width])
    }

    /// A field of the element at `index`, from 0.
    ///
    /// # Errors
    /// [`NotFound`](ErrorKind::NotFound) if there is no such element or field.
    pub fn get(&self, index: usize, field: &str) -> Result<&Value> {
        Ok(&self.values[self.slot(index, field)?])
    }

    /// A field of the element at `index`, from 0, to change.
    ///
    /// # Errors
    /// As [`get`](Self::get).
    pub fn get_mut(&mut self, index: usize, field: &str) -> Result<&mut Value> {
        let slot = self.slot(index, field)?;
        Ok(&mut self.values[slot])
    }

    /// Sets a field of the element at `index`, from 0. A new field is `[]` in the other elements.
    ///
    /// # Errors
    /// [`NotFound`](ErrorKind::NotFound) if there is no such element.
    pub fn set(&mut self, index: usize, field: &str, value: impl Into<Value>) -> Result<()> {
        if index < self.len() && self.position(field).is_none() {
            let width = self.layout.fields.len();
            let mut values =
                crate::base::memory::with_capacity(self.len().saturating_mul(width + 1))?;
            let mut old = std::mem::take(&mut self.values).into_vec().into_iter();
            for _ in 0..self.len() {
                values.extend(old.by_ref().take(width).chain([Value::unset()]));
            }
            self.values = values.into();
            Arc::make_mut(&mut self.layout)
                .fields
                .push(field.to_owned());
        }
        *self.get_mut(index, field)? = value.into();
        Ok(())
    }

    /// The values, in the order that [`new`](Self::new) takes them.
    pub fn into_values(self) -> Vec<Value> {
        self.values.into_vec()
    }

    /// Each field of the element at `index`, with its name.
    pub(crate) fn fields_of(&self, index: usize) -> impl Iterator<Item = (&str, &Value)> {
        let names = self.field_names().iter().map(String::as_str);
        names.zip(&self.values[index * self.field_names().len()..])
    }

    /// As [`Self::get`], without the cost of an error.
    pub(crate) fn get_if_there(&self, index: usize, field: &str) -> Option<&Value> {
        self.values
            .get(index * self.layout.fields.len() + self.position(field)?)
    }

    pub(crate) fn position(&self, field: &str) -> Option<usize> {
        self.layout.fields.iter().position(|name| name == field)
    }

    fn slot(&self, index: usize, field: &str) -> Result<usize> {
        if index >= self.len() {
            let message = format!(
                "no element at index {index} in a {} struct",
                Size(&self.dims)
            );
            return Err(Error::new(ErrorKind::NotFound, message));
        }
        Ok(index * self.layout.fields.len() + self.require_field(field)?)
    }

    /// As [`Self::position`], with an error that suggests the nearest name.
    pub(crate) fn require_field(&self, field: &str) -> Result<usize> {
        let known = self.field_names().iter().map(String::as_str);
        (self.position(field)).ok_or_else(|| Error::no_such("field", field, known))
    }
}

impl<K: Into<String>, V: Into<Value>> FromIterator<(K, V)> for StructArray {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        let (fields, values) = pairs
            .into_iter()
            .map(|(name, value)| (name.into(), value.into()))
            .unzip();
        Self::plain(Dims::row(1), fields, values)
    }
}

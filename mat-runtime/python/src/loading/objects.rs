//! Objects and maps, which have an identity.
//!
//! Each is made empty and filled later. So cycles close, and a long chain needs no stack.

use std::borrow::Cow;

use mat_runtime::model::{KeyValues, Meaning};
use mat_runtime::views::Dictionary;
use mat_runtime::{Object, ObjectArray, Value};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PySet};

use super::Loader;
use crate::errors::Raise;
use crate::{Any, arrays};

pub enum Unfilled<'py> {
    Object(Object, Any<'py>),
    /// With its keys.
    Map(Value, Any<'py>, Vec<Any<'py>>),
}

impl<'py> Loader<'py> {
    /// If `unwrap`, an array of one object is that object.
    pub(super) fn objects(&mut self, array: &ObjectArray, unwrap: bool) -> PyResult<Any<'py>> {
        let none = self.py.None().into_bound(self.py);
        let is_alike = |only: &Object| only.class_name() == array.class_name();
        let mut items = match array.objects() {
            [Some(only)] if unwrap && is_alike(only) => return self.object(only),
            [None] if unwrap && !self.style.exact => return Ok(none),
            all => arrays::with_capacity(all.len())?,
        };
        for object in array.objects() {
            let converted = object.as_ref().map(|object| self.object(object));
            items.push(converted.transpose()?.unwrap_or_else(|| none.clone()));
        }
        let items = arrays::of_objects(self.py, &self.shape(array.dims()), items)?;
        self.call("object_array", (items, array.class_name()))
    }

    pub(super) fn object(&mut self, object: &Object) -> PyResult<Any<'py>> {
        let object = object.completed();
        if let Some((_, known)) = self.objects.get(&object.id()) {
            return Ok(known.clone());
        }
        let empty = self.empty_object(object.clone().into())?;
        self.objects
            .insert(object.id(), (object.clone(), empty.clone()));
        self.unfilled
            .push((Unfilled::Object(object.clone(), empty.clone()), self.style));
        Ok(empty)
    }

    /// The keys are converted now, since a `dict` may refuse them.
    pub(super) fn map(
        &mut self,
        value: &Value,
        map: &KeyValues<'_>,
        depth: usize,
    ) -> PyResult<Any<'py>> {
        let entries = map.unwrapped().into_iter();
        let keys = entries.map(|(key, _)| self.value(key, depth + 1));
        let keys = keys.collect::<PyResult<Vec<_>>>()?;
        if PySet::new(self.py, &keys)?.len() != keys.len() {
            let message = "some of its keys are equal in Python";
            return Err(PyValueError::new_err(message));
        }
        let class = Dictionary::try_from(value).map_or("Map", |_| "Dictionary");
        let empty = self.call(class, ())?;
        let unfilled = Unfilled::Map(value.clone(), empty.clone(), keys);
        self.unfilled.push((unfilled, self.style));
        Ok(empty)
    }

    /// Fills the objects and maps that were met, and those that they lead to.
    pub fn finish(&mut self) -> PyResult<()> {
        loop {
            if let Some((unfilled, style)) = self.unfilled.pop() {
                self.styled(style, |this| match unfilled {
                    Unfilled::Object(object, empty) => this.fill_object(&object, &empty),
                    Unfilled::Map(value, empty, keys) => this.fill_map(&value, &empty, keys),
                })?;
            } else if let Some((object, filled, style)) = self.without_members.pop() {
                self.styled(style, |this| this.add_members(&object, filled))?;
            } else {
                return Ok(());
            }
        }
    }

    fn fill_object(&mut self, object: &Object, empty: &Any<'py>) -> PyResult<()> {
        let properties = self.new_struct()?;
        for (name, value) in object.properties() {
            self.set_field(&properties, name, value, 0)?;
        }
        let mut dynamic = Vec::new();
        for description in object.dynamic_descriptions() {
            let property = match description.as_dynamic_property() {
                Some((name, value)) => {
                    let (converted, origin) = self.entry(Cow::Borrowed(value), 0)?;
                    Some((self.key(name, origin)?, converted))
                }
                None => None,
            };
            dynamic.push((self.object(description)?, property));
        }
        let parts = (empty, properties, object.saved_form().is_some(), dynamic);
        self.call("fill", parts).map(drop)
    }

    fn fill_map(&mut self, value: &Value, empty: &Any<'py>, keys: Vec<Any<'py>>) -> PyResult<()> {
        if let Meaning::Map(map) = Meaning::of_array(value).raise(self.py)? {
            let (entries, origins) = (empty.cast::<PyDict>()?, PyDict::new(self.py));
            for (key, (_, value)) in keys.into_iter().zip(map.unwrapped()) {
                let (converted, origin) = self.entry(value, 0)?;
                origin.map_or(Ok(()), |origin| origins.set_item(&key, origin))?;
                entries.set_item(key, converted)?;
            }
            if !origins.is_empty() {
                empty.setattr("_origins", origins)?;
            }
        }
        Ok(())
    }
}

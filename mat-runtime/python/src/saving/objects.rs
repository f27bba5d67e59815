//! Objects, which have an identity.
//!
//! Each is added to the graph empty and filled later. So cycles close, and a long chain needs no
//! stack.

use mat_runtime::{ObjectArray, Value};
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyString};

use super::{Outcome, Saver};
use crate::Any;

/// The properties, what `saveobj` gave in their place, and the descriptions of dynamic properties.
type Contents<'py> = (Vec<(String, Any<'py>)>, Vec<Any<'py>>, Vec<Any<'py>>);

impl<'py> Saver<'py> {
    /// The value of an object or a map that was met before.
    pub(super) fn known(&mut self, object: &Any<'py>) -> Option<Value> {
        let (_, value) = self.known.get(&object.as_ptr().addr())?;
        self.handles_met += 1;
        // An object of the graph has no class yet. A map has one, and may hold such objects.
        let class = value.as_object().map_or("", |object| object.class_name());
        self.enclosed_handles += usize::from(!class.is_empty());
        Some(value.clone())
    }

    pub(super) fn remember(&mut self, object: &Any<'py>, value: Value) -> Value {
        self.known
            .insert(object.as_ptr().addr(), (object.clone(), value.clone()));
        value
    }

    pub(super) fn add_object(&mut self, object: &Any<'py>, class_name: &str) -> Value {
        let handle = self.graph.add(class_name);
        self.unfilled.push((object.clone(), handle.clone()));
        self.handles_met += 1;
        self.remember(object, handle)
    }

    /// `None` is a deleted handle.
    pub(super) fn object_array(
        &mut self,
        class_name: &str,
        shape: &[usize],
        items: Vec<Option<Any<'py>>>,
        depth: usize,
    ) -> Outcome {
        let mut objects = Vec::new();
        for item in items {
            let handle = item.map(|item| self.value(&item, depth)).transpose()?;
            let object = handle.as_ref().map(Value::as_object).transpose()?;
            objects.push(object.cloned());
        }
        Ok(ObjectArray::new(class_name, &self.dims(shape), objects)?.into())
    }

    /// Builds a table or a map, and notes whether it holds objects of the graph.
    pub(super) fn enclosing(&mut self, build: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let before = self.handles_met;
        let built = build(self);
        self.enclosed_handles += self.handles_met - before;
        built
    }

    /// Fills the objects that were met, and those that they lead to.
    pub(super) fn fill_objects(&mut self) -> Outcome<()> {
        while let Some((object, handle)) = self.unfilled.pop() {
            let class_name = handle.class_name();
            self.fill(&object, &handle)
                .map_err(|failure| failure.within(format_args!("<{class_name}>")))?;
        }
        Ok(())
    }

    fn fill(&mut self, object: &Any<'py>, handle: &Value) -> Outcome<()> {
        let helpers = self.py.import("mat_runtime._saving")?;
        let (properties, saved, dynamic): Contents<'py> =
            helpers.call_method1("contents", (object,))?.extract()?;
        for (name, item) in properties {
            let value = self.property(&item, &helpers);
            let value = value.map_err(|failure| failure.within(format_args!(".{name}")))?;
            self.graph.set(handle, &name, value)?;
        }
        for item in saved {
            let value = self.property(&item, &helpers)?;
            self.graph.set_saved_form(handle, value)?;
        }
        for item in dynamic {
            let description = self.value(&item, 0)?;
            self.graph.add_dynamic(handle, description)?;
        }
        Ok(())
    }

    fn property(&mut self, item: &Any<'py>, helpers: &Bound<'py, PyModule>) -> Outcome {
        if item.is_instance_of::<PyString>() && item.is_instance(&helpers.getattr("Symbol")?)? {
            return Ok(Value::Symbol(item.extract()?));
        }
        if item.is_instance_of::<PyInt>() && item.is_instance(&helpers.getattr("BareInteger")?)? {
            return Ok(Value::Literal(item.extract()?));
        }
        let before = self.enclosed_handles;
        let mut value = self.value(item, 0)?;
        if self.enclosed_handles > before {
            self.graph.absorb(&mut value);
        }
        Ok(value)
    }
}

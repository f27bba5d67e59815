//! The names that MATLAB shows for what an object stores deeper down, such as `out.tout`.
//!
//! A member is the same Python object as the stored property that it stands for, so that it takes no
//! more memory, and a change to either is saved.

use std::borrow::Cow;
use std::ptr;

use mat_runtime::model::Meaning;
use mat_runtime::{DenseArray, Value};
use pyo3::prelude::*;

use super::Loader;
use crate::Any;
use crate::errors::Raise;

struct Shown<'a> {
    named: Vec<(Cow<'a, str>, Cow<'a, Value>)>,
    elements: Option<Vec<&'a Value>>,
}

fn shown<'a>(py: Python<'_>, object: &'a Value) -> PyResult<Option<Shown<'a>>> {
    let (named, elements) = match Meaning::of_array(object) {
        Ok(Meaning::Record(record)) => {
            let named = (record.members()).map(|(name, value)| (name, Cow::Borrowed(value)));
            (named.collect(), record.elements())
        }
        Ok(Meaning::Signal(signal)) => {
            let times = signal.times().to_vec();
            let times = DenseArray::new(&[times.len(), 1], times).raise(py)?;
            let time = ("Time".into(), Cow::Owned(times.into()));
            let data = ("Data".into(), Cow::Borrowed(signal.data()));
            (vec![time, data], None)
        }
        _ => return Ok(None),
    };
    Ok(Some(Shown { named, elements }))
}

impl<'py> Loader<'py> {
    /// An empty `Object`, or a `Dataset` if it is a list too. Its members come after all properties.
    pub(super) fn empty_object(&mut self, object: Value) -> PyResult<Any<'py>> {
        let shown = (!self.style.exact).then(|| shown(self.py, &object));
        let Some(Shown { named, elements }) = shown.transpose()?.flatten() else {
            return self.call("Object", (object.class_name(),));
        };
        let class = elements.as_ref().map_or("Object", |_| "Dataset");
        let empty = self.call(class, (object.class_name(),))?;
        let lent = named.into_iter().filter_map(|(_, value)| match value {
            Cow::Borrowed(value) => Some(value),
            Cow::Owned(_) => None,
        });
        for member in lent.chain(elements.into_iter().flatten()) {
            self.members.entry(ptr::from_ref(member)).or_default();
        }
        (self.without_members).push((object, empty.clone(), self.style));
        Ok(empty)
    }

    pub(super) fn add_members(&mut self, object: &Value, filled: Any<'py>) -> PyResult<()> {
        let Some(Shown { named, elements }) = shown(self.py, object)? else {
            return Ok(());
        };
        let (mut members, mut items) = (Vec::new(), Vec::new());
        for (name, value) in named {
            members.push((name, self.value(value, 0)?));
        }
        for element in elements.into_iter().flatten() {
            items.push(self.value(Cow::Borrowed(element), 0)?);
        }
        self.call("add_members", (filled, members, items)).map(drop)
    }
}

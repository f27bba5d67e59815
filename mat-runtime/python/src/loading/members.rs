//! The names that MATLAB shows for what an object stores deeper down, such as `out.tout`.
//!
//! A member is the same Python object as the stored property that it stands for, so that it takes no
//! more memory, and a change to either is saved.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ptr;

use mat_runtime::model::Meaning;
use mat_runtime::{DenseArray, Value};
use pyo3::prelude::*;

use super::{Loader, Style};
use crate::Any;
use crate::errors::Raise;

#[derive(Default)]
pub struct Members<'py> {
    /// The objects that still need theirs.
    pending: Vec<(Value, Any<'py>, Style)>,
    /// By the address of each member: what it became, once it was met.
    pub converted: HashMap<*const Value, Option<Any<'py>>>,
}

struct Shown<'a> {
    named: Vec<(Cow<'a, str>, Cow<'a, Value>)>,
    elements: Option<Vec<&'a Value>>,
}

fn shown<'a>(py: Python<'_>, object: &'a Value) -> PyResult<Option<Shown<'a>>> {
    Ok(match Meaning::of_array(object) {
        Ok(Meaning::Record(record)) => Some(Shown {
            named: record
                .members()
                .map(|(name, value)| (name, Cow::Borrowed(value)))
                .collect(),
            elements: record.elements(),
        }),
        Ok(Meaning::Signal(signal)) => {
            let times =
                DenseArray::new(&[signal.times().len(), 1], signal.times().to_vec()).raise(py)?;
            let named = vec![
                ("Time".into(), Cow::Owned(times.into())),
                ("Data".into(), Cow::Borrowed(signal.data())),
            ];
            Some(Shown {
                named,
                elements: None,
            })
        }
        _ => None,
    })
}

impl<'py> Loader<'py> {
    /// An empty `Object`, or a `Dataset` if it is a list too. Its members come after all properties.
    pub(super) fn empty_object(&mut self, object: Value) -> PyResult<Any<'py>> {
        let shown = if self.style.exact {
            None
        } else {
            shown(self.py, &object)?
        };
        let Some(Shown { named, elements }) = shown else {
            return self.helpers.call_method1("Object", (object.class_name(),));
        };
        let class = if elements.is_some() {
            "Dataset"
        } else {
            "Object"
        };
        let empty = self.helpers.call_method1(class, (object.class_name(),))?;
        let lent = named.into_iter().filter_map(|(_, value)| match value {
            Cow::Borrowed(value) => Some(value),
            Cow::Owned(_) => None,
        });
        for member in lent.chain(elements.into_iter().flatten()) {
            self.members
                .converted
                .entry(ptr::from_ref(member))
                .or_default();
        }
        self.members
            .pending
            .push((object, empty.clone(), self.style));
        Ok(empty)
    }

    /// Gives the next object its members, and tells whether there was one.
    pub(super) fn add_members(&mut self) -> PyResult<bool> {
        let Some((object, filled, style)) = self.members.pending.pop() else {
            return Ok(false);
        };
        let Some(Shown { named, elements }) = shown(self.py, &object)? else {
            return Ok(true);
        };
        let mut convert = |value| self.styled(style, |this| this.value(value, 0));
        let named = named
            .into_iter()
            .map(|(name, value)| Ok((name, convert(value)?)));
        let named = named.collect::<PyResult<Vec<_>>>()?;
        let elements = elements
            .into_iter()
            .flatten()
            .map(|element| convert(Cow::Borrowed(element)));
        let elements = elements.collect::<PyResult<Vec<_>>>()?;
        self.helpers
            .call_method1("add_members", (filled, named, elements))?;
        Ok(true)
    }
}

//! A value inside another, with its label and the way to it.

use std::borrow::Cow;
use std::collections::HashSet;

use super::sheet::Numbering;
use crate::inspect::brief::{self, Detail};
use crate::inspect::printable;
use crate::model::Record;
use crate::value::{ObjectArray, Step, Value};

#[derive(Clone)]
pub(crate) struct Child<'a> {
    pub(crate) label: String,
    pub(crate) value: Cow<'a, Value>,
    /// What it adds to the path of its parent, if a path can lead to it.
    #[cfg_attr(not(feature = "plot"), allow(dead_code))]
    pub(crate) steps: Option<String>,
}

impl<'a> Child<'a> {
    pub(crate) fn new(label: String, steps: String, value: Cow<'a, Value>) -> Self {
        let steps = Some(steps);
        Self {
            label,
            value,
            steps,
        }
    }

    pub(crate) fn field(name: &str, value: &'a Value) -> Self {
        Self::at(&Step::field(name), value)
    }

    pub(crate) fn at(step: &Step, value: &'a Value) -> Self {
        let label = match step {
            Step::Field(name) => printable(name),
            other => other.to_string(),
        };
        Self::new(label, step.to_string(), Cow::Borrowed(value))
    }

    /// What MATLAB shows of an object, or else its properties. With `both`, the one and then the other.
    pub(crate) fn of_record(record: &Record<'a>, both: bool) -> Vec<Self> {
        let shown = record.shown().into_iter().flatten();
        let mut all = Vec::from_iter(shown.map(|(step, value)| Self::at(&step, value)));
        if let Some(object) = record.object().filter(|_| all.is_empty() || both) {
            let shown: HashSet<String> = all.iter().map(|child| child.label.clone()).collect();
            let stored = Record::from(object).fields();
            let stored = stored.map(|(name, value)| Self::field(&name, value));
            all.extend(stored.filter(|child| !shown.contains(&child.label)));
        }
        all
    }

    /// One object of an array.
    pub(crate) fn of_objects(array: &ObjectArray, index: usize, numbering: &Numbering) -> Self {
        let one = match &array.objects()[index] {
            Some(object) => object.clone().into(),
            None => ObjectArray::new(array.class_name(), &[1, 1], [None])
                .map_or_else(|_| Value::default(), Value::from),
        };
        let label = format!("({})", numbering.position(array.dims(), index));
        Self::new(label, format!("({})", index + 1), Cow::Owned(one))
    }

    /// The value of a key in a map.
    pub(crate) fn keyed(key: &Value, value: Value, detail: Detail) -> Self {
        let steps = match key.to_text() {
            Ok(text) => Some(Step::field(&text).to_string()),
            Err(_) => (key.to_scalar::<u32>().ok()).map(|number| format!("({number})")),
        };
        Self {
            label: brief::entry(key, detail),
            value: Cow::Owned(value),
            steps,
        }
    }
}

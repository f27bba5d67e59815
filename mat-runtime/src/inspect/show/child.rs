//! A value inside another, with its label and the way to it.

use std::borrow::Cow;

use crate::inspect::brief::{self, Detail};
use crate::inspect::printable;
use crate::value::{Step, Value};

pub(crate) struct Child<'a> {
    pub(crate) label: String,
    pub(crate) value: Cow<'a, Value>,
    /// What it adds to the path of its parent, if a path can lead to it.
    #[cfg_attr(not(feature = "plot"), allow(dead_code))]
    pub(crate) steps: Option<String>,
}

impl<'a> Child<'a> {
    pub(super) fn new(label: String, steps: String, value: Cow<'a, Value>) -> Self {
        let steps = Some(steps);
        Self {
            label,
            value,
            steps,
        }
    }

    pub(super) fn field(name: &str, value: &'a Value) -> Self {
        Self::at(&Step::field(name), value)
    }

    pub(super) fn at(step: &Step, value: &'a Value) -> Self {
        let label = match step {
            Step::Field(name) => printable(name),
            other => other.to_string(),
        };
        Self::new(label, step.to_string(), Cow::Borrowed(value))
    }

    /// The value of a key in a map.
    pub(super) fn keyed(key: &Value, value: Value, detail: Detail) -> Self {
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

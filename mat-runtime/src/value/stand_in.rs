//! Stand-ins for the large values of a subsystem that is read only to size its objects.
//!
//! In `Mode::SizesOnly`, a reader puts one in the place of each array with more than
//! [`MOST_ELEMENTS`] elements, except the subsystem's cell column and its metadata.

use std::borrow::Cow;

use super::{StructArray, Value};
use crate::base::Numbers;

pub(crate) const MOST_ELEMENTS: usize = 4096;

/// How many leading elements of a numeric array are kept: enough for a packed string's size.
pub(crate) const KEPT_ELEMENTS: usize = 64;

/// No class can have this name.
const CLASS: &str = "#stand-in";

/// Stands for an array of size `dims`, which starts with `head` if it is numeric.
pub(crate) fn new(dims: &[usize], head: Option<Numbers>) -> Value {
    let dims = Value::from(dims.iter().map(|size| *size as u64).collect::<Vec<u64>>());
    let head = head.map_or_else(Value::default, Value::row);
    StructArray::from_iter([("dims", dims), ("head", head)])
        .with_class_name(CLASS)
        .into()
}

fn part<'a>(value: &'a Value, name: &str) -> Option<&'a Value> {
    (value.class_name() == CLASS).then(|| value.field(name).ok())?
}

/// The size of a value, or of what it stands for.
pub(crate) fn dims(value: &Value) -> Cow<'_, [usize]> {
    match part(value, "dims").and_then(|dims| dims.as_slice::<u64>().ok()) {
        Some(dims) => dims.iter().map(|size| *size as usize).collect(),
        None => value.dims().into(),
    }
}

/// A numeric array, or the leading elements of the one that `value` stands for.
pub(crate) fn head(value: &Value) -> &Value {
    part(value, "head").unwrap_or(value)
}

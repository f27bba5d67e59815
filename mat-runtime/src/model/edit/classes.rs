//! What must still hold in an object of a built-in class after a change.

use super::fitting;
use crate::base::{Class, Error, ErrorKind, Result};
use crate::generated::classes::Map as MapLayout;
use crate::generated::classes_toolboxes::{FrequencyResponse, StateSpace, TransferFunction};
use crate::value::Value;
use crate::views::{self, Map, View};

/// Refuses a change that makes nonsense of an object which made sense.
pub(super) fn check(old: &Value, new: &Value) -> Result<()> {
    let Ok(Some(before)) = View::of(old) else {
        return Ok(());
    };
    let after = View::of(new).map_err(|error| Error::new(ErrorKind::Mismatch, error.message()))?;
    match (before, after) {
        (_, None) => Err(Error::mismatch(format!(
            "the value does not fit the rest of this {}",
            old.described(&views::true_dims(old))
        ))),
        (_, Some(View::Map(map))) => check_map(&map),
        (View::Members(before), Some(View::Members(after))) if has_fixed_sizes(old) => {
            before.named.iter().try_for_each(|(name, old)| match after.get(name) {
                Some(new) if !has_same_layout(old, new) => Err(Error::mismatch(format!(
                    "the model's {name} is a {}, and the value would change its class or a size in it",
                    old.described(old.dims())
                ))),
                _ => Ok(()),
            })
        }
        _ => Ok(()),
    }
}

/// The arrays of these models have sizes that follow from each other.
fn has_fixed_sizes(model: &Value) -> bool {
    [
        StateSpace::CLASS,
        TransferFunction::CLASS,
        FrequencyResponse::CLASS,
    ]
    .contains(&model.class_name())
}

fn has_same_layout(old: &Value, new: &Value) -> bool {
    let is_like = |old: &Value, new: &Value| match old {
        Value::Dense(_) | Value::Cell(_) if !old.is_empty() => {
            (old.class(), old.dims()) == (new.class(), new.dims())
        }
        _ => true,
    };
    is_like(old, new)
        && (old.children().iter().zip(new.children())).all(|(old, new)| is_like(old, new))
}

fn check_map(map: &Map<'_>) -> Result<()> {
    let class = map.value_type();
    let misfit = map
        .values()
        .iter()
        .find(|value| !is_of_map_type(value, class));
    misfit.map_or(Ok(()), |value| Err(map_misfit(value, class, "values")))
}

fn is_of_map_type(value: &Value, class: &str) -> bool {
    let is_one = value.len() == 1 || value.as_char().is_ok();
    class == MapLayout::ANY_TYPE || value.class_name() == class && is_one
}

fn map_misfit(value: &Value, class: &str, what: &str) -> Error {
    value.unexpected(&format!("one {class}, as the map's {what} are"))
}

/// `value` in the class that a map's `KeyType` or `ValueType` names.
pub(super) fn of_map_type(value: Value, class: &str, what: &str) -> Result<Value> {
    let element = Class::element_named(class);
    let value = match (element, value) {
        (Some(element), Value::Dense(array)) => fitting::numbers(&array, element)?.into(),
        (None, text) if class != MapLayout::ANY_TYPE => fitting::like(&"".into(), text)?,
        (_, other) => other,
    };
    match is_of_map_type(&value, class) {
        true => Ok(value),
        false => Err(map_misfit(&value, class, what)),
    }
}

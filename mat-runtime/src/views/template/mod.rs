//! What a value loses when it is handed over as plain data, and how it gets that back.
//!
//! The Python package gives a `datetime` as NumPy's counts, and a `fi` as doubles. A template is a
//! value that holds the rest, such as the format or the word length. It has no elements, unless the
//! plain data cannot tell them exactly. This module serves that package, and is not a stable API.

mod names;
mod table;
mod text;
mod times;

use std::collections::HashMap;
use std::hash::Hash;

pub use self::table::{of_table, restore_table};
use super::{Array, Categorical, StringArray, View, fixed_point, true_dims};
use crate::base::{Class, Numbers, Result};
use crate::generated::classes_toolboxes::FixedPoint;
use crate::value::{DenseArray, Dims, Value};

/// The template of any value but a table, unless its plain data tells all.
#[inline]
pub fn of(value: &Value) -> Option<Value> {
    match value {
        Value::Dense(array) if array.is_complex() && !array.real.element().is_float() => {
            let none = Numbers::none(array.real.element());
            Some(DenseArray::from_parts(Dims::empty(), none, None).into())
        }
        Value::Char(array) => text::is_odd(array).then(|| text::template(array)),
        Value::Enumeration(array) => of_array(&Array::Names(array)),
        Value::Object(_) => of_object(value),
        _ => None,
    }
}

fn of_object(value: &Value) -> Option<Value> {
    use super::Kind::{Array, Map, Numbers};
    match super::kind(value) {
        None => is_missing(value).then(|| value.clone()),
        Some(Numbers) => Some(value.clone()),
        Some(Array | Map) => match View::of(value).ok()?? {
            View::Array(array) => of_array(&array),
            View::Map(map) => Some(map.template().into()),
            View::Dictionary(dictionary) => dictionary.template(),
            _ => None,
        },
        _ if is_missing(value) => StringArray::try_from(value).ok().map(Into::into),
        _ => None,
    }
}

/// The same for a column of a table, in which rows of characters lose their width too.
pub fn of_column(values: &Value) -> Option<Value> {
    match values {
        Value::Char(array) => Some(text::template(array)),
        _ => of(values).filter(|_| !is_missing(values)),
    }
}

/// The same for an array that was decoded.
pub fn of_array(array: &Array<'_>) -> Option<Value> {
    match array {
        Array::Categories(array) => {
            let is_protected = array.is_protected() && !array.is_ordinal();
            let none = Categorical::new(&emptied(array.dims()), [""; 0], []).ok()?;
            (is_protected || lies_across(array.dims()))
                .then(|| none.with_protected(is_protected).into())
        }
        Array::Names(array) => names::template(array),
        Array::Times(array) => times::of_datetimes(array),
        Array::Durations(array) => times::of_durations(array),
        Array::Periods(array) => Some((**array).clone().into()),
        _ => None,
    }
}

/// Whether it is one deleted handle, or one missing string.
pub fn is_missing(value: &Value) -> bool {
    match value {
        Value::Object(array) if matches!(array.objects(), [None]) => true,
        _ if super::kind(value) == Some(super::Kind::Text) && true_dims(value) == [1, 1] => {
            StringArray::try_from(value).is_ok_and(|texts| texts.get(0).is_none())
        }
        _ => false,
    }
}

/// Plain data that may have been changed, with all of `template` that applies to it.
///
/// `shown` is the template's times as they were handed over, if it has times. With `is_flat`, the
/// data had one axis, so it lies as the template does.
///
/// # Errors
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) for a number that a `fi` cannot hold.
pub fn restore(
    edited: Value,
    template: &Value,
    shown: Option<&Value>,
    is_flat: bool,
) -> Result<Value> {
    let dims = |own: &[usize]| match is_flat {
        true => lying_as(own, &true_dims(template)),
        false => own.to_vec(),
    };
    let shown = shown.unwrap_or(template);
    let restored = match (&edited, template) {
        (Value::Dense(numbers), Value::Dense(model)) if numbers.is_complex() => {
            let is_plain = numbers.class() == Class::Double;
            (is_plain.then(|| numbers.clone().into_element(model.real.element()).ok()))
                .flatten()
                .map(Into::into)
        }
        (Value::Dense(numbers), _) if template.class_name() == FixedPoint::CLASS => {
            let numbers = numbers.clone().reshape(&dims(numbers.dims()))?;
            let is_plain = numbers.class() == Class::Double;
            (is_plain.then(|| fixed_point::with_values(template, &numbers))).transpose()?
        }
        (Value::Char(rows), Value::Char(model)) => Some(text::restore(rows, model)?.into()),
        (Value::Char(row), _) if super::kind(template) == Some(super::Kind::Text) => {
            (row.to_text().ok()).map(|text| StringArray::from(&*text).into())
        }
        (_, Value::Enumeration(model)) => names::restore(&edited, model, &dims(edited.dims()))?,
        _ => match [&edited, template].map(|value| View::of(value).ok().flatten()) {
            [Some(View::Array(array)), Some(View::Array(model))] => {
                restore_array(&array, &model, shown, &dims(&array.dims()))?
            }
            [Some(View::Map(map)), Some(View::Map(model))] => Some(map.restore(&model).into()),
            [Some(View::Dictionary(dictionary)), _] => {
                Some(dictionary.restore(template, shown)?.into())
            }
            _ => None,
        },
    };
    Ok(restored.unwrap_or(edited))
}

fn restore_array(
    edited: &Array<'_>,
    template: &Array<'_>,
    shown: &Value,
    dims: &[usize],
) -> Result<Option<Value>> {
    Ok(Some(match (edited, template) {
        (Array::Categories(array), Array::Categories(model)) => {
            Categorical::new(dims, array.categories(), array.indices())?
                .with_ordinal(array.is_ordinal())
                .with_protected(model.is_protected())
                .into()
        }
        (Array::Times(array), Array::Times(model)) => {
            times::restore_datetimes(array, model, &shown.try_into()?, dims)?.into()
        }
        (Array::Durations(array), Array::Durations(model)) => {
            times::restore_durations(array, model, &shown.try_into()?, dims)?.into()
        }
        (Array::Periods(array), Array::Periods(model)) => {
            times::restore_periods(array, model, dims)?.into()
        }
        _ => return Ok(None),
    }))
}

/// For each edited element, where it was among the shown ones: in the same place, if it can be.
pub(super) fn sources<K: Hash + Eq>(
    edited: impl Iterator<Item = K>,
    shown: &[K],
) -> Vec<Option<usize>> {
    let mut places: Option<HashMap<&K, usize>> = None;
    let all = || HashMap::from_iter((0..shown.len()).rev().map(|index| (&shown[index], index)));
    let source = |(index, key): (usize, K)| match shown.get(index) == Some(&key) {
        true => Some(index),
        false => places.get_or_insert_with(all).get(&key).copied(),
    };
    edited.enumerate().map(source).collect()
}

/// The one dimension that is not 1.
fn long_axis(dims: &[usize]) -> Option<usize> {
    let mut long = (0..dims.len()).filter(|axis| dims[*axis] != 1);
    long.next().filter(|_| long.next().is_none())
}

/// Whether it would have another size if it became one axis, and that a column.
fn lies_across(dims: &[usize]) -> bool {
    long_axis(dims).map_or(dims.contains(&0), |axis| axis > 0)
}

/// A size without elements, which tells how a vector lies.
fn emptied(dims: &[usize]) -> Vec<usize> {
    match long_axis(dims) {
        _ if dims.contains(&0) => dims.to_vec(),
        Some(_) => Vec::from_iter(dims.iter().map(|size| usize::from(*size == 1))),
        None => vec![0, 0],
    }
}

fn lying_as(dims: &[usize], model: &[usize]) -> Vec<usize> {
    let (count, mut lying) = (dims.iter().product(), model.to_vec());
    match long_axis(model) {
        Some(axis) => lying[axis] = count,
        None if count == 0 && model.contains(&0) => {}
        None => return dims.to_vec(),
    }
    lying
}

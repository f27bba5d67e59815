//! Refusing a conversion before it takes more memory than the process can have.
//!
//! The figures are upper estimates of what the Python objects, and the copies on the way, take.

use mat_runtime::model::Array;
use mat_runtime::views::StringArray;
use mat_runtime::{CharArray, DenseArray, Error, Limits, Value};
use pyo3::prelude::*;

use crate::errors::Raise;

/// A small Python object, with the pointer to it.
const OBJECT: u64 = 200;

pub fn require(py: Python<'_>, bytes: u64) -> PyResult<()> {
    Limits::require_memory(bytes).raise(py)
}

pub fn require_memory_for(py: Python<'_>, array: &Array<'_>) -> PyResult<()> {
    let each = |bytes: u64| (array.len() as u64).saturating_mul(bytes);
    let bytes = match array {
        Array::Numbers(numbers) => of_numbers(numbers, false),
        Array::Characters(text) => of_characters(text, false),
        Array::Texts(texts) => of_texts(texts),
        Array::Times(_) | Array::Durations(_) => each(48),
        Array::Categories(_) | Array::Names(_) => each(24),
        _ => each(4 * OBJECT),
    };
    require(py, bytes)
}

/// For `value` itself, without what it holds. An owned array gives NumPy its buffer.
#[inline]
pub fn require_for_value(value: &Value, is_owned: bool, is_plain_text: bool) -> Result<(), Error> {
    let count = value.len() as u64;
    let bytes = match value {
        Value::Dense(numbers) => of_numbers(numbers, is_owned),
        Value::Char(text) => of_characters(text, is_plain_text),
        Value::Sparse(matrix) => 32 * matrix.nnz() as u64 + 8 * matrix.dims()[1] as u64,
        Value::Struct(array) => count.saturating_mul(16 * array.field_names().len() as u64),
        Value::Cell(_) => 16 * count,
        _ => count.saturating_mul(4 * OBJECT),
    };
    Limits::require_memory(bytes.saturating_add(OBJECT))
}

#[inline]
fn of_numbers(numbers: &DenseArray, is_owned: bool) -> u64 {
    let width = crate::arrays::with_class!(numbers.class(), T => size_of::<T>()) as u64;
    let each = match (numbers.is_complex(), is_owned) {
        // Complex integers become doubles.
        (true, _) if width < 8 => 4 * width + 16,
        (true, true) => 0,
        (true, false) => 4 * width,
        (false, true) => 0,
        (false, false) => width,
    };
    numbers.len() as u64 * each
}

/// A row is a `str`. In an array, NumPy takes four bytes for each character, and copies it.
#[inline]
fn of_characters(text: &CharArray, is_plain: bool) -> u64 {
    let is_str = is_plain && text.dims()[1] == text.len();
    text.len() as u64 * if is_str { 5 } else { 16 }
}

pub fn of_texts(texts: &StringArray) -> u64 {
    let lengths = texts.iter().map(|text| text.map_or(0, str::len) as u64);
    lengths.map(|length| 80 + 3 * length).sum()
}

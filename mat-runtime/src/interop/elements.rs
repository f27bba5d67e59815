//! Real and complex elements behind one trait, so that each array crate is converted once.

use std::borrow::Cow;

use crate::base::{Element, Result};
use crate::value::{DenseArray, Value};

pub(super) const FILLED: &str = "the elements of an array fill its dimensions";

/// What an array of another crate can hold: an [`Element`], or a `Complex` of one.
#[allow(unreachable_pub)] // Only `ndarray` and `nalgebra` have it in the bounds of public impls.
pub trait ArrayElement: Copy {
    /// An array of column-major `elements`, which fill `dims`.
    fn array(dims: &[usize], elements: Vec<Self>) -> Value;

    /// The elements of a full array. Fails if one would change.
    fn elements(value: Cow<'_, Value>) -> Result<Vec<Self>>;
}

impl<T: Element> ArrayElement for T {
    fn array(dims: &[usize], elements: Vec<T>) -> Value {
        DenseArray::new(dims, elements).expect(FILLED).into()
    }

    fn elements(value: Cow<'_, Value>) -> Result<Vec<T>> {
        match value {
            Cow::Borrowed(value) => value.to_vec(),
            Cow::Owned(value) => value.into_vec(),
        }
    }
}

/// The length of a row, a column or any other array with at most one dimension above 1.
#[cfg(any(feature = "nalgebra", feature = "ndarray"))]
pub(super) fn vector_length(value: &Value) -> Result<usize> {
    let length = value.as_dense()?.len();
    if length == 0 || value.dims().contains(&length) {
        return Ok(length);
    }
    Err(value.unexpected("a vector"))
}

//! `ndarray`. Index `[i, j]` is MATLAB's `(i + 1, j + 1)`, whatever the order in memory.

use std::borrow::Cow;

use ndarray::{Array, ArrayView, Dimension, Shape, ShapeBuilder};

use super::elements::{ArrayElement, vector_length};
use crate::base::{Element, Error, Result};
use crate::value::Value;

/// Borrows a real array. Fails unless `T` is its own type and its size fits `D`.
///
/// One axis takes a row or a column. Otherwise trailing dimensions of 1 come and go as needed.
///
/// ```
/// use mat_runtime::Value;
/// use ndarray::{ArrayView2, array};
///
/// let value = Value::from(array![[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]);
/// assert_eq!(value.path("(2,1)")?.to_f64()?, 4.0);
/// assert_eq!(ArrayView2::<f64>::try_from(&value)?[[1, 0]], 4.0);
/// # Ok::<(), mat_runtime::Error>(())
/// ```
impl<'a, T: Element, D: Dimension> TryFrom<&'a Value> for ArrayView<'a, T, D> {
    type Error = Error;

    fn try_from(value: &'a Value) -> Result<Self> {
        Self::from_shape(shape::<D>(value)?, value.as_slice()?).map_err(Error::mismatch)
    }
}

/// Fails if an element would change. Keeps the allocation of a real array of type `T`.
impl<T: ArrayElement, D: Dimension> TryFrom<Value> for Array<T, D> {
    type Error = Error;

    fn try_from(value: Value) -> Result<Self> {
        to_array(Cow::Owned(value))
    }
}

/// A copy. Fails if an element would change.
impl<T: ArrayElement, D: Dimension> TryFrom<&Value> for Array<T, D> {
    type Error = Error;

    fn try_from(value: &Value) -> Result<Self> {
        to_array(Cow::Borrowed(value))
    }
}

/// Keeps the allocation of a real, column-major array. One axis gives a row.
impl<T: ArrayElement, D: Dimension> From<Array<T, D>> for Value {
    fn from(array: Array<T, D>) -> Self {
        if !array.t().is_standard_layout() {
            return array.view().into();
        }
        let dims = match *array.shape() {
            [length] => vec![1, length],
            _ => array.shape().to_vec(),
        };
        // An array that was sliced in place is only a part of its allocation.
        let count = array.len();
        let (mut elements, first) = array.into_raw_vec_and_offset();
        elements.drain(..first.unwrap_or(0));
        elements.truncate(count);
        T::array(&dims, elements)
    }
}

/// A copy. One axis gives a row.
impl<T: ArrayElement, D: Dimension> From<ArrayView<'_, T, D>> for Value {
    fn from(view: ArrayView<'_, T, D>) -> Self {
        let transposed = view.t().as_standard_layout().into_owned();
        transposed.reversed_axes().into()
    }
}

/// A copy. One axis gives a row.
impl<T: ArrayElement, D: Dimension> From<&Array<T, D>> for Value {
    fn from(array: &Array<T, D>) -> Self {
        array.view().into()
    }
}

fn shape<D: Dimension>(value: &Value) -> Result<Shape<D>> {
    let dims = value.as_dense()?.dims();
    let axes = D::NDIM.unwrap_or(dims.len());
    let mut shape = D::zeros(axes);
    if axes == 1 {
        shape[0] = vector_length(value)?;
    } else if dims.iter().skip(axes).all(|size| *size == 1) {
        (0..axes).for_each(|axis| shape[axis] = *dims.get(axis).unwrap_or(&1));
    } else {
        return Err(value.unexpected(&format!("an array of {axes} dimensions")));
    }
    Ok(shape.f())
}

fn to_array<T: ArrayElement, D: Dimension>(value: Cow<'_, Value>) -> Result<Array<T, D>> {
    Array::from_shape_vec(shape::<D>(&value)?, T::elements(value)?).map_err(Error::mismatch)
}

//! `num-complex`. MATLAB keeps the two parts apart, so every conversion copies.

use std::borrow::Cow;
use std::ops::Add;

use num_complex::Complex;

use super::elements::{ArrayElement, FILLED};
use crate::base::{Element, Error, Numbers, Result, memory};
use crate::value::{DenseArray, Value};

// `Add` leaves out `bool`, the one element that cannot be complex.
impl<T: Element + Add> ArrayElement for Complex<T> {
    fn array(dims: &[usize], elements: Vec<Self>) -> Value {
        let (real, imag): (Vec<T>, Vec<T>) = elements.iter().map(|z| (z.re, z.im)).unzip();
        DenseArray::complex(dims, real, imag).expect(FILLED).into()
    }

    fn elements(value: Cow<'_, Value>) -> Result<Vec<Self>> {
        let array = value.as_dense()?;
        join(&array.real, array.imag.as_deref())
    }
}

/// Pairs the parts. MATLAB drops an imaginary part that is all zero, so none is needed.
pub(super) fn join<T: Element>(real: &Numbers, imag: Option<&Numbers>) -> Result<Vec<Complex<T>>> {
    let part = |numbers| match T::slice(numbers) {
        Some(same) => Ok(Cow::Borrowed(same)),
        None => numbers.as_ref().to_vec().map(Cow::Owned),
    };
    let mut pairs = memory::with_capacity(real.len())?;
    pairs.extend(part(real)?.iter().map(|re| Complex::new(*re, T::default())));
    if let Some(imag) = imag {
        for (pair, im) in pairs.iter_mut().zip(part(imag)?.iter()) {
            pair.im = *im;
        }
    }
    Ok(pairs)
}

/// A complex scalar.
///
/// ```
/// use mat_runtime::Value;
/// use num_complex::Complex64;
///
/// let z = Value::from(Complex64::new(3.0, -4.0));
/// assert_eq!(Complex64::try_from(&z)?.norm(), 5.0);
/// # Ok::<(), mat_runtime::Error>(())
/// ```
impl<T: Element + Add> From<Complex<T>> for Value {
    fn from(scalar: Complex<T>) -> Self {
        vec![scalar].into()
    }
}

/// A complex row.
impl<T: Element + Add> From<Vec<Complex<T>>> for Value {
    fn from(elements: Vec<Complex<T>>) -> Self {
        ArrayElement::array(&[1, elements.len()], elements)
    }
}

/// The one element of an array, real or complex. Fails if it would change.
impl<T: Element + Add> TryFrom<&Value> for Complex<T> {
    type Error = Error;

    fn try_from(value: &Value) -> Result<Self> {
        if value.len() != 1 {
            return Err(value.unexpected("one number"));
        }
        Ok(Self::elements(Cow::Borrowed(value))?[0])
    }
}

/// Every element, real or complex, in column-major order. Fails if one would change.
impl<T: Element + Add> TryFrom<&Value> for Vec<Complex<T>> {
    type Error = Error;

    fn try_from(value: &Value) -> Result<Self> {
        ArrayElement::elements(Cow::Borrowed(value))
    }
}

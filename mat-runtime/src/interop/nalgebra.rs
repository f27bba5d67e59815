//! `nalgebra`, whose matrices are column-major as MATLAB's are.

use std::borrow::Cow;

use nalgebra::{
    ArrayStorage, Const, DMatrixView, DVectorView, Dim, Matrix, MatrixView, RawStorage, SMatrix,
    VecStorage,
};

use super::elements::{ArrayElement, vector_length};
use crate::base::{Element, Error, Result};
use crate::value::Value;

/// Borrows a real matrix. Fails unless `T` is its own type.
///
/// ```
/// use mat_runtime::Value;
/// use nalgebra::{DMatrixView, Matrix2};
///
/// let value = Value::from(Matrix2::new(1.0, 2.0, 3.0, 4.0));
/// assert_eq!(value.path("(2,1)")?.to_f64()?, 3.0);
/// assert_eq!(DMatrixView::<f64>::try_from(&value)?.trace(), 5.0);
/// # Ok::<(), mat_runtime::Error>(())
/// ```
impl<'a, T: Element> TryFrom<&'a Value> for DMatrixView<'a, T> {
    type Error = Error;

    fn try_from(value: &'a Value) -> Result<Self> {
        let (rows, columns) = shape(value)?;
        Ok(Self::from_slice_generic(value.as_slice()?, rows, columns))
    }
}

/// Borrows a real row or column. Fails unless `T` is its own type.
impl<'a, T: Element> TryFrom<&'a Value> for DVectorView<'a, T> {
    type Error = Error;

    fn try_from(value: &'a Value) -> Result<Self> {
        Ok(Self::from_slice(value.as_slice()?, vector_length(value)?))
    }
}

/// `DMatrix`, `DVector` and the others whose size is not fixed.
type Dynamic<T, R, C> = Matrix<T, R, C, VecStorage<T, R, C>>;

/// Fails if an element would change. Keeps the allocation of a real array of type `T`.
///
/// A vector type takes a row or a column.
impl<T: ArrayElement, R: Dim, C: Dim> TryFrom<Value> for Dynamic<T, R, C>
where
    VecStorage<T, R, C>: RawStorage<T, R, C>,
{
    type Error = Error;

    fn try_from(value: Value) -> Result<Self> {
        to_dynamic(Cow::Owned(value))
    }
}

/// A copy. Fails if an element would change.
impl<T: ArrayElement, R: Dim, C: Dim> TryFrom<&Value> for Dynamic<T, R, C>
where
    VecStorage<T, R, C>: RawStorage<T, R, C>,
{
    type Error = Error;

    fn try_from(value: &Value) -> Result<Self> {
        to_dynamic(Cow::Borrowed(value))
    }
}

/// A copy. Fails if the size differs or an element would change.
impl<T: ArrayElement, const R: usize, const C: usize> TryFrom<&Value> for SMatrix<T, R, C> {
    type Error = Error;

    fn try_from(value: &Value) -> Result<Self> {
        shape::<Const<R>, Const<C>>(value)?;
        let elements = T::elements(Cow::Borrowed(value))?;
        let column = |j: usize| std::array::from_fn(|i| elements[j * R + i]);
        Ok(Self::from_data(ArrayStorage(std::array::from_fn(column))))
    }
}

/// Keeps the allocation of a real matrix.
impl<T: ArrayElement, R: Dim, C: Dim> From<Dynamic<T, R, C>> for Value
where
    VecStorage<T, R, C>: RawStorage<T, R, C>,
{
    fn from(matrix: Dynamic<T, R, C>) -> Self {
        T::array(&[matrix.nrows(), matrix.ncols()], matrix.data.into())
    }
}

impl<T: ArrayElement, const R: usize, const C: usize> From<SMatrix<T, R, C>> for Value {
    fn from(matrix: SMatrix<T, R, C>) -> Self {
        Self::from(&matrix)
    }
}

/// A copy.
impl<T: ArrayElement, R: Dim, C: Dim, Down: Dim, Across: Dim>
    From<MatrixView<'_, T, R, C, Down, Across>> for Value
{
    fn from(view: MatrixView<'_, T, R, C, Down, Across>) -> Self {
        Self::from(&view)
    }
}

/// A copy.
impl<T: ArrayElement, R: Dim, C: Dim, S: RawStorage<T, R, C>> From<&Matrix<T, R, C, S>> for Value {
    fn from(matrix: &Matrix<T, R, C, S>) -> Self {
        T::array(
            &[matrix.nrows(), matrix.ncols()],
            matrix.iter().copied().collect(),
        )
    }
}

fn shape<R: Dim, C: Dim>(value: &Value) -> Result<(R, C)> {
    let dims = value.as_dense()?.dims();
    let fixed = [R::try_to_usize(), C::try_to_usize()];
    let sizes = match fixed {
        [_, Some(1)] => [vector_length(value)?, 1],
        [Some(1), _] => [1, vector_length(value)?],
        _ if dims[2..].iter().all(|size| *size == 1) => [dims[0], dims[1]],
        _ => return Err(value.unexpected("a matrix")),
    };
    if (0..2).any(|axis| fixed[axis].is_some_and(|size| size != sizes[axis])) {
        let [rows, columns] = fixed.map(|size| size.map_or("n".to_owned(), |n| n.to_string()));
        return Err(value.unexpected(&format!("a matrix of size {rows}×{columns}")));
    }
    Ok((R::from_usize(sizes[0]), C::from_usize(sizes[1])))
}

fn to_dynamic<T: ArrayElement, R: Dim, C: Dim>(value: Cow<'_, Value>) -> Result<Dynamic<T, R, C>>
where
    VecStorage<T, R, C>: RawStorage<T, R, C>,
{
    let (rows, columns) = shape(&value)?;
    let storage = VecStorage::new(rows, columns, T::elements(value)?);
    Ok(Matrix::from_data(storage))
}

//! Full arrays of numbers or truth values.

use std::ops::Range;

use super::{Dims, gather};
use crate::base::{
    Class, Element, ElementType, Error, Exactness, Numbers, Result, SHARE, memory, pages,
};

/// A full numeric or logical array, in column-major order.
///
/// ```
/// use mat_runtime::DenseArray;
///
/// let matrix = DenseArray::new(&[2, 2], vec![1.0, 3.0, 2.0, 4.0])?; // [1 2; 3 4]
/// assert_eq!(matrix.real::<f64>()?[2], 2.0);
/// assert_eq!(matrix.to_vec::<u8>()?, [1, 3, 2, 4]);
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct DenseArray {
    pub(crate) dims: Dims,
    pub(crate) real: Numbers,
    /// Of the same type and length as `real`.
    pub(crate) imag: Option<Box<Numbers>>,
}

impl DenseArray {
    /// An array that takes over `elements`.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if `dims` asks for another number of
    /// elements.
    pub fn new<T: Element>(dims: &[usize], elements: Vec<T>) -> Result<Self> {
        let dims = Dims::holding(dims, elements.len())?;
        Ok(Self::from_parts(dims, elements.into(), None))
    }

    /// A complex array.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if a part does not match `dims`, or if `T`
    /// is `bool`.
    pub fn complex<T: Element>(dims: &[usize], real: Vec<T>, imag: Vec<T>) -> Result<Self> {
        if T::CLASS == Class::Logical {
            return Err(Error::invalid("a logical array cannot be complex"));
        }
        Dims::holding(dims, imag.len())?;
        let dims = Dims::holding(dims, real.len())?;
        Ok(Self::from_parts(dims, real.into(), Some(imag.into())))
    }

    #[inline]
    pub(crate) fn from_parts(dims: Dims, real: Numbers, imag: Option<Numbers>) -> Self {
        debug_assert_eq!(dims.count(), real.len());
        Self {
            dims,
            real,
            imag: imag.map(Box::new),
        }
    }

    /// One of the ten numeric classes, or `Logical`.
    #[inline]
    pub fn class(&self) -> Class {
        self.real.element().class()
    }

    /// Rows, columns and any further dimensions.
    #[inline]
    pub fn dims(&self) -> &[usize] {
        &self.dims
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        self.real.len()
    }

    /// Whether there are no elements.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether there is an imaginary part.
    #[inline]
    pub fn is_complex(&self) -> bool {
        self.imag.is_some()
    }

    /// The real parts.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) unless `T` is the array's own type.
    #[inline]
    pub fn real<T: Element>(&self) -> Result<&[T]> {
        typed(&self.real)
    }

    /// The real parts, to change.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) unless `T` is the array's own type.
    pub fn real_mut<T: Element>(&mut self) -> Result<&mut [T]> {
        let class = self.class();
        T::slice_mut(&mut self.real).ok_or_else(|| wrong_type::<T>(class))
    }

    /// The imaginary parts, if complex.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) unless `T` is the array's own type.
    pub fn imag<T: Element>(&self) -> Result<Option<&[T]>> {
        self.imag.as_deref().map(typed).transpose()
    }

    /// A copy of the elements as `T`.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) if the array is complex, or if an element would
    /// change.
    pub fn to_vec<T: Element>(&self) -> Result<Vec<T>> {
        self.require_real()?.as_ref().to_vec()
    }

    /// As [`to_vec`](Self::to_vec), but keeps the allocation if `T` is the array's own type.
    ///
    /// # Errors
    /// As [`to_vec`](Self::to_vec).
    pub fn into_vec<T: Element>(self) -> Result<Vec<T>> {
        self.require_real()?;
        self.real
            .into_element(T::TYPE, Exactness::Lossless)
            .map(T::unwrap)
    }

    /// Each real part followed by its imaginary part, as NumPy and C hold complex numbers. On Linux,
    /// the memory of a large array is given back as it is copied.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) unless the array is complex and `T` is its own type.
    pub fn into_pairs<T: Element>(self) -> Result<Vec<[T; 2]>> {
        let (count, mut real) = (self.len(), self.real);
        typed::<T>(&real)?;
        let mut imag = (self.imag).ok_or_else(|| Error::mismatch("the array is not complex"))?;
        let mut pairs = memory::with_capacity(count)?;
        for start in (0..count).step_by(SHARE) {
            let share = start..count.min(start + SHARE);
            let parts = std::iter::zip(
                &typed::<T>(&real)?[share.clone()],
                &typed::<T>(&imag)?[share],
            );
            pairs.extend(parts.map(|(real, imag)| [*real, *imag]));
            if pairs.len() < count {
                let copied = start * size_of::<T>()..pairs.len() * size_of::<T>();
                pages::discard(&mut real.bytes_mut()[copied.clone()]);
                pages::discard(&mut imag.bytes_mut()[copied]);
            }
        }
        Ok(pairs)
    }

    /// The array in the class of `T`, complex or not.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) if an element would change, or if a complex array
    /// would become logical.
    pub fn cast<T: Element>(self) -> Result<Self> {
        self.into_element(T::TYPE)
    }

    /// As [`Self::cast`], for a type that is known only at run time.
    pub(crate) fn into_element(self, element: ElementType) -> Result<Self> {
        if element == ElementType::Bool {
            self.require_real()?;
        }
        let cast = |part: Numbers| part.into_element(element, Exactness::Lossless);
        let imag = self.imag.map(|imag| cast(*imag)).transpose()?;
        Ok(Self::from_parts(self.dims, cast(self.real)?, imag))
    }

    /// The same elements under other dimensions.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if `dims` asks for another number of
    /// elements.
    pub fn reshape(self, dims: &[usize]) -> Result<Self> {
        Ok(Self {
            dims: Dims::holding(dims, self.len())?,
            ..self
        })
    }

    /// The elements in `runs`, which fill `dims`.
    pub(crate) fn rearranged<R: Iterator<Item = Range<usize>>>(
        &self,
        dims: Dims,
        runs: impl Fn() -> R,
    ) -> Result<Self> {
        let pick = |part: &Numbers| gather(part.as_ref(), runs(), dims.count());
        let (real, imag) = (pick(&self.real)?, self.imag.as_deref().map(pick));
        Ok(Self::from_parts(dims, real, imag.transpose()?))
    }

    /// The transpose of the elements, taken as a matrix with this many `rows`, under `dims`.
    pub(crate) fn transposed(&self, rows: usize, dims: Dims) -> Result<Self> {
        let count = self.len();
        let row = |first| (first..count).step_by(rows).map(|at| at..at + 1);
        self.rearranged(dims, || (0..rows.min(count)).flat_map(row))
    }

    /// The `count` elements from `first` on, as a column.
    pub(crate) fn column(&self, first: usize, count: usize) -> Result<Self> {
        self.rearranged(Dims::column(count), || {
            std::iter::once(first..first + count)
        })
    }

    pub(crate) fn require_real(&self) -> Result<&Numbers> {
        match self.imag {
            Some(_) => Err(Error::mismatch("expected real numbers, found complex ones")),
            None => Ok(&self.real),
        }
    }
}

pub(super) fn typed<T: Element>(numbers: &Numbers) -> Result<&[T]> {
    T::slice(numbers).ok_or_else(|| wrong_type::<T>(numbers.element().class()))
}

fn wrong_type<T: Element>(found: Class) -> Error {
    Error::mismatch(format!("expected {} elements, found {found}", T::CLASS))
}

//! The size of an array.

use std::fmt::{self, Display};
use std::ops::Deref;

use smallvec::SmallVec;

use crate::base::{Error, ErrorKind, Result};

/// Two dimensions or more, whose product fits in 64 bits. Two are held inline.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Dims(SmallVec<[usize; 2]>);

impl Dims {
    #[inline]
    pub(crate) const fn row(count: usize) -> Self {
        Self(SmallVec::from_const([1, count]))
    }

    pub(crate) const fn column(count: usize) -> Self {
        Self(SmallVec::from_const([count, 1]))
    }

    pub(crate) const fn empty() -> Self {
        Self(SmallVec::from_const([0, 0]))
    }

    /// Missing dimensions are 1.
    #[inline]
    pub(crate) fn new(sizes: &[usize]) -> Result<Self> {
        match *sizes {
            [rows, columns] if (rows as u64).checked_mul(columns as u64).is_some() => {
                Ok(Self(SmallVec::from_const([rows, columns])))
            }
            [] => Ok(Self::row(1)),
            [rows] => Ok(Self::column(rows)),
            // Zeros are left out so that any part of the product fits too.
            _ if sizes
                .iter()
                .try_fold(1u64, |n, size| n.checked_mul(*size.max(&1) as u64))
                .is_some() =>
            {
                Ok(Self(SmallVec::from_slice(sizes)))
            }
            _ => Err(Error::invalid(format!(
                "{} is too many elements to count",
                Size(sizes)
            ))),
        }
    }

    /// Dimensions for exactly `count` elements.
    pub(crate) fn holding(sizes: &[usize], count: usize) -> Result<Self> {
        let dims = Self::new(sizes)?;
        if dims.count() != count {
            let (size, needed) = (Size(&dims), dims.count());
            return Err(Error::invalid(format!(
                "a {size} array has {needed} elements, not {count}"
            )));
        }
        Ok(dims)
    }

    /// On a 32-bit system it saturates, for a sparse matrix or an array that is still in its file.
    #[inline]
    pub(crate) fn count(&self) -> usize {
        usize::try_from(self.exact_count()).unwrap_or(usize::MAX)
    }

    #[inline]
    pub(crate) fn exact_count(&self) -> u64 {
        self.iter().map(|size| *size as u64).product()
    }

    /// Fails unless each element has an index of its own, which it may lack on a 32-bit system.
    pub(crate) fn require_countable(&self) -> Result<usize> {
        usize::try_from(self.exact_count()).map_err(|_| {
            let message = format!("{} is too many elements for a 32-bit program", Size(self));
            Error::new(ErrorKind::Limit, message)
        })
    }
}

impl Deref for Dims {
    type Target = [usize];

    #[inline]
    fn deref(&self) -> &[usize] {
        &self.0
    }
}

impl fmt::Debug for Dims {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Size(self).fmt(f)
    }
}

/// Dimensions for people, such as `3×4`.
pub(crate) struct Size<'a>(pub(crate) &'a [usize]);

impl Display for Size<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sizes: Vec<String> = self.0.iter().map(usize::to_string).collect();
        f.pad(&sizes.join("×"))
    }
}

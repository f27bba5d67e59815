//! The size of an array.

use std::fmt::{self, Display};
use std::ops::Deref;

use smallvec::SmallVec;

use crate::base::{Error, Result};

/// Two dimensions or more, whose product fits in a `usize`. Two are held inline.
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
            [rows, columns] if rows.checked_mul(columns).is_some() => {
                Ok(Self(SmallVec::from_const([rows, columns])))
            }
            [] => Ok(Self::row(1)),
            [rows] => Ok(Self::column(rows)),
            // Zeros are left out so that any part of the product fits too.
            _ if sizes
                .iter()
                .try_fold(1usize, |n, size| n.checked_mul(*size.max(&1)))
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

    #[inline]
    pub(crate) fn count(&self) -> usize {
        self.iter().product()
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

//! Values from Rust's own types.

use super::{
    CellArray, CharArray, DenseArray, Dims, EnumerationArray, FunctionHandle, Object, ObjectArray,
    Opaque, SparseMatrix, StructArray, Value,
};
use crate::base::Numbers;

macro_rules! from_variant {
    ($($type:ty => $variant:ident),*) => {$(
        impl From<$type> for Value {
            #[inline]
            fn from(inner: $type) -> Self {
                Self::$variant(inner.into())
            }
        }
    )*};
}

from_variant!(
    DenseArray => Dense,
    CharArray => Char,
    &str => Char,
    SparseMatrix => Sparse,
    CellArray => Cell,
    StructArray => Struct,
    FunctionHandle => FunctionHandle,
    ObjectArray => Object,
    Object => Object,
    EnumerationArray => Enumeration,
    Opaque => Opaque
);

impl Value {
    pub(crate) fn row(elements: Numbers) -> Self {
        DenseArray::from_parts(Dims::row(elements.len()), elements, None).into()
    }
}

macro_rules! from_elements {
    ($($type:ty),*) => {$(
        impl From<$type> for Value {
            fn from(scalar: $type) -> Self {
                Self::row(Numbers::from_slice(&[scalar]))
            }
        }

        /// A row.
        impl From<Vec<$type>> for Value {
            fn from(elements: Vec<$type>) -> Self {
                Self::row(elements.into())
            }
        }

        /// A row.
        impl From<&[$type]> for Value {
            fn from(elements: &[$type]) -> Self {
                Self::row(Numbers::from_slice(elements))
            }
        }

        /// A row.
        impl<const N: usize> From<[$type; N]> for Value {
            fn from(elements: [$type; N]) -> Self {
                Self::row(Numbers::from_slice(&elements))
            }
        }
    )*};
}

from_elements!(f64, f32, i8, u8, i16, u16, i32, u32, i64, u64, bool);

/// A `uint64`.
impl From<usize> for Value {
    fn from(scalar: usize) -> Self {
        Self::from(scalar as u64)
    }
}

/// An `int64`.
impl From<isize> for Value {
    fn from(scalar: isize) -> Self {
        Self::from(scalar as i64)
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::from(text.as_str())
    }
}

impl From<char> for Value {
    fn from(letter: char) -> Self {
        Self::from(&*letter.encode_utf8(&mut [0; 4]))
    }
}

macro_rules! from_cells {
    ($($type:ty),*) => {$(
        /// A row of cells.
        impl From<Vec<$type>> for Value {
            fn from(cells: Vec<$type>) -> Self {
                Self::Cell(cells.into_iter().collect())
            }
        }
    )*};
}

from_cells!(Value, String, &str);

//! Bulk numbers: their types, their storage, and conversions between them.

mod buffer;
mod convert;
mod element;
mod narrow;

pub(crate) use buffer::{INDEX, Numbers, NumbersRef};
pub(crate) use convert::{Exactness, LEAST_DISCARDED, SHARE, swap_bytes};
pub use element::{Element, Number};
pub(crate) use element::{ElementType, Sealed, with_element};
pub(crate) use narrow::WholeRange;

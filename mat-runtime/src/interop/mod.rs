//! Conversions to and from the types of other crates, each behind the feature of its name.

#[cfg(feature = "arrow")]
pub(crate) mod arrow;
#[cfg(any(feature = "nalgebra", feature = "ndarray", feature = "num-complex"))]
mod elements;
#[cfg(feature = "jiff")]
pub(crate) mod jiff;
#[cfg(feature = "nalgebra")]
mod nalgebra;
#[cfg(feature = "ndarray")]
mod ndarray;
#[cfg(feature = "num-complex")]
mod num_complex;
#[cfg(feature = "serde")]
pub mod serde;
#[cfg(feature = "sprs")]
mod sprs;

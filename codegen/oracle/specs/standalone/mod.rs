//! What a spec may have and still need only `std`.

#[macro_use]
pub mod macros;
pub mod generic;
pub mod outer;
pub mod switched;

pub use macros::Weighed;

//! Stand-ins for the parts of binrw that a spec may name, so that its output needs only `std`.

pub mod file_ptr;
pub mod helpers;
pub mod io;
pub mod strings;
mod traits;

pub use file_ptr::{FilePtr, FilePtr8, FilePtr16, FilePtr32, FilePtr64, FilePtr128};
pub use strings::{NullString, NullWideString};
pub use traits::{BinRead, BinWrite, PosValue, VecArgs};

use super::super::wire;
pub use super::Endian;

/// The byte order.
pub mod endian {
    pub use super::Endian;
}

/// The two traits.
pub mod prelude {
    pub use super::{BinRead, BinWrite};
}

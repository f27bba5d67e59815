//! Level 4: two-dimensional matrices of numbers, text or sparse entries.

mod decode;
mod directory;
mod floats;
mod pyfmi;
mod read;
mod write;

pub(crate) use directory::read_header;
pub(crate) use read::open;
pub(crate) use write::encoder;

#[cfg(feature = "inspect")]
pub(crate) use {directory::whole_name, floats::encoding, pyfmi::starts_records};

use crate::base::ElementType;
use crate::generated::level4::Storage;

const STORAGE_TYPES: [(Storage, ElementType); 6] = [
    (Storage::Double, ElementType::F64),
    (Storage::Single, ElementType::F32),
    (Storage::Int32, ElementType::I32),
    (Storage::Int16, ElementType::I16),
    (Storage::UInt16, ElementType::U16),
    (Storage::UInt8, ElementType::U8),
];

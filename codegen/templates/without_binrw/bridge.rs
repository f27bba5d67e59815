//! The stand-ins for binrw use our own byte order and error, so there is nothing to convert.

pub use super::binrw::{BinRead as TheirRead, BinWrite as TheirWrite};
pub use super::{Endian as TheirEndian, Error as TheirError};

pub fn their_endian(endian: TheirEndian) -> TheirEndian {
    endian
}

pub fn our_endian(endian: TheirEndian) -> TheirEndian {
    endian
}

pub fn their_error(error: TheirError) -> TheirError {
    error
}

pub fn our_error(error: TheirError, _offset: u64) -> TheirError {
    error
}

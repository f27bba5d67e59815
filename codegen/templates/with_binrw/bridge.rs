//! Conversions to and from the binrw crate, which the spec's own code uses.

use std::io;

use ::binrw::meta::WriteEndian;
pub use ::binrw::{BinRead as TheirRead, BinWrite as TheirWrite};
pub use ::binrw::{Endian as TheirEndian, Error as TheirError};

use super::{Endian, Error, Fault};

pub fn their_endian(endian: Endian) -> TheirEndian {
    match endian {
        Endian::Little => TheirEndian::Little,
        Endian::Big => TheirEndian::Big,
    }
}

pub fn our_endian(endian: TheirEndian) -> Endian {
    Endian::big_if(endian == TheirEndian::Big)
}

/// The error travels whole inside binrw's. One at the end of the data must look so to `is_eof`.
pub fn their_error(error: Error) -> TheirError {
    match error.ran_out() {
        true => io::Error::new(io::ErrorKind::UnexpectedEof, error).into(),
        false => TheirError::Custom {
            pos: error.offset(),
            err: Box::new(error),
        },
    }
}

pub fn our_error(error: TheirError, offset: u64) -> Error {
    let ran_out = error.is_eof();
    let (rule, offset) = match error {
        TheirError::Backtrace(trace) => return our_error(*trace.error, offset),
        TheirError::Io(error) => match error.downcast::<Error>() {
            Ok(ours) => return ours,
            Err(_) if ran_out => return Error::new(Fault::End { needed: 1, left: 0 }, offset),
            Err(error) => (error.to_string(), offset),
        },
        TheirError::Custom { pos, err } => match err.downcast::<Error>() {
            Ok(ours) => return *ours,
            Err(error) => (error.to_string(), pos),
        },
        TheirError::AssertFail { pos, message } => (message, pos),
        error => (error.to_string(), offset),
    };
    Error::new(Fault::Rule(rule), offset).with_ran_out(ran_out)
}

/// `BinWrite::write` by another name, since the generated `write` hides it.
pub trait WriteByBinrw: TheirWrite + WriteEndian {
    /// Writes the value in its own byte order.
    fn write_by_binrw<W: io::Write + io::Seek>(&self, writer: &mut W) -> Result<(), TheirError>
    where
        for<'a> Self::Args<'a>: Default,
    {
        TheirWrite::write(self, writer)
    }
}

impl<T: TheirWrite + WriteEndian> WriteByBinrw for T {}

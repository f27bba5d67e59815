//! Checking the end of a compressed element: its checksum, its length and any data after it.

use std::ops::Range;

use super::entry::Entry;
use crate::base::zlib::{self, Ending};
use crate::base::{Error, NumbersRef, Pool, Result, Storage, Warning};
use crate::format::shifted_data::Follows;
use crate::format::{Stream, StreamedArray};
use crate::generated::level5::{UNSUMMED_TAG_LENGTH, VariableTag};
use crate::generated::wire::Endian;
use crate::value::{DenseShape, DenseSource, Part};

/// A top-level element, and the file that it is in.
#[derive(Clone, Copy)]
pub(super) struct Verifier<'a> {
    pub(super) entry: &'a Entry,
    pub(super) storage: &'a Storage,
    pub(super) endian: Endian,
}

impl Verifier<'_> {
    /// Goes through the rest of `stream`. `matrix_end` is known if the whole matrix was read.
    ///
    /// Offsets are those of the stream.
    pub(super) fn verify(
        self,
        stream: &mut Stream<'_>,
        matrix_end: Option<u64>,
    ) -> Result<Option<Warning>> {
        let entry = self.entry;
        let data_end = matrix_end.map_or(u64::MAX, |end| end.max(entry.matrix_length));
        let (ending, has_surplus) = stream.finish(data_end)?;
        let oddity = match ending {
            Ending::Verified => None,
            Ending::WrongChecksum
                if zlib::is_summed_from(self.storage, entry.zlib_data(), UNSUMMED_TAG_LENGTH)? =>
            {
                Some("the checksum leaves out the matrix's tag, as Math.NET's does")
            }
            Ending::WrongChecksum => {
                return Err(Error::damaged(
                    "the checksum of the compressed data does not match",
                ));
            }
            // With no checksum, only the lengths show that the data is whole.
            Ending::Unmarked if stream.produced() != entry.matrix_length => {
                let message =
                    "the compressed data has no end, and stops before or runs on past its matrix";
                return Err(Error::damaged(message).at(entry.matrix_length));
            }
            Ending::Unmarked if entry.follows != Follows::InOrder => {
                return Err(Error::damaged(
                    "the compressed data has no end, and damage follows it",
                ));
            }
            Ending::Unmarked => Some("the compressed data has no end marker or checksum"),
        };
        if has_surplus {
            let message =
                "more data follows the variable in its compressed element, and is not read";
            return Err(Error::damaged(message).at(data_end));
        }
        if matrix_end.is_some() {
            self.require_alone(stream)?;
        }
        Ok(oddity.map(|oddity| Warning::new(oddity, stream.produced())))
    }

    /// Fails if a variable starts after the end of `stream`, but within the stated length.
    fn require_alone(self, stream: &Stream<'_>) -> Result<()> {
        let Some(end) = stream.compressed_end() else {
            return Ok(());
        };
        let mut rest = Stream::plain(self.storage, end..self.entry.extent.end, Pool::SINGLE);
        match VariableTag::read(&mut rest, self.endian) {
            Ok(_) => Err(Error::damaged(format!(
                "the stated length takes in another variable, at offset {end}, which is not listed"
            ))),
            Err(_) => Ok(()),
        }
    }
}

/// A numeric variable that is read in pieces, and verified after the last.
pub(super) struct VerifiedArray<'a> {
    pub(super) array: StreamedArray<'a>,
    pub(super) verifier: Verifier<'a>,
    pub(super) matrix_end: u64,
    pub(super) warning: Option<Warning>,
}

impl DenseSource for VerifiedArray<'_> {
    fn shape(&self) -> &DenseShape {
        self.array.shape()
    }

    fn read(&mut self, part: Part, range: Range<usize>) -> Result<NumbersRef<'_>> {
        self.array.read(part, range)
    }

    fn finish(&mut self) -> Result<()> {
        let entry = self.verifier.entry;
        if let Some(stream) = self.array.last_stream() {
            let verdict = self.verifier.verify(stream, Some(self.matrix_end));
            self.warning = verdict.map_err(|error| entry.locate(error))?;
            if let Some(warning) = &mut self.warning {
                entry.place(warning.place_mut());
            }
        }
        Ok(())
    }

    fn take_warning(&mut self) -> Option<Warning> {
        self.warning.take()
    }
}

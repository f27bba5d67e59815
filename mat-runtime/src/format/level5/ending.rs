//! Checking the end of a compressed element: its checksum, its length and any data after it.

use std::ops::Range;

use super::entry::Entry;
use super::read::Level5;
use crate::base::zlib::{self, Ending};
use crate::base::{Error, NumbersRef, Pool, Result, Warning};
use crate::format::shifted_data::Follows;
use crate::format::{Stream, StreamedArray};
use crate::generated::level5::{UNSUMMED_TAG_LENGTH, VariableTag};
use crate::value::{DenseShape, DenseSource, Part};

impl Level5 {
    /// Goes through the rest of `stream`. `matrix_end` is known if the whole matrix was read.
    ///
    /// Offsets are those of the stream.
    pub(super) fn check_ending(
        &self,
        entry: &Entry,
        stream: &mut Stream<'_>,
        matrix_end: Option<u64>,
    ) -> Result<Option<Warning>> {
        let data_end = matrix_end.map_or(u64::MAX, |end| end.max(entry.matrix_length));
        let (ending, has_surplus) = stream.finish(data_end)?;
        let oddity = match ending {
            Ending::Verified => None,
            Ending::WrongChecksum
                if zlib::is_summed_from(&self.storage, entry.zlib_data(), UNSUMMED_TAG_LENGTH)? =>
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
        // No variable may start after the end of the stream, but within the stated length.
        if let (Some(_), Some(end)) = (matrix_end, stream.compressed_end())
            && let mut rest = Stream::plain(&self.storage, end..entry.extent.end, Pool::SINGLE)
            && VariableTag::read(&mut rest, self.endian).is_ok()
        {
            return Err(Error::damaged(format!(
                "the stated length takes in another variable, at offset {end}, which is not listed"
            )));
        }
        Ok(oddity.map(|oddity| Warning::new(oddity, stream.produced())))
    }
}

/// A numeric variable that is read in pieces, and verified after the last.
pub(super) struct VerifiedArray<'a> {
    pub(super) array: StreamedArray<'a>,
    pub(super) file: &'a Level5,
    pub(super) entry: &'a Entry,
    pub(super) matrix_end: u64,
    pub(super) warning: Option<Warning>,
}

impl DenseSource for VerifiedArray<'_> {
    fn shape(&self) -> &DenseShape {
        self.array.shape()
    }

    fn read(&mut self, part: Part, range: Range<usize>) -> Result<NumbersRef<'_>> {
        self.array
            .read(part, range)
            .map_err(|error| self.entry.locate(error))
    }

    fn finish(&mut self) -> Result<()> {
        let entry = self.entry;
        if let Some(stream) = self.array.streams.last_mut() {
            let verdict = self.file.check_ending(entry, stream, Some(self.matrix_end));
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

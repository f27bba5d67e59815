//! What is known of an element at the top level of a file, and how to reach its matrix.

use std::ops::Range;

use crate::base::{Error, ErrorKind, Limits, Place, Pool, Result, Storage};
use crate::format::shifted_data::Follows;
use crate::format::{Context, Mode, Stream};
use crate::generated::level5::VariableTag;
use crate::generated::level5_header::ArrayClass;

/// An element at the top level.
pub(super) struct Entry {
    /// From its tag to its true end.
    pub(super) extent: Range<u64>,
    pub(super) compressed: bool,
    /// The bytes of its matrix with the tag, as stated.
    pub(super) matrix_length: u64,
    /// Its matrix, if listing has already inflated all of that.
    pub(super) inflated: Option<Vec<u8>>,
    /// Cells or fields in it, at least.
    pub(super) children: u64,
    pub(super) class: ArrayClass,
    pub(super) is_real_array: bool,
    /// What is wrong with its placement.
    pub(super) damage: Option<Error>,
    pub(super) follows: Follows,
    byte_limit: u64,
}

impl Entry {
    pub(super) fn new(extent: Range<u64>, compressed: bool, limits: &Limits) -> Self {
        Self {
            extent,
            compressed,
            matrix_length: 0,
            inflated: None,
            children: 0,
            class: ArrayClass::Double,
            is_real_array: false,
            damage: None,
            follows: Follows::InOrder,
            byte_limit: limits.bytes,
        }
    }

    pub(super) fn zlib_data(&self) -> Range<u64> {
        self.extent.start + VariableTag::LENGTH as u64..self.extent.end
    }

    /// Whether this read may try to decode it in spite of its damage.
    pub(super) fn may_be_salvaged(&self, cx: &Context<'_>) -> bool {
        cx.mode == Mode::Salvage && self.follows != Follows::Shifted
    }

    /// A stream at the tag of its matrix.
    pub(super) fn stream<'a>(&self, storage: &'a Storage, pool: Pool) -> Stream<'a> {
        let mut stream = match self.compressed {
            true => Stream::inflated(storage, self.zlib_data(), pool),
            false => Stream::plain(storage, self.extent.clone(), pool),
        };
        stream.byte_limit = self.byte_limit;
        stream
    }

    /// Turns an offset in [`Self::stream`] into a place in the file.
    pub(super) fn place(&self, place: &mut Place) {
        if self.compressed {
            place.inside_compressed(self.extent.start);
        }
    }

    /// Runs `work` on [`Self::stream`], and gives what it finds its place in the file.
    pub(super) fn located<T>(
        &self,
        cx: &mut Context<'_>,
        work: impl FnOnce(&mut Context<'_>) -> Result<T>,
    ) -> Result<T> {
        cx.relocated(|place| self.place(place), work)
    }

    /// Gives an error from [`Self::stream`] its place in the file.
    pub(super) fn locate(&self, mut error: Error) -> Error {
        if error.offset().is_some() && error.kind() != ErrorKind::Io {
            self.place(error.place_mut());
        }
        error
    }
}

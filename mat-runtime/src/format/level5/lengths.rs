//! Stated lengths that disagree with a matrix's parts, which real writers produce.
//!
//! The rules are the spec's, in terms of room and drift. This applies them to positions in a source.

use super::matrix::{Head, matrix_follows};
use crate::base::wire_glue::Skipping;
use crate::base::{Error, Result};
use crate::generated::level5::MatrixTag;
use crate::generated::level5_matrix::{Surplus, has_room_for_child, spare_room, unused_length};
use crate::generated::wire::{Endian, Source};

/// By how much the stated lengths of some matrices are too long, or too short if negative.
pub(super) type Drift = i64;

/// The bytes from `position` to `stated_end`, negative if that has been passed.
#[inline]
pub(super) fn distance_to(stated_end: u64, position: u64) -> i64 {
    stated_end.wrapping_sub(position) as i64
}

/// Where a matrix starts, and where its tag says that it ends.
#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    offset: u64,
    stated_end: u64,
}

impl<B> Head<B> {
    #[inline]
    pub(crate) fn bounds(&self) -> Bounds {
        Bounds {
            offset: self.offset,
            stated_end: self.stated_end,
        }
    }

    /// The bounds for the children of a matrix at `depth`. A variable's source ends with it, so it
    /// has no neighbour to take children from.
    #[inline]
    pub(super) fn child_bounds(&self, depth: usize) -> Bounds {
        let mut bounds = self.bounds();
        if depth == 0 {
            bounds.stated_end = i64::MAX as u64;
        }
        bounds
    }
}

impl Bounds {
    /// Fails if a child that starts at `position` lies outside, and so belongs to another array.
    #[inline]
    pub(super) fn require_inside(self, position: u64, children: Drift) -> Result<()> {
        if !has_room_for_child(distance_to(self.stated_end, position), children) {
            return Err(self.fault("the array holds fewer values than its dimensions say"));
        }
        Ok(())
    }

    /// Moves past a matrix whose parts and children have been read, and gives its own drift.
    ///
    /// `may_hold_matrices` tells whether a matrix in the room that is left over would be lost.
    #[cold]
    pub(super) fn close<S: Source>(
        self,
        source: &mut S,
        endian: Endian,
        may_hold_matrices: bool,
        children: Drift,
    ) -> Result<Drift> {
        let position = source.position();
        let spare = spare_room(distance_to(self.stated_end, position), children);
        let surplus = Surplus::read(&mut Skipping(source), endian, spare, may_hold_matrices);
        source.seek(position);
        if surplus.is_ok_and(|surplus| !surplus.is_nothing()) {
            return Err(self.fault("the array holds more values than its dimensions say"));
        }
        self.pass_slack(source, endian);
        Ok(distance_to(self.stated_end, source.position()))
    }

    /// Skips unused bytes at the end of a matrix, unless another matrix starts there.
    #[cold]
    pub(crate) fn pass_slack<S: Source>(self, source: &mut S, endian: Endian) {
        let position = source.position();
        let unused = unused_length(distance_to(self.stated_end, position));
        if unused > 0 && !matrix_follows(source, endian) {
            source.seek(position + unused);
        }
    }

    /// The warning about a matrix whose parts end at `end`.
    pub(super) fn mismatch(self, end: u64) -> String {
        let start = self.offset + MatrixTag::LENGTH as u64;
        let (stated, taken) = (self.stated_end - start, end - start);
        format!("the matrix has a stated length of {stated}, but takes {taken} bytes")
    }

    #[cold]
    fn fault(self, message: &str) -> Error {
        Error::damaged(message).at(self.offset)
    }
}

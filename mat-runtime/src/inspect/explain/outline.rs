//! What a walk through a file's bytes tells, to whatever shows it.

use super::children::Bookmark;
use super::trace::TracedField;
use crate::base::{Error, Result, Warning};

/// Where a byte is.
#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "viewer", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Spot {
    /// The compressed element whose inflated data `offset` is in.
    pub(crate) inside: Option<u64>,
    pub(crate) offset: u64,
}

impl Spot {
    pub(crate) fn in_file(offset: u64) -> Self {
        let inside = None;
        Self { inside, offset }
    }

    pub(crate) fn of(error: &Error) -> Option<Self> {
        let (outer, inner) = (error.offset()?, error.inflated_offset());
        Some(Self {
            inside: inner.and(Some(outer)),
            offset: inner.unwrap_or(outer),
        })
    }
}

/// How much of the fields is wanted. The walk takes the same way whichever it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    Nothing,
    Fields,
    /// Also the first bytes of each.
    Bytes,
}

/// Receives the fields in order, within parts that nest.
pub(crate) trait Outline {
    /// For the fields of the current part.
    fn detail(&self) -> Detail;

    /// A part starts, such as a matrix. After a fault, it is never left.
    fn enter(&mut self, _start: Spot, _bookmark: Option<Bookmark>) {}

    fn leave(&mut self, _end: u64) {}

    /// The first in a part is its name.
    fn heading(&mut self, title: &str, detail: &str) -> Result<()>;

    fn field(&mut self, inside: Option<u64>, field: TracedField) -> Result<()>;

    /// Something about the current part that has no bytes of its own.
    fn remark(&mut self, subject: &str, remark: &str) -> Result<()>;

    /// An object or an attribute in the list of all that an HDF5 file has.
    fn entry(
        &mut self,
        _depth: usize,
        _offset: u64,
        _name: &str,
        _description: &str,
    ) -> Result<()> {
        Ok(())
    }

    fn warning(&mut self, _warning: &Warning) -> Result<()> {
        Ok(())
    }

    /// The walk ends with this.
    fn fault(&mut self, error: &Error);
}

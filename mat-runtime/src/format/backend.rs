//! What the reader of each version provides.

use std::collections::{HashMap, HashSet};
use std::fmt::Display;
use std::ops::Range;
use std::sync::Arc;

use super::{Cache, Context, Format, SignalStream, StoredTree, VariableInfo};
use crate::base::{Error, Result, Storage, Warning};
use crate::generated::unfinished_append::{self, MARK};
use crate::generated::wire::Endian;
use crate::value::{DenseSource, Step, Value};

/// What opening a file finds, from headers alone.
pub(crate) struct Directory {
    /// With `endian`, what writes more variables like those in this file.
    pub(crate) format: Format,
    pub(crate) endian: Endian,
    /// Whether it has the short header, and so a variable that needs no name.
    pub(crate) is_byte_stream: bool,
    /// In file order, with the damaged ones whose name is known.
    pub(crate) variables: Vec<VariableInfo>,
    /// Damage that belongs to no listed variable, such as a tail that makes no sense.
    pub(crate) damage: Vec<Error>,
    pub(crate) warnings: Vec<Warning>,
    /// A description of each part of the file that holds data but is not decoded.
    pub(crate) undecoded: Vec<String>,
    pub(crate) signal_stream: Option<SignalStream>,
    /// Where the bytes of an append that was killed start. They run to the end of the file.
    pub(crate) unfinished_append: Option<u64>,
}

impl Directory {
    pub(crate) fn new(format: Format, endian: Endian) -> Self {
        Self {
            format,
            endian,
            is_byte_stream: false,
            variables: Vec::new(),
            damage: Vec::new(),
            warnings: Vec::new(),
            undecoded: Vec::new(),
            signal_stream: None,
            unfinished_append: None,
        }
    }

    /// Notes an oddity of the file as a whole.
    pub(crate) fn warn(&mut self, offset: u64, message: impl Display) {
        self.warnings.push(Warning::new(message, offset));
    }

    /// Whether what follows the last variable, from `offset` on, is an unfinished append. If so, it
    /// is noted.
    pub(crate) fn ends_unfinished(&mut self, storage: &Storage, offset: u64) -> Result<bool> {
        let is_marked = has_append_mark(storage, offset)?;
        if is_marked {
            let message = "an append was never finished, and its variables are left out";
            self.warn(offset, message);
            self.unfinished_append = Some(offset);
        }
        Ok(is_marked)
    }
}

/// Whether an unfinished append starts at `offset`.
pub(super) fn has_append_mark(storage: &Storage, offset: u64) -> Result<bool> {
    let bytes = storage.peek(offset, MARK.len())?;
    Ok(unfinished_append::is_marked(&bytes))
}

/// For the size of each HDF5 dataset that may grow, how far. Both are in HDF5's order.
pub(crate) type Extensible = HashMap<Vec<u64>, Vec<u64>>;

/// What a file holds beside its values.
#[derive(Default)]
pub(crate) struct Extras {
    /// A description of each part that writing its values again would lose.
    pub(crate) lost: Vec<String>,
    pub(crate) extensible: Extensible,
}

/// What opening a file gives.
pub(crate) type Opened = (Box<dyn Backend>, Directory);

/// A variable that is read in pieces.
pub(crate) type DenseReader<'a> = Box<dyn DenseSource + Send + 'a>;

/// An open file of one version. `index` is into [`Directory::variables`].
///
/// Objects come out as stored, as a [`Value::Opaque`] around the reference; [`super::mcos`] then
/// looks them up. Errors and warnings carry the path below the variable.
pub(crate) trait Backend: Send + Sync {
    /// A whole variable. May be called from several threads, and inside the pool.
    fn read(&self, index: usize, cx: &mut Context<'_>) -> Result<Value>;

    /// Follows as many of `steps` as it can without decoding the rest, and tells how many.
    fn read_part(
        &self,
        index: usize,
        steps: &[Step],
        cache: &Arc<Cache>,
        cx: &mut Context<'_>,
    ) -> Result<(Value, usize)>;

    /// The header that `steps` lead to, if each picks one value of a cell or struct. It has no name.
    fn header_at(
        &self,
        _index: usize,
        _steps: &[Step],
        _cache: &Arc<Cache>,
        _cx: &mut Context<'_>,
    ) -> Result<Option<VariableInfo>> {
        Ok(None)
    }

    /// A full numeric or logical variable, to be read in pieces with little memory.
    fn dense(&self, index: usize, cx: &mut Context<'_>) -> Result<Option<DenseReader<'_>>>;

    /// Where the elements of a real numeric variable are, if they are stored as in memory.
    fn plain_extent(&self, index: usize, cx: &mut Context<'_>) -> Result<Option<Range<u64>>>;

    /// Where a variable is, if those bytes mean the same anywhere in a file like this one.
    fn movable_extent(&self, _index: usize) -> Option<Range<u64>> {
        None
    }

    /// A variable in pieces, if it cannot move whole but its elements can.
    fn stored_tree(&self, _index: usize) -> Option<Box<dyn StoredTree>> {
        None
    }

    /// As [`Self::movable_extent`], also if the variable may refer to the objects of this file.
    fn stored_extent(&self, _index: usize) -> Option<Range<u64>> {
        None
    }

    /// Where the objects are, if those bytes can move along with each [`Self::stored_extent`].
    fn subsystem_extent(&self) -> Option<Range<u64>> {
        None
    }

    /// Where the last variable ends, if more can follow it with no other change to the file.
    fn extensible_end(&self) -> Option<u64> {
        None
    }

    /// What there is beside the values, apart from that of the variables with these names.
    fn extras(&self, _dropped: &HashSet<&str>, _cx: &mut Context<'_>) -> Result<Extras> {
        Ok(Extras::default())
    }

    /// The subsystem and those inside it, the outermost first, and its offset. Each is a struct
    /// with a field for each type system, in which `MCOS` is an opaque value around a cell.
    fn subsystem(&self, _cx: &mut Context<'_>) -> Result<Option<(Vec<Value>, u64)>> {
        Ok(None)
    }

    /// The subsystem as the array of bytes that holds it, if it is stored as one.
    fn stored_subsystem(&self, _cx: &mut Context<'_>) -> Result<Option<Value>> {
        Ok(None)
    }

    /// The bytes at the [`address`](super::StreamRecord::address) of a record.
    fn record_bytes(&self, _address: u64, _cx: &mut Context<'_>) -> Result<Box<dyn DenseSource>> {
        Err(Error::unsupported(
            "only version 7.3 holds streamed signals",
        ))
    }
}

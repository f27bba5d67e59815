//! Bounds on what a file may ask of its reader.

use super::{Error, ErrorKind, Remedy, memory};

/// Bounds on one read: of a variable, or of a whole file by [`load`](crate::load).
///
/// In a check or a salvage they apply to each variable separately. The objects of a file count as
/// one more read.
///
/// The defaults are above anything real; lower ones give a read a smaller share. Whatever they are,
/// a read is refused before it takes more memory than [the process can have](Self::require_memory).
///
/// ```
/// use mat_runtime::{Limits, ReadOptions};
///
/// let options = ReadOptions::new().limits(Limits::new().max_bytes(100 << 20).max_depth(16));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct Limits {
    pub(crate) depth: usize,
    pub(crate) bytes: u64,
    pub(crate) elements: u64,
    pub(crate) objects: u64,
    pub(crate) fill: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}

impl Limits {
    /// The greatest depth that can be allowed, since each level takes some stack.
    pub const DEEPEST: usize = 1000;

    /// The defaults.
    pub const fn new() -> Self {
        Self {
            depth: 256,
            bytes: 1 << 40,
            elements: 1 << 40,
            objects: 1 << 26,
            fill: 32 << 30,
        }
    }

    /// How deep cells and structs may nest: 256 by default, and never more than 1000.
    ///
    /// A handle from one object to another is not nesting.
    pub const fn max_depth(mut self, levels: usize) -> Self {
        self.depth = if levels < Self::DEEPEST {
            levels
        } else {
            Self::DEEPEST
        };
        self
    }

    /// How much memory the decoded values may take: 1 TiB by default.
    pub const fn max_bytes(mut self, bytes: u64) -> Self {
        self.bytes = bytes;
        self
    }

    /// How many numbers, characters, cells and fields there may be in all: 2<sup>40</sup> by default.
    pub const fn max_elements(mut self, count: u64) -> Self {
        self.elements = count;
        self
    }

    /// How many objects a file may hold: 2<sup>26</sup> by default.
    pub const fn max_objects(mut self, count: u64) -> Self {
        self.objects = count;
        self
    }

    /// How many bytes of never-written elements may be read from one file: 32 GiB by default.
    ///
    /// A version 7.3 array that was preallocated, as through `matfile`, stores none of them, so a
    /// tiny file can describe terabytes.
    pub const fn max_fill(mut self, bytes: u64) -> Self {
        self.fill = bytes;
        self
    }

    /// Makes the check that reads make before they allocate, for code that copies their values.
    ///
    /// On Linux it asks how much the machine, the container and `ulimit` leave. Elsewhere it passes,
    /// and only an allocation that the system refuses is an error.
    ///
    /// # Errors
    /// [`Limit`](ErrorKind::Limit) unless the process can have this many more bytes.
    #[inline]
    pub fn require_memory(bytes: u64) -> Result<(), Error> {
        memory::require_free(bytes)
    }

    /// The error for exceeding the limit that the method `name` sets.
    #[cold]
    pub(crate) fn exceeded(name: &'static str, what: &str, limit: u64) -> Error {
        let message = format!("more {what} than the limit of {limit}");
        Error::new(ErrorKind::Limit, message).with_remedy(Remedy::RaiseLimits(vec![name]))
    }

    pub(crate) fn check_elements(&self, count: u64) -> Result<(), Error> {
        if count > self.elements {
            return Err(Self::exceeded("max_elements", "elements", self.elements));
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn check_depth(&self, depth: usize) -> Result<(), Error> {
        if depth <= self.depth {
            return Ok(());
        }
        let error = Self::exceeded("max_depth", "levels of nesting", self.depth as u64);
        Err(match self.depth {
            Self::DEEPEST => error.with_remedy("max_depth can be no higher"),
            _ => error,
        })
    }
}

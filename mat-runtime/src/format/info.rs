//! What is known of a file and its variables without decoding them.

use std::fmt;

use crate::base::{Class, Error};
use crate::value::Dims;

/// The layout of a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Version {
    /// Level 4, MATLAB's `-v4`.
    Level4,
    /// Level 5, MATLAB's `-v6` and `-v7`.
    Level5,
    /// Version 7.3, which is HDF5.
    V73,
}

/// `4`, `5` or `7.3`.
impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Level4 => "4",
            Self::Level5 => "5",
            Self::V73 => "7.3",
        })
    }
}

/// What the header of a variable says.
#[derive(Debug, Clone)]
pub struct VariableInfo {
    pub(crate) name: String,
    pub(crate) class: Class,
    /// Of an object, old-style ones included.
    pub(crate) class_name: Option<String>,
    pub(crate) dims: Dims,
    pub(crate) global: bool,
    pub(crate) complex: bool,
    pub(crate) sparse: bool,
    pub(crate) sequential: bool,
    pub(crate) offset: u64,
    pub(crate) stored_size: Option<u64>,
    pub(crate) damage: Option<Error>,
}

impl VariableInfo {
    pub(crate) fn new(name: String, class: Class, dims: Dims, offset: u64) -> Self {
        Self {
            name,
            class,
            class_name: None,
            dims,
            global: false,
            complex: false,
            sparse: false,
            sequential: false,
            offset,
            stored_size: None,
            damage: None,
        }
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The class.
    pub fn class(&self) -> Class {
        self.class
    }

    /// What MATLAB's `class` would say, such as `double`, `table` or `pkg.Sensor`.
    pub fn class_name(&self) -> &str {
        self.class_name.as_deref().unwrap_or(self.class.name())
    }

    /// The dimensions as stored. For a `table` or a `string` array, which is stored as one
    /// object, see [`MatFile::true_dims`](crate::MatFile::true_dims).
    pub fn dims(&self) -> &[usize] {
        &self.dims
    }

    /// Whether MATLAB loads it as a global variable.
    pub fn is_global(&self) -> bool {
        self.global
    }

    /// Whether it has an imaginary part.
    pub fn is_complex(&self) -> bool {
        self.complex
    }

    pub(crate) fn may_hold_objects(&self) -> bool {
        matches!(self.class, Class::Struct | Class::Cell | Class::Object)
    }

    /// Whether it is a sparse matrix.
    pub fn is_sparse(&self) -> bool {
        self.sparse
    }

    /// Whether it is compressed as one stream, as in version 7. The first read of a part of it then
    /// inflates all of it, and a row takes as long each time.
    pub fn is_sequential(&self) -> bool {
        self.sequential
    }

    /// Where it starts in the file.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The bytes that it takes in the file, where the header tells. Objects' own are not counted.
    pub fn stored_size(&self) -> Option<u64> {
        self.stored_size
    }

    /// What is wrong with it, where the header shows that.
    pub fn damage(&self) -> Option<&Error> {
        self.damage.as_ref()
    }
}

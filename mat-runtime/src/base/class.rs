//! MATLAB's classes.

use std::fmt;

use super::ElementType;

/// The class of a value. A sparse matrix is `Double` or `Logical`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Class {
    /// `f64`.
    Double,
    /// `f32`.
    Single,
    /// `i8`.
    Int8,
    /// `u8`.
    UInt8,
    /// `i16`.
    Int16,
    /// `u16`.
    UInt16,
    /// `i32`.
    Int32,
    /// `u32`.
    UInt32,
    /// `i64`.
    Int64,
    /// `u64`.
    UInt64,
    /// `bool`.
    Logical,
    /// UTF-16 units.
    Char,
    /// Values of any class.
    Cell,
    /// Named fields. Objects of old-style classes are structs too.
    Struct,
    /// A function handle.
    FunctionHandle,
    /// Objects or enumeration members of a `classdef` class, such as `string` or `table`.
    Object,
    /// Objects of Java or another type system.
    Opaque,
}

const ELEMENTS: [ElementType; 11] = {
    use ElementType::{Bool, F32, F64, I8, I16, I32, I64, U8, U16, U32, U64};
    [F64, Bool, F32, I8, U8, I16, U16, I32, U32, I64, U64]
};

impl Class {
    /// MATLAB's name for the class, such as `uint8`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Double => "double",
            Self::Single => "single",
            Self::Int8 => "int8",
            Self::UInt8 => "uint8",
            Self::Int16 => "int16",
            Self::UInt16 => "uint16",
            Self::Int32 => "int32",
            Self::UInt32 => "uint32",
            Self::Int64 => "int64",
            Self::UInt64 => "uint64",
            Self::Logical => "logical",
            Self::Char => "char",
            Self::Cell => "cell",
            Self::Struct => "struct",
            Self::FunctionHandle => "function_handle",
            Self::Object => "object",
            Self::Opaque => "opaque",
        }
    }

    /// The element type of a numeric or logical class.
    pub(crate) fn element(self) -> Option<ElementType> {
        ELEMENTS.into_iter().find(|element| element.class() == self)
    }

    /// The element type of the numeric or logical class of this name.
    pub(crate) fn element_named(name: &str) -> Option<ElementType> {
        ELEMENTS
            .into_iter()
            .find(|element| element.class().name() == name)
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

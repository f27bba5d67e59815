//! What any value means, whichever MATLAB class stores it.
//!
//! A [`Meaning`] is a scalar, a text, an array, a table, a map, a record or a signal. Code that
//! matches on it works for every class that this crate knows, also for those that it learns later.
//!
//! ```
//! use mat_runtime::model::{Meaning, Scalar};
//!
//! /// Adds up the real numbers in a value, however they nest.
//! fn total(meaning: Meaning<'_>) -> mat_runtime::Result<f64> {
//!     let of = |value| total(Meaning::of(value)?);
//!     match &meaning {
//!         Meaning::Scalar(Scalar::Number(number)) => Ok(number.to_f64()),
//!         Meaning::Array(array) => (0..array.len()).map(|i| total(array.get(i)?)).sum(),
//!         Meaning::Record(record) => record.fields().map(|(_, value)| of(value)).sum(),
//!         Meaning::Table(table) => table.columns().iter().map(|c| of(c.values())).sum(),
//!         Meaning::Signal(signal) => of(signal.data()),
//!         _ => Ok(0.0),
//!     }
//! }
//!
//! let cells = mat_runtime::Value::from(vec![1.0.into(), "text".into(), mat_runtime::Value::from([2, 3])]);
//! assert_eq!(total(Meaning::of(&cells)?)?, 6.0);
//! # Ok::<(), mat_runtime::Error>(())
//! ```
//!
//! Objects can refer to each other in a cycle. A walk over files that you do not trust should
//! bound its depth, or skip a value whose [object](crate::Value::as_object) it is already inside.

// Some of this serves only optional features. The build with all of them finds what is unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

mod decoded;
pub(crate) mod edit;
mod element;
mod map;
pub(crate) mod path;
mod path_in_views;
pub(crate) mod plain;
mod table;
mod ticks;

use std::borrow::Cow;

pub(crate) use self::decoded::Decoded;
pub use self::element::{Record, Scalar};
pub use self::map::KeyValues;
use self::map::MapView;
pub use self::table::DataFrame;
use self::table::TableView;
pub use self::ticks::{TickUnit, Ticks};
pub use crate::base::Number;
use crate::base::Result;
use crate::value::{SparseMatrix, Value};
pub use crate::views::TimeSeries as Signal;
pub use crate::views::array::Array;
use crate::views::{self, Kind, View};

/// What a value means. Large arrays are borrowed from the value.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Meaning<'a> {
    /// One number, truth value, time or function.
    Scalar(Scalar<'a>),
    /// One piece of text, such as a string, a row of characters or a category.
    Text(Cow<'a, str>),
    /// Elements of one kind, in two or more dimensions.
    Array(Array<'a>),
    /// A matrix of which only the entries that are not zero are kept.
    Sparse(&'a SparseMatrix),
    /// Named columns with the same number of rows.
    Table(DataFrame<'a>),
    /// Values by key.
    Map(KeyValues<'a>),
    /// Values by name: one struct, or one object that is no array, table, map or signal.
    Record(Record<'a>),
    /// Samples, each at a time.
    Signal(Box<Signal<'a>>),
}

impl<'a> Meaning<'a> {
    /// What `value` means. An array of one element means that element, unless it is a cell array.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) if a text is not valid Unicode, and as
    /// [`of_array`](Self::of_array).
    pub fn of(value: &'a Value) -> Result<Self> {
        match Self::of_array(value)? {
            Self::Array(Array::Characters(text)) if text.is_empty() => Ok(Self::Text("".into())),
            Self::Array(array) if array.len() == 1 && !matches!(array, Array::Values(_)) => {
                array.at(0)
            }
            other => Ok(other),
        }
    }

    /// As [`of`](Self::of), but an array stays one whatever its size, as a table's column should.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) or [`Unsupported`](crate::ErrorKind::Unsupported)
    /// if an object of a built-in class is damaged, or in a form that is not known.
    /// [`Record::from`] still gives its properties.
    #[inline]
    pub fn of_array(value: &'a Value) -> Result<Self> {
        if !matches!(value, Value::Object(_)) {
            return Ok(Self::as_stored(value));
        }
        Ok(match View::of(value)? {
            Some(View::Array(array)) => Self::Array(array),
            Some(View::Table(table)) => Self::Table(DataFrame(TableView::Plain(table))),
            Some(View::Timetable(timetable)) => Self::Table(DataFrame(TableView::Timed(timetable))),
            Some(View::Map(map)) => Self::Map(KeyValues(MapView::Listed(map))),
            Some(View::Dictionary(dictionary)) => {
                Self::Map(KeyValues(MapView::InColumns(dictionary)))
            }
            Some(View::TimeSeries(series)) => Self::Signal(series),
            Some(View::Members(members)) => match members.content {
                Some(numbers) if views::kind(value) == Some(Kind::Numbers) => {
                    Self::as_stored(numbers)
                }
                _ => Self::Record(Record::with_members(value.as_object()?, Some(members))),
            },
            None => Self::as_stored(value),
        })
    }

    /// As [`Self::of_array`], where an object that cannot be decoded stays an object.
    pub(crate) fn or_stored(value: &'a Value) -> Self {
        Self::of_array(value).unwrap_or_else(|_| Self::as_stored(value))
    }

    /// As [`Self::of_array`], without decoding any object.
    #[inline]
    pub(crate) fn as_stored(value: &'a Value) -> Self {
        Self::Array(match value {
            Value::Dense(array) => Array::Numbers(array),
            Value::Char(array) => Array::Characters(array),
            Value::Cell(array) => Array::Values(array),
            Value::Struct(array) => Array::Records(array),
            Value::Object(array) => Array::Objects(array),
            Value::Enumeration(array) => Array::Names(array),
            Value::FunctionHandle(handle) => Array::Functions(handle),
            Value::Sparse(matrix) => return Self::Sparse(matrix),
            Value::Symbol(text) => return Self::Text(text.into()),
            Value::Opaque(opaque) => return Self::Scalar(Scalar::Opaque(opaque)),
            Value::Literal(number) => {
                return Self::Scalar(Scalar::Number(Number::Unsigned((*number).into())));
            }
        })
    }
}

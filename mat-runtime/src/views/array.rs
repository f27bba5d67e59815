//! Arrays, sorted by the kind of their elements rather than by class.

use std::borrow::Cow;

use super::{
    CalendarDurationArray, Categorical, DateTimeArray, DurationArray, StringArray, View, kind,
    true_dims,
};
use crate::base::Result;
use crate::value::{
    CellArray, CharArray, DenseArray, EnumerationArray, FunctionHandle, ObjectArray, Selection,
    StructArray, Value,
};

/// Elements of one kind, in column-major order.
///
/// Take them one at a time with [`get`](Self::get), or match on the kind to take them in bulk.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Array<'a> {
    /// Numbers or truth values.
    Numbers(&'a DenseArray),
    /// Rows of characters. Each row is one element.
    Characters(&'a CharArray),
    /// Texts, of which some may be missing.
    Texts(StringArray),
    /// Texts out of a list of categories.
    Categories(Categorical<'a>),
    /// The names of members of an enumeration.
    Names(&'a EnumerationArray),
    /// Dates and times.
    Times(DateTimeArray<'a>),
    /// Fixed lengths of time.
    Durations(DurationArray<'a>),
    /// Lengths of time in months, days and milliseconds.
    Periods(Box<CalendarDurationArray<'a>>),
    /// Values of any kind.
    Values(&'a CellArray),
    /// Records that all have the same fields.
    Records(&'a StructArray),
    /// Records that have an identity, and so may be shared or form cycles.
    Objects(&'a ObjectArray),
    /// One function, or none.
    Functions(&'a FunctionHandle),
}

impl Array<'_> {
    /// Rows, columns and any further dimensions. Rows of characters count as one column.
    pub fn dims(&self) -> Cow<'_, [usize]> {
        Cow::Borrowed(match self {
            Self::Characters(array) => {
                return [&[array.dims()[0], 1], &array.dims()[2..]].concat().into();
            }
            Self::Numbers(array) => array.dims(),
            Self::Texts(array) => array.dims(),
            Self::Categories(array) => array.dims(),
            Self::Names(array) => array.dims(),
            Self::Times(array) => array.dims(),
            Self::Durations(array) => array.dims(),
            Self::Periods(array) => array.dims(),
            Self::Values(array) => array.dims(),
            Self::Records(array) => array.dims(),
            Self::Objects(array) => array.dims(),
            Self::Functions(handle) => &handle.dims,
        })
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        self.dims().iter().product()
    }

    /// Whether there are no elements.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether [`Self::element_text`] gives every element that is not missing.
    pub(crate) fn has_element_text(&self) -> bool {
        use Array::{Categories, Durations, Names, Periods, Texts, Times};
        matches!(
            self,
            Texts(_) | Categories(_) | Names(_) | Times(_) | Durations(_) | Periods(_)
        )
    }

    /// A text, a name, or a time in ISO 8601. `None` if it is missing.
    pub(crate) fn element_text(&self, index: usize) -> Option<Cow<'_, str>> {
        match self {
            Self::Texts(array) => array.get(index).map(Cow::Borrowed),
            Self::Categories(array) => array.get(index).map(Cow::Borrowed),
            Self::Names(array) => array.member(index).map(Cow::Borrowed),
            Self::Times(array) => array.iso8601(index).map(Cow::Owned),
            Self::Durations(array) => array.iso8601(index).map(Cow::Owned),
            Self::Periods(array) => array.iso8601(index).map(Cow::Owned),
            _ => None,
        }
    }

    /// The picked elements of `value`. `array` is its view, if it has one that is an array.
    pub(crate) fn select(array: Option<&Self>, value: &Value, picked: &Selection) -> Result<Value> {
        match array {
            Some(Self::Numbers(array)) => picked.dense(array).map(Into::into),
            Some(Self::Texts(array)) => array.select(picked).map(Into::into),
            Some(Self::Categories(array)) => array.select(picked).map(Into::into),
            Some(Self::Times(array)) => array.select(picked).map(Into::into),
            Some(Self::Durations(array)) => array.select(picked).map(Into::into),
            Some(Self::Periods(array)) => Ok(array.select(picked).into()),
            _ if kind(value).is_none() || true_dims(value) == value.dims() => picked.apply(value),
            _ => Err(value.unexpected("an array")),
        }
    }
}

impl<'a> Array<'a> {
    /// The view of `value`, if it has one and that is an array.
    pub(super) fn of_view(value: &'a Value) -> Result<Option<Self>> {
        Ok(match View::of(value)? {
            Some(View::Array(array)) => Some(array),
            _ => None,
        })
    }
}

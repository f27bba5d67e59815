//! Telling which view, if any, a value has.

use std::borrow::Cow;

use super::stored::Stored;
use super::{
    CalendarDurationArray, Categorical, DateTimeArray, Dictionary, DurationArray, Map, StringArray,
    Table, TimeSeries, Timetable, calendar, categorical, datetime, dictionary, duration, map,
    string, table, table_layout, timeseries, timetable,
};
use crate::error::{Error, Result};
use crate::mcos::abridged;
use crate::value::{Size, Value};

/// Any view.
#[derive(Debug, Clone)]
pub(crate) enum View<'a> {
    String(StringArray),
    DateTime(DateTimeArray<'a>),
    Duration(DurationArray<'a>),
    CalendarDuration(CalendarDurationArray<'a>),
    Categorical(Categorical<'a>),
    Table(Box<Table<'a>>),
    Timetable(Box<Timetable<'a>>),
    Map(Map<'a>),
    Dictionary(Dictionary<'a>),
    TimeSeries(TimeSeries<'a>),
}

impl<'a> View<'a> {
    /// `None` unless `value` is one object of a class that has a view; an error if that refuses it.
    pub(crate) fn of(value: &'a Value) -> Option<Result<Self>> {
        if !matches!(value, Value::Object(array) if matches!(array.objects(), [Some(_)])) {
            return None;
        }
        Some(match value.class_name() {
            string::CLASS => value.try_into().map(Self::String),
            datetime::CLASS => value.try_into().map(Self::DateTime),
            duration::CLASS => value.try_into().map(Self::Duration),
            calendar::CLASS => value.try_into().map(Self::CalendarDuration),
            categorical::CLASS => value.try_into().map(Self::Categorical),
            table::CLASS => value.try_into().map(Box::new).map(Self::Table),
            timetable::CLASS => value.try_into().map(Box::new).map(Self::Timetable),
            map::CLASS => value.try_into().map(Self::Map),
            dictionary::CLASS => value.try_into().map(Self::Dictionary),
            timeseries::CLASS => value.try_into().map(Self::TimeSeries),
            _ => return None,
        })
    }

    /// The size that MATLAB shows.
    pub(crate) fn dims(&self) -> Vec<usize> {
        match self {
            Self::String(array) => array.dims().to_vec(),
            Self::DateTime(array) => array.dims().to_vec(),
            Self::Duration(array) => array.dims().to_vec(),
            Self::CalendarDuration(array) => array.dims().to_vec(),
            Self::Categorical(array) => array.dims().to_vec(),
            Self::Table(table) => table.dims().to_vec(),
            Self::Timetable(timetable) => timetable.table().dims().to_vec(),
            Self::Map(map) => vec![map.len(), 1],
            Self::Dictionary(_) | Self::TimeSeries(_) => vec![1, 1],
        }
    }

    /// A table, or the columns of a timetable.
    pub(crate) fn table(&self) -> Option<&Table<'a>> {
        match self {
            Self::Table(table) => Some(table),
            Self::Timetable(timetable) => Some(timetable.table()),
            _ => None,
        }
    }

    /// Whether it is an array whose elements each have a text.
    pub(crate) fn has_elements(&self) -> bool {
        matches!(
            self,
            Self::String(_)
                | Self::DateTime(_)
                | Self::Duration(_)
                | Self::CalendarDuration(_)
                | Self::Categorical(_)
        )
    }

    /// An element for programs: a string, a category, or ISO 8601. `None` if it is missing.
    pub(crate) fn element_text(&self, index: usize) -> Option<Cow<'_, str>> {
        match self {
            Self::String(array) => array.get(index).map(Cow::Borrowed),
            Self::Categorical(array) => array.get(index).map(Cow::Borrowed),
            Self::DateTime(array) => array.iso8601(index).map(Cow::Owned),
            Self::Duration(array) => array.iso8601(index).map(Cow::Owned),
            Self::CalendarDuration(array) => array.iso8601(index).map(Cow::Owned),
            _ => None,
        }
    }

    /// An element for people, with MATLAB's words for what is missing. Not quoted or escaped.
    pub(crate) fn element_display(&self, index: usize) -> Cow<'_, str> {
        let (text, missing) = match self {
            Self::Duration(array) => (array.display(index).map(Cow::Owned), "NaN"),
            Self::CalendarDuration(array) => (array.display(index).map(Cow::Owned), "NaN"),
            Self::DateTime(_) => (self.element_text(index), "NaT"),
            Self::Categorical(_) => (self.element_text(index), "<undefined>"),
            _ => (self.element_text(index), "<missing>"),
        };
        text.unwrap_or(Cow::Borrowed(missing))
    }
}

impl From<View<'_>> for Value {
    fn from(view: View<'_>) -> Self {
        match view {
            View::String(array) => array.into(),
            View::DateTime(array) => array.into(),
            View::Duration(array) => array.into(),
            View::CalendarDuration(array) => array.into(),
            View::Categorical(array) => array.into(),
            View::Table(table) => (*table).into(),
            View::Timetable(timetable) => (*timetable).into(),
            View::Map(map) => map.into(),
            View::Dictionary(dictionary) => dictionary.into(),
            View::TimeSeries(series) => series.source.clone(),
        }
    }
}

/// The text of a single `string`. `None` for a value of any other class.
pub(crate) fn text(value: &Value) -> Option<Result<String>> {
    let only = |strings: StringArray| match (strings.len(), strings.get(0)) {
        (1, Some(text)) => Ok(text.to_owned()),
        (1, None) => Err(Error::mismatch("expected text, found a missing string")),
        _ => Err(Error::mismatch(format!(
            "expected one string, found {} strings",
            Size(strings.dims())
        ))),
    };
    (value.class_name() == string::CLASS).then(|| value.try_into().and_then(only))
}

type ReadDims = fn(Stored<'_>) -> Result<Vec<usize>>;

/// How to find the size of an object that stands for a whole array.
fn dims_reader(class_name: &str) -> Option<ReadDims> {
    fn of(array: &Value) -> Result<Vec<usize>> {
        Ok(abridged::dims(array).into_owned())
    }
    Some(match class_name {
        string::CLASS => string::stored_dims,
        datetime::CLASS => |stored| stored.read("data", of),
        duration::CLASS => |stored| stored.read("millis", of),
        calendar::CLASS => calendar::stored_dims,
        categorical::CLASS => |stored| stored.read("codes", of),
        table::CLASS => |stored| table_layout::TABLE.dims(stored),
        timetable::CLASS => |stored| table_layout::TIMETABLE.dims(stored),
        map::CLASS => map::stored_dims,
        _ => return None,
    })
}

/// Whether one object of this class stands for a whole array.
pub(crate) fn has_own_size(class_name: &str) -> bool {
    dims_reader(class_name).is_some()
}

/// The size that MATLAB shows, without decoding the data. The properties may be abridged.
pub(crate) fn true_dims(value: &Value) -> Vec<usize> {
    let class = value.class_name();
    dims_reader(class)
        .and_then(|read| Stored::of(value, class).and_then(read).ok())
        .filter(|dims| dims.len() >= 2)
        .unwrap_or_else(|| value.dims().to_vec())
}

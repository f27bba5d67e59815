//! The classes that have a view. To add one, give it a file and a line in [`CLASSES`].

use super::properties::PropertyReader;
use super::{Array, Dictionary, Map, Members, Table, TimeSeries, Timetable};
use crate::base::{ErrorKind, Result};
use crate::value::Value;

const CLASSES: &[BuiltIn] = &[
    super::string::BUILT_IN,
    super::datetime::BUILT_IN,
    super::duration::BUILT_IN,
    super::calendar::BUILT_IN,
    super::categorical::BUILT_IN,
    super::table::BUILT_IN,
    super::timetable::BUILT_IN,
    super::map::BUILT_IN,
    super::dictionary::BUILT_IN,
    super::timeseries::BUILT_IN,
    super::fixed_point::BUILT_IN,
    super::linear_system::STATE_SPACE,
    super::linear_system::TRANSFER_FUNCTION,
    super::linear_system::ZEROS_AND_POLES,
    super::linear_system::FREQUENCY_RESPONSE,
    super::simulink::OUTPUT,
    super::simulink::DATASET,
    super::simulink::SIGNAL,
    super::simulink::TRANSPARENT,
    super::simulink::STATE,
    super::simulink::DATA_STORE,
];

/// One of MATLAB's classes, and how to read an object of it.
pub(super) struct BuiltIn {
    pub(super) name: &'static str,
    pub(super) kind: Kind,
    /// A table must borrow its columns from the value.
    pub(super) read: fn(&Value) -> Result<View<'_>>,
    /// Finds the size that MATLAB shows, if one object stands for a whole array. The large
    /// properties may be [stand-ins](crate::value::stand_in).
    pub(super) dims: Option<ReadDims>,
}

type ReadDims = fn(PropertyReader<'_>) -> Result<Vec<usize>>;

/// What an object of a class reads as, for callers that should not decode it to find out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Text,
    Array,
    Table,
    Map,
    Signal,
    /// An object with [`Members`].
    Record,
    /// The same, where its content is the numbers that it stands for.
    Numbers,
}

impl Kind {
    pub(crate) fn has_members(self) -> bool {
        matches!(self, Self::Record | Self::Numbers)
    }
}

/// What a class can read as. Several classes may read as the same view.
pub(crate) enum View<'a> {
    Array(Array<'a>),
    Table(Box<Table<'a>>),
    Timetable(Box<Timetable<'a>>),
    Map(Box<Map<'a>>),
    Dictionary(Box<Dictionary<'a>>),
    TimeSeries(Box<TimeSeries<'a>>),
    Members(Box<Members<'a>>),
}

fn find(class_name: &str) -> Option<&'static BuiltIn> {
    CLASSES.iter().find(|class| class.name == class_name)
}

#[inline]
fn class_of(value: &Value) -> Option<&'static BuiltIn> {
    match value {
        Value::Object(array) if matches!(array.objects(), [Some(_)]) => find(array.class_name()),
        _ => None,
    }
}

impl<'a> View<'a> {
    /// `None` unless `value` is one object of a registered class. Fails if its view refuses it.
    pub(crate) fn of(value: &'a Value) -> Result<Option<Self>> {
        let Some(class) = class_of(value) else {
            return Ok(None);
        };
        match (class.read)(value) {
            // These classes have many forms, and their properties are of use as they are.
            Err(error) if class.kind.has_members() && error.kind() != ErrorKind::Limit => Ok(None),
            read => read.map(Some),
        }
    }
}

/// `None` unless `value` is one object of a registered class.
#[inline]
pub(crate) fn kind(value: &Value) -> Option<Kind> {
    class_of(value).map(|class| class.kind)
}

/// `None` unless `value` is one object that has members, in a form that is known.
pub(crate) fn members(value: &Value) -> Option<Box<Members<'_>>> {
    match kind(value)?.has_members().then(|| View::of(value).ok())?? {
        Some(View::Members(members)) => Some(members),
        _ => None,
    }
}

/// Whether one object of this class stands for a whole array.
pub(crate) fn has_own_size(class_name: &str) -> bool {
    find(class_name).is_some_and(|class| class.dims.is_some())
}

/// The size that MATLAB shows, without decoding the data.
pub(crate) fn true_dims(value: &Value) -> Vec<usize> {
    class_of(value)
        .and_then(|class| {
            PropertyReader::of(value, class.name)
                .and_then(class.dims?)
                .ok()
        })
        .filter(|dims| dims.len() >= 2)
        .unwrap_or_else(|| value.dims().to_vec())
}

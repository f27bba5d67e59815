//! Tables out of what is not one: vectors of one length, and time series.

use std::borrow::Cow;
use std::collections::HashSet;

use super::spread::spread;
use super::tabular::Columns;
use crate::base::{Error, Result};
use crate::interop::arrow::TypedTable;
use crate::model::{Array, Meaning, Signal};
use crate::signals::rows_first;
use crate::value::{Axis, Dims, Selection, Size, Step, StructArray, Value};
use crate::views::{self, Column};

const MOST_REPEATED_BYTES: u64 = 2 << 30;

/// Named values with the same number of rows.
pub(super) struct Vectors<'a> {
    height: usize,
    columns: Vec<(String, Cow<'a, Value>)>,
}

impl<'a> Vectors<'a> {
    /// `None` unless `value` is a time series, or one struct with more than single values.
    pub(super) fn of(value: &'a Value, meaning: &Meaning<'a>) -> Option<Result<Self>> {
        match meaning {
            Meaning::Signal(signal) => Some(Self::of_signal(signal)),
            Meaning::Array(Array::Records(array)) if array.len() == 1 => {
                let mut fields = Vec::new();
                flatten("", value.as_struct().ok()?, &mut fields);
                let mut lengths = fields.iter().flat_map(|(_, field)| length(field));
                let has_rows = lengths.any(|rows| rows > 1);
                has_rows.then(|| Self::side_by_side(fields))
            }
            _ => None,
        }
    }

    fn of_signal(signal: &Signal<'a>) -> Result<Self> {
        let (height, data, quality) = (signal.times().len(), signal.data(), signal.quality());
        let times = Column::from_vec("", signal.times().to_vec()).values;
        let mut columns = vec![("Time".to_owned(), times)];
        for (name, values) in [("Data", Some(data)), ("Quality", quality)] {
            let rows = match values {
                None => continue,
                Some(Value::Dense(array)) => {
                    let dimension = views::timeseries::time_dimension(array.dims(), height)?;
                    Cow::Owned(rows_first(array, dimension)?.into())
                }
                Some(other) if other.dims()[0] == height => Cow::Borrowed(other),
                Some(other) if other.len() == height => Cow::Owned(other.path("(:)")?.into_owned()),
                Some(other) => {
                    return Err(Error::unsupported(other.unexpected("a row for each time")));
                }
            };
            columns.push((name.to_owned(), rows));
        }
        Ok(Self { height, columns })
    }

    /// A vector is a column whichever way it lies, a matrix has its rows, and a single value is in
    /// every row.
    pub(super) fn side_by_side(values: Vec<(String, &'a Value)>) -> Result<Self> {
        let located = |name: &str, error: Error| error.within(Step::field(name));
        let (mut lengths, mut has_any) = (Vec::new(), false);
        for (name, value) in &values {
            lengths.push(length(value).map_err(|error| located(name, error))?);
            has_any |= !views::true_dims(value).contains(&0);
        }
        let first = lengths.iter().position(|rows| *rows != 1).unwrap_or(0);
        let height = if has_any { lengths[first] } else { 0 };
        let (mut columns, mut taken) = (Vec::new(), HashSet::new());
        for ((name, value), rows) in values.iter().zip(lengths) {
            if rows != height && rows != 1 {
                let other = &values[first].0;
                return Err(Error::unsupported(format!(
                    "\"{other}\" has {height} rows and \"{name}\" has {rows}, so they are no table"
                )));
            }
            let unique = views::unused_name(name, |name| taken.contains(name));
            taken.insert(unique.clone());
            let rows = as_rows(value, rows, height).map_err(|error| located(name, error))?;
            columns.push((unique, rows));
        }
        Ok(Self { height, columns })
    }

    pub(super) fn columns(&self) -> Result<Columns<'_>> {
        let named = (self.columns.iter()).map(|(name, values)| (&**name, &**values));
        Ok(Columns {
            table: spread(TypedTable::of_columns(self.height, named)?)?,
            has_names: true,
            is_table: false,
        })
    }
}

/// The fields of one struct, with those of each one struct inside it as `outer.inner`.
fn flatten<'a>(prefix: &str, array: &'a StructArray, fields: &mut Vec<(String, &'a Value)>) {
    for (name, value) in array.field_names().iter().zip(array.values.iter()) {
        match value {
            Value::Struct(inner) if inner.len() == 1 => {
                flatten(&format!("{prefix}{name}."), inner, fields)
            }
            _ => fields.push((format!("{prefix}{name}"), value)),
        }
    }
}

/// The rows that a value fills. A row of characters is one text, and an empty array one missing value.
fn length(value: &Value) -> Result<usize> {
    match (Meaning::of_array(value)?, &*views::true_dims(value)) {
        (Meaning::Table(frame), _) => Ok(frame.height()),
        (Meaning::Array(_), dims) if dims.contains(&0) => Ok(1),
        (Meaning::Array(Array::Characters(_)), [rows, _]) => Ok(*rows),
        (Meaning::Array(_), [1, rows] | [1, 1, rows] | [rows, _]) => Ok(*rows),
        (_, dims) => {
            let message = format!("a {} {} has no rows", Size(dims), value.class_name());
            Err(Error::unsupported(message))
        }
    }
}

/// `value`, which fills `rows`, with a row for each of `height`.
fn as_rows(value: &Value, rows: usize, height: usize) -> Result<Cow<'_, Value>> {
    let meaning = Meaning::of_array(value)?;
    let Meaning::Array(array) = &meaning else {
        let refusal = || Error::unsupported(format!("a table of one row does not fill {height}"));
        return (rows == height)
            .then_some(Cow::Borrowed(value))
            .ok_or_else(refusal);
    };
    if rows == 1 {
        let each = match array {
            Array::Numbers(_) => size_of::<f64>() as u64,
            _ => value.owned_bytes() + value.to_text().map_or(0, |text| text.len() as u64),
        };
        if each.saturating_mul(height as u64) > MOST_REPEATED_BYTES {
            let message =
                format!("it is too large to repeat in {height} rows; name the other values");
            return Err(Error::unsupported(message));
        }
    }
    let every_row = Selection {
        dims: Dims::column(height),
        axes: vec![Axis {
            first: 0,
            step: 0,
            count: height,
            size: 1,
        }],
    };
    Ok(Cow::Owned(match (array, &*views::true_dims(value)) {
        (_, dims) if dims.contains(&0) => every_row.apply(&vec![Value::default()].into())?,
        (Array::Characters(_), [1, _]) => every_row.apply(&vec![value.clone()].into())?,
        (_, [1, 1]) => Array::select(Some(array), value, &every_row)?,
        (_, [1, ..]) => value.path("(:)")?.into_owned(),
        _ => return Ok(Cow::Borrowed(value)),
    }))
}

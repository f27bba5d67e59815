//! Finding the one type of many small values: the cells of a column, or a field of a struct array.

use std::borrow::Cow;

use super::typed_columns::{ColumnBuilder, ColumnData, TypedColumn, no_type};
use crate::base::{ElementType, Error, Exactness, Numbers, Result, memory};
use crate::model::{Array, Meaning};
use crate::value::{DenseArray, Step, StructArray, Value};
use crate::views::{
    CalendarDuration, CalendarDurationArray, DateTimeArray, DurationArray, StringArray,
};

/// What one small value is. `[]` is missing, whatever the others are.
enum Item<'a> {
    Missing,
    Numbers(&'a DenseArray),
    Text(Cow<'a, str>),
    Time(Box<Array<'a>>),
    Struct(&'a StructArray),
}

impl<'a> Item<'a> {
    fn new(value: &'a Value) -> Result<Self> {
        let array = match Meaning::of_array(value)? {
            Meaning::Array(array) => array,
            _ if value.is_empty() => return Ok(Self::Missing),
            _ => return Err(no_type(value)),
        };
        Ok(match array {
            Array::Characters(text) => Self::Text(text.to_text().map_err(|_| no_type(value))?),
            _ if array.is_empty() => Self::Missing,
            Array::Numbers(array) if array.dims().contains(&array.len()) => Self::Numbers(array),
            _ if array.len() != 1 => return Err(no_type(value)),
            Array::Records(array) => Self::Struct(array),
            Array::Times(_) | Array::Durations(_) | Array::Periods(_) => {
                Self::Time(Box::new(array))
            }
            _ if array.has_element_text() => (array.element_text(0))
                .map_or(Self::Missing, |text| Self::Text(text.into_owned().into())),
            _ => return Err(no_type(value)),
        })
    }

    fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Missing, _) | (Self::Text(_), Self::Text(_)) => true,
            (Self::Numbers(a), Self::Numbers(b)) => a.class() == b.class(),
            (Self::Struct(a), Self::Struct(b)) => a.field_names() == b.field_names(),
            (Self::Time(a), Self::Time(b)) => match (&**a, &**b) {
                (Array::Times(a), Array::Times(b)) => a.time_zone() == b.time_zone(),
                (a, b) => std::mem::discriminant(a) == std::mem::discriminant(b),
            },
            _ => false,
        }
    }

    fn numbers(&self) -> Option<&'a DenseArray> {
        let Self::Numbers(array) = self else {
            return None;
        };
        Some(array)
    }

    fn time(&self) -> Option<&Array<'a>> {
        let Self::Time(time) = self else { return None };
        Some(time)
    }

    fn text(&self) -> Option<&str> {
        let Self::Text(text) = self else { return None };
        Some(text)
    }
}

impl ColumnBuilder {
    /// A column for each field, with a row for each element.
    pub(super) fn fields<'a>(&mut self, array: &'a StructArray) -> Result<Vec<TypedColumn<'a>>> {
        let elements = array.elements().take(array.values.len()).map(Some);
        let locate = |index: usize| match array.len() {
            1 => String::new(),
            _ => format!("({})", index + 1),
        };
        self.records(array.field_names(), &Vec::from_iter(elements), &locate)
    }

    fn records<'a>(
        &mut self,
        names: &[String],
        records: &[Option<&'a [Value]>],
        locate: &dyn Fn(usize) -> String,
    ) -> Result<Vec<TypedColumn<'a>>> {
        let mut taken = std::collections::HashSet::new();
        let columns = names.iter().enumerate().map(|(field, name)| {
            if !taken.insert(name) {
                return Err(Error::unsupported(format!(
                    "two fields are named \"{name}\""
                )));
            }
            let values = Vec::from_iter(records.iter().map(|record| record.map(|r| &r[field])));
            let locate = |index: usize| format!("{}{}", locate(index), Step::field(name));
            Ok(TypedColumn::new(
                name,
                self.inner(|builder| builder.gather(&values, &locate))?,
            ))
        });
        columns.collect()
    }

    /// The elements that `values` are, of which `locate` gives the paths.
    pub(super) fn gather<'a>(
        &mut self,
        values: &[Option<&'a Value>],
        locate: &dyn Fn(usize) -> String,
    ) -> Result<ColumnData<'a>> {
        // An item, and its element in the column and in the copy that is written.
        memory::require_each(values.len(), 160)?;
        let items = values.iter().enumerate().map(|(index, value)| {
            (value.map_or(Ok(Item::Missing), Item::new))
                .map_err(|error| error.within(locate(index)))
        });
        let items = items.collect::<Result<Vec<Item<'a>>>>()?;
        let first = items.iter().find(|item| !matches!(item, Item::Missing));
        if first.is_some_and(|first| !items.iter().all(|item| item.is_like(first))) {
            return mixed(items, locate);
        }
        match first {
            Some(Item::Struct(first)) => {
                let records = items.iter().map(|item| match item {
                    Item::Struct(array) => Some(&array.values[..]),
                    _ => None,
                });
                self.records(first.field_names(), &Vec::from_iter(records), locate)
                    .map(ColumnData::Nested)
            }
            Some(Item::Text(_)) => texts(&items),
            Some(Item::Time(first)) => times(first, &items).map(ColumnData::Array),
            Some(Item::Numbers(first)) => numbers(first.real.element(), &items),
            _ => numbers(ElementType::F64, &items),
        }
    }
}

fn texts<'a>(items: &[Item<'_>]) -> Result<ColumnData<'a>> {
    let strings = StringArray::new(&[items.len()], items.iter().map(Item::text))?;
    Ok(ColumnData::Array(Array::Texts(strings)))
}

fn mixed<'a>(items: Vec<Item<'a>>, locate: &dyn Fn(usize) -> String) -> Result<ColumnData<'a>> {
    let one = |(index, item)| match item {
        Item::Missing => Ok(None),
        Item::Numbers(array) if array.len() == 1 && !array.is_complex() => {
            Ok(Some(ColumnData::dense(array)))
        }
        Item::Text(_) => texts(&[item]).map(Some),
        Item::Time(time) => Ok(Some(ColumnData::Array(*time))),
        _ => Err(Error::unsupported("it is unlike the others in its column").within(locate(index))),
    };
    let each = items.into_iter().enumerate().map(one);
    each.collect::<Result<_>>().map(ColumnData::Mixed)
}

/// Single numbers, or lists if any item has more.
fn numbers<'a>(element: ElementType, items: &[Item<'a>]) -> Result<ColumnData<'a>> {
    let arrays = || items.iter().map(Item::numbers);
    let are_single = arrays().flatten().all(|array| array.len() == 1);
    let mut bounds = vec![0];
    for array in arrays() {
        bounds.push(bounds[bounds.len() - 1] + array.map_or(are_single.into(), DenseArray::len));
    }
    let part = |pick: fn(&'a DenseArray) -> Option<&'a Numbers>| -> Result<ColumnData<'a>> {
        let mut all = Numbers::zeroed(element, bounds[items.len()])?;
        for (array, start) in arrays().zip(&bounds) {
            let bytes = array.and_then(pick).map_or(&[][..], Numbers::bytes);
            all.bytes_mut()[start * element.width()..][..bytes.len()].copy_from_slice(bytes);
        }
        let all = all.into_element(element, Exactness::Stored)?;
        let present = arrays().map(|array| array.is_some());
        Ok(match are_single {
            true => ColumnData::Numbers(Cow::Owned(all), Some(present.collect())),
            false => ColumnData::Lists(bounds.clone(), all),
        })
    };
    let real = part(|array| Some(&array.real))?;
    match arrays().flatten().any(DenseArray::is_complex) {
        true => Ok(ColumnData::complex(
            real,
            part(|array| array.imag.as_deref())?,
        )),
        false => Ok(real),
    }
}

/// Times of the class of `first`.
fn times<'a>(first: &Array<'_>, items: &[Item<'_>]) -> Result<Array<'a>> {
    let dims = [items.len()];
    let times = items.iter().map(Item::time);
    Ok(match first {
        Array::Times(first) => {
            let parts = times.map(|time| match time {
                Some(Array::Times(time)) => {
                    (time.millis()[0], time.sub_millis().map_or(0.0, |s| s[0]))
                }
                _ => (f64::NAN, 0.0),
            });
            let (millis, corrections) = parts.unzip();
            let data = DenseArray::complex(&dims, millis, corrections)?;
            Array::Times(first.label(DateTimeArray::from_data(data)))
        }
        Array::Durations(first) => {
            let millis = times.map(|time| match time {
                Some(Array::Durations(duration)) => duration.millis()[0],
                _ => f64::NAN,
            });
            Array::Durations(
                DurationArray::new(&dims, millis.collect())?.with_format(first.format()),
            )
        }
        _ => {
            let durations = times.map(|time| match time {
                Some(Array::Periods(duration)) => duration.get(0).unwrap_or_default(),
                _ => CalendarDuration::MISSING,
            });
            Array::Periods(CalendarDurationArray::new(&dims, durations)?.into())
        }
    })
}

//! Finding the one type of many small values: the cells of a column, or a field of a struct array.

use std::borrow::Cow;

use super::series::{Builder, Data, Series, field_step, no_type};
use crate::error::{Error, Result};
use crate::numbers::{ElementType, Exactness, Numbers};
use crate::value::{DenseArray, StructArray, Value};
use crate::views::{
    CalendarDuration, CalendarDurationArray, DateTimeArray, DurationArray, StringArray, View,
};

/// What one small value is. `[]` is missing, whatever the others are.
enum Item<'a> {
    Missing,
    Numbers(&'a DenseArray),
    Text(Cow<'a, str>),
    Time(Box<View<'a>>),
    Struct(&'a StructArray),
}

impl<'a> Item<'a> {
    fn new(value: &'a Value) -> Result<Self> {
        Ok(match value {
            Value::Char(text) => Self::Text(text.to_text().map_err(|_| no_type(value))?),
            _ if value.is_empty() => Self::Missing,
            Value::Dense(array) if array.dims().contains(&array.len()) => Self::Numbers(array),
            Value::Struct(array) if array.len() == 1 => Self::Struct(array),
            Value::Enumeration(array) if value.len() == 1 => {
                Self::Text(array.members().next().unwrap_or_default().into())
            }
            _ => match View::of(value).transpose()?.filter(View::has_elements) {
                Some(view) if view.dims().contains(&0) => Self::Missing,
                Some(view) if view.dims() != [1, 1] => return Err(no_type(value)),
                Some(view @ (View::String(_) | View::Categorical(_))) => (view.element_text(0))
                    .map_or(Self::Missing, |text| Self::Text(text.into_owned().into())),
                Some(view) => Self::Time(Box::new(view)),
                None => return Err(no_type(value)),
            },
        })
    }

    fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Missing, _) | (Self::Text(_), Self::Text(_)) => true,
            (Self::Numbers(a), Self::Numbers(b)) => a.class() == b.class(),
            (Self::Struct(a), Self::Struct(b)) => a.field_names() == b.field_names(),
            (Self::Time(a), Self::Time(b)) => match (&**a, &**b) {
                (View::DateTime(a), View::DateTime(b)) => a.time_zone() == b.time_zone(),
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

    fn time(&self) -> Option<&View<'a>> {
        let Self::Time(view) = self else { return None };
        Some(view)
    }

    fn text(&self) -> Option<&str> {
        let Self::Text(text) = self else { return None };
        Some(text)
    }
}

impl Builder {
    /// A column for each field, with a row for each element.
    pub(super) fn fields<'a>(&mut self, array: &'a StructArray) -> Result<Vec<Series<'a>>> {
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
    ) -> Result<Vec<Series<'a>>> {
        let mut taken = std::collections::HashSet::new();
        let columns = names.iter().enumerate().map(|(field, name)| {
            if !taken.insert(name) {
                return Err(Error::unsupported(format!(
                    "two fields are named \"{name}\""
                )));
            }
            let values = Vec::from_iter(records.iter().map(|record| record.map(|r| &r[field])));
            let locate = |index: usize| locate(index) + &field_step(name);
            Ok(Series::new(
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
    ) -> Result<Data<'a>> {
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
                    .map(Data::Nested)
            }
            Some(Item::Text(_)) => texts(&items),
            Some(Item::Time(first)) => times(first, &items).map(Data::View),
            Some(Item::Numbers(first)) => numbers(first.real.element(), &items),
            _ => numbers(ElementType::F64, &items),
        }
    }
}

fn texts<'a>(items: &[Item<'_>]) -> Result<Data<'a>> {
    let strings = StringArray::new(&[items.len()], items.iter().map(Item::text))?;
    Ok(Data::View(View::String(strings)))
}

fn mixed<'a>(items: Vec<Item<'a>>, locate: &dyn Fn(usize) -> String) -> Result<Data<'a>> {
    let each =
        items
            .into_iter()
            .enumerate()
            .map(|(index, item)| match item {
                Item::Missing => Ok(None),
                Item::Numbers(array) if array.len() == 1 && !array.is_complex() => {
                    Ok(Some(Data::dense(array)))
                }
                Item::Text(_) => texts(&[item]).map(Some),
                Item::Time(view) => Ok(Some(Data::View(*view))),
                _ => Err(Error::unsupported("it is unlike the others in its column")
                    .within(locate(index))),
            });
    each.collect::<Result<_>>().map(Data::Mixed)
}

/// Single numbers, or lists if any item has more.
fn numbers<'a>(element: ElementType, items: &[Item<'a>]) -> Result<Data<'a>> {
    let arrays = || items.iter().map(Item::numbers);
    let are_single = arrays().flatten().all(|array| array.len() == 1);
    let mut bounds = vec![0];
    for array in arrays() {
        bounds.push(bounds[bounds.len() - 1] + array.map_or(are_single.into(), DenseArray::len));
    }
    let part = |pick: fn(&'a DenseArray) -> Option<&'a Numbers>| -> Result<Data<'a>> {
        let mut all = Numbers::zeroed(element, bounds[items.len()])?;
        for (array, start) in arrays().zip(&bounds) {
            let bytes = array.and_then(pick).map_or(&[][..], Numbers::bytes);
            all.bytes_mut()[start * element.width()..][..bytes.len()].copy_from_slice(bytes);
        }
        let all = all.into_element(element, Exactness::Stored)?;
        let present = arrays().map(|array| array.is_some());
        Ok(match are_single {
            true => Data::Numbers(Cow::Owned(all), Some(present.collect())),
            false => Data::Lists(bounds.clone(), all),
        })
    };
    let real = part(|array| Some(&array.real))?;
    match arrays().flatten().any(DenseArray::is_complex) {
        true => Ok(Data::complex(real, part(|array| array.imag.as_deref())?)),
        false => Ok(real),
    }
}

/// Times of the class of `first`.
fn times<'a>(first: &View<'_>, items: &[Item<'_>]) -> Result<View<'a>> {
    let dims = [items.len()];
    let views = items.iter().map(Item::time);
    Ok(match first {
        View::DateTime(first) => {
            let parts = views.map(|view| match view {
                Some(View::DateTime(time)) => {
                    (time.millis()[0], time.sub_millis().map_or(0.0, |s| s[0]))
                }
                _ => (f64::NAN, 0.0),
            });
            let (millis, corrections) = parts.unzip();
            let data = DenseArray::complex(&dims, millis, corrections)?;
            View::DateTime(first.label(DateTimeArray::from_data(data)))
        }
        View::Duration(first) => {
            let millis = views.map(|view| match view {
                Some(View::Duration(duration)) => duration.millis()[0],
                _ => f64::NAN,
            });
            View::Duration(DurationArray::new(&dims, millis.collect())?.with_format(first.format()))
        }
        _ => {
            let durations = views.map(|view| match view {
                Some(View::CalendarDuration(duration)) => duration.get(0).unwrap_or_default(),
                _ => CalendarDuration::MISSING,
            });
            View::CalendarDuration(CalendarDurationArray::new(&dims, durations)?)
        }
    })
}

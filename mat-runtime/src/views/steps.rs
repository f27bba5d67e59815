//! What a step of a path means for a built-in class.

use std::borrow::Cow;

use super::{Column, Rows, Table, View, dictionary, has_own_size, map, rows, timeseries};
use crate::error::{Error, ErrorKind, Result};
use crate::path::{Selection, Step, Subscript};
use crate::value::Value;

/// A step that means something of its own for a built-in class, such as a table's column.
pub(crate) fn step<'a>(value: &'a Value, step: &Step) -> Option<Result<Cow<'a, Value>>> {
    let Value::Object(array) = value else {
        return None;
    };
    let class = array.class_name();
    let is_keyed = [map::CLASS, dictionary::CLASS].contains(&class);
    match step {
        _ if array.objects().len() != 1 => None,
        // Stored properties stay in reach, also in a form that no view knows.
        Step::Field(name) => {
            let is_stored = value.field(name).is_ok();
            let has_members = is_keyed || class.ends_with("table") || class == timeseries::CLASS;
            let view = has_members.then(|| View::of(value))??;
            Some(view.and_then(|view| member(&view, name)))
                .filter(|found| found.is_ok() || !is_stored)
        }
        Step::Parentheses(_) if is_keyed => {
            Some(View::of(value)?.and_then(|view| numbered(&view, step)))
        }
        _ if is_keyed || !has_own_size(class) => None,
        Step::Parentheses(subscripts) => Some(elements(value, subscripts).map(Cow::Owned)),
        Step::Braces(subscripts) => Some(contents(value, subscripts).map(Cow::Owned)),
    }
}

fn member<'a>(view: &View<'a>, name: &str) -> Result<Cow<'a, Value>> {
    let no_key = |keys: &mut dyn Iterator<Item = Value>| {
        let keys: Vec<String> = keys
            .filter_map(|key| Some(key.to_text().ok()?.into()))
            .collect();
        Error::no_such("key", name, keys.iter().map(String::as_str))
    };
    match view {
        View::Table(table) if name == table.dimension_names()[0] => {
            Ok(Cow::Owned(table.row_name_cells()))
        }
        View::Timetable(timetable) if name == timetable.table().dimension_names()[0] => {
            match timetable.lent_times() {
                Some(times) => Ok(Cow::Borrowed(times)),
                None => Ok(Cow::Owned(timetable.row_times()?.into_owned())),
            }
        }
        View::Table(table) => column(table, name),
        View::Timetable(timetable) => column(timetable.table(), name),
        View::Map(map) => {
            (map.lend(&name.into())).ok_or_else(|| no_key(&mut map.keys().iter().cloned()))
        }
        View::Dictionary(dictionary) => (dictionary.get(name).map(Cow::Owned))
            .ok_or_else(|| no_key(&mut dictionary.iter().map(|(key, _)| key))),
        View::TimeSeries(series) if name == "Data" => Ok(Cow::Borrowed(series.data())),
        View::TimeSeries(series) if name == "Time" => {
            let times = Column::from_vec(name, series.times().to_vec());
            Ok(times.values)
        }
        _ => Err(Error::no_such("property", name, ["Data", "Time", "Name"])),
    }
}

fn column<'a>(table: &Table<'a>, name: &str) -> Result<Cow<'a, Value>> {
    match table.column(name) {
        Err(_) if name == "Properties" => Ok(Cow::Owned(table.properties().into())),
        found => Ok(found?.values.clone()),
    }
}

/// `m(3)`, the value of a whole number as a key.
fn numbered<'a>(view: &View<'a>, step: &Step) -> Result<Cow<'a, Value>> {
    let key: i64 = (step.to_string().trim_matches(['(', ')']).parse())
        .map_err(|_| Error::invalid("give one key: a whole number as (3), or text as .name"))?;
    let found = match view {
        View::Map(map) => map.lend(&key.into()),
        View::Dictionary(dictionary) => dictionary.get(key).map(Cow::Owned),
        _ => None,
    };
    found.ok_or_else(|| Error::new(ErrorKind::NotFound, format!("no key {key}")))
}

fn elements(value: &Value, subscripts: &[Subscript]) -> Result<Value> {
    let array = Rows::new(value)?;
    array.select(&Selection::new(subscripts, array.dims())?)
}

/// `T{2,3}`, rows of one column, and `s{2}`, a string as char.
fn contents(value: &Value, subscripts: &[Subscript]) -> Result<Value> {
    let array = Rows::new(value)?;
    let selection = Selection::new(subscripts, array.dims())?;
    match (array.view(), &selection.axes[..]) {
        (Some(View::String(_)), _) => Ok(Value::from(&*array.select(&selection)?.to_text()?)),
        (view, _) if view.and_then(View::table).is_none() => Err(value.unexpected("a cell array")),
        (_, [rows, column]) if column.count == 1 => array.columns()[column.first].take(*rows),
        (_, [_, _]) => Err(Error::invalid(
            "braces take one column of a table; use ( ) for more",
        )),
        _ => Err(rows::two_subscripts()),
    }
}

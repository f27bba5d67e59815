//! What a step of a path means in an object of a built-in class.

use std::borrow::Cow;

use super::decoded::table_axes;
use super::{Array, Decoded, Meaning, Record};
use crate::base::{Error, ErrorKind, Result};
use crate::value::{Selection, Step, Subscript, Value};
use crate::views::{self, Column, Kind, Members};

/// `None` if the step applies to the value as it is stored.
pub(super) fn step<'a>(value: &'a Value, steps: &[Step]) -> Option<Result<Cow<'a, Value>>> {
    let step = &steps[0];
    Some(match (step, views::kind(value)?) {
        (Step::Field(name), kind) if kind.has_members() && value.field(name).is_err() => {
            let members = views::members(value)?;
            named_member(value, &members, name)
        }
        (Step::Braces(subscripts), Kind::Record) => {
            let elements = views::members(value)?.elements?;
            numbered_members(&elements, subscripts)
        }
        // `q(1).intarray` is a property of the one object, and not of its first number.
        (Step::Parentheses(_), Kind::Numbers) if matches!(steps.get(1), Some(Step::Field(_))) => {
            return None;
        }
        (_, Kind::Record) => return None,
        // Stored properties stay in reach, also in a form that no view knows.
        (Step::Field(name), Kind::Table | Kind::Map | Kind::Signal) => match member(value, name) {
            Err(_) if value.field(name).is_ok() => return None,
            found => found,
        },
        (Step::Parentheses(_), Kind::Map) => numbered(value, step),
        (Step::Field(_), _) | (_, Kind::Map | Kind::Signal) => return None,
        (Step::Parentheses(subscripts), _) => elements(value, subscripts).map(Cow::Owned),
        (Step::Braces(subscripts), _) => contents(value, subscripts).map(Cow::Owned),
    })
}

fn named_member<'a>(value: &'a Value, members: &Members<'a>, name: &str) -> Result<Cow<'a, Value>> {
    if let Some(found) = members.get(name) {
        return Ok(Cow::Borrowed(found));
    }
    // Only one level, since a file can make an object wrap itself.
    let inside = match members.content {
        Some(content) if matches!(views::kind(content), Some(Kind::Signal | Kind::Table)) => {
            member(content, name).ok()
        }
        Some(content) => content.field(name).ok().map(Cow::Borrowed),
        None => None,
    };
    let stored = Vec::from_iter(Record::from(value.as_object()?).fields());
    let known = members.named.iter().chain(&stored).map(|(name, _)| &**name);
    inside.ok_or_else(|| Error::no_such("property", name, known))
}

/// One element, or a cell array of several.
fn numbered_members<'a, N>(
    elements: &[(N, &'a Value)],
    subscripts: &[Subscript],
) -> Result<Cow<'a, Value>> {
    let selection = Selection::new(subscripts, &[1, elements.len()])?;
    if let Some(index) = selection.single() {
        return Ok(Cow::Borrowed(elements[index].1));
    }
    let picked = selection.indices().map(|index| elements[index].1.clone());
    Ok(Cow::Owned(Vec::from_iter(picked).into()))
}

fn member<'a>(value: &'a Value, name: &str) -> Result<Cow<'a, Value>> {
    match Meaning::of_array(value)? {
        Meaning::Table(frame) if name == frame.label_name() => {
            let labels = frame.label_value()?;
            Ok(labels.unwrap_or_else(|| Cow::Owned(frame.table().row_name_cells())))
        }
        Meaning::Table(frame) => match frame.table().column(name) {
            Err(_) if name == "Properties" => Ok(Cow::Owned(frame.table().properties().into())),
            found => Ok(found?.values.clone()),
        },
        Meaning::Map(map) => map.get(name.into()).ok_or_else(|| {
            let keys = map
                .iter()
                .filter_map(|(key, _)| Some(key.to_text().ok()?.into_owned()));
            Error::no_such("key", name, Vec::from_iter(keys).iter().map(String::as_str))
        }),
        Meaning::Signal(signal) if name == "Data" => Ok(Cow::Borrowed(signal.data())),
        Meaning::Signal(signal) if name == "Time" => {
            Ok(Column::from_vec(name, signal.times().to_vec()).values)
        }
        _ => Err(Error::no_such("property", name, ["Data", "Time", "Name"])),
    }
}

/// `m(3)`, the value of a whole number as a key.
fn numbered<'a>(value: &'a Value, step: &Step) -> Result<Cow<'a, Value>> {
    let Meaning::Map(map) = Meaning::of_array(value)? else {
        return Err(value.unexpected("a map"));
    };
    let key = key_of(step)?;
    let missing = || Error::new(ErrorKind::NotFound, format!("no key {}", number_in(step)));
    map.get(key).ok_or_else(missing)
}

/// The key that a step into a map names.
pub(super) fn key_of(step: &Step) -> Result<Value> {
    match step {
        Step::Field(name) => Ok(Value::from(&**name)),
        _ => (number_in(step).parse::<i64>().map(Value::from))
            .map_err(|_| Error::invalid("give one key: a whole number as (3), or text as .name")),
    }
}

fn number_in(step: &Step) -> String {
    step.to_string().replace(['(', ')'], "")
}

fn elements(value: &Value, subscripts: &[Subscript]) -> Result<Value> {
    let decoded = Decoded::new(value)?;
    decoded.select(&Selection::new(subscripts, &decoded.dims)?)
}

/// `T{2,3}`, rows of one column, and `s{2}`, a string as char.
fn contents(value: &Value, subscripts: &[Subscript]) -> Result<Value> {
    let decoded = Decoded::new(value)?;
    let selection = Selection::new(subscripts, &decoded.dims)?;
    match decoded.meaning {
        Meaning::Array(Array::Texts(_)) => {
            Ok(Value::from(&*decoded.select(&selection)?.to_text()?))
        }
        Meaning::Table(_) => match table_axes(&selection)? {
            (rows, column) if column.count == 1 => decoded.columns[column.first].rows(rows),
            _ => Err(Error::invalid(
                "braces take one column of a table; use ( ) for more",
            )),
        },
        _ => Err(value.unexpected("a cell array")),
    }
}

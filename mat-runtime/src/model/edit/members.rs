//! The last step of a path: a whole value, a field, a column or a key.

use std::sync::Arc;

use super::route::not_stored;
use super::{Change, classes, elements, fitting, tables};
use crate::base::{Error, ErrorKind, Result, names};
use crate::generated::classes::{Dictionary as DictionaryLayout, Map as MapLayout};
use crate::model::Meaning;
use crate::model::decoded::table_axes;
use crate::model::path::follow;
use crate::model::path_in_views::key_of;
use crate::value::{Selection, Step, StructArray, Subscript, Value};
use crate::views::{self, Dictionary, Kind, Map};

/// The stored array that a step into a table or a dictionary picks from, and the step into that.
pub(super) fn redirect<'a>(
    value: &'a Value,
    step: &Step,
    is_removed: bool,
) -> Result<Option<(&'a Value, Step)>> {
    if views::kind(value).is_none() || is_removed {
        return Ok(None);
    }
    Ok(match (Meaning::or_stored(value), step) {
        (Meaning::Table(frame), Step::Parentheses(picked) | Step::Braces(picked)) => {
            let selection = Selection::new(picked, &frame.table().dims())?;
            let columns = table_axes(&selection)?.1;
            let column = frame.lent_columns().nth(columns.first);
            let Some((_, column)) = column.filter(|_| columns.count == 1) else {
                return Err(Error::invalid("change one column of a table at a time"));
            };
            Some((column, Step::Parentheses(vec![picked[0], Subscript::All])))
        }
        (Meaning::Map(_), _) if value.class_name() == DictionaryLayout::CLASS => {
            let (dictionary, wanted) = (Dictionary::try_from(value)?, key_of(step)?);
            let is_wanted =
                |key: Value| fitting::like(&key, wanted.clone()).is_ok_and(|like| like == key);
            let Some(position) = dictionary.iter().position(|(key, _)| is_wanted(key)) else {
                return Ok(None);
            };
            let stored = value.field(DictionaryLayout::DATA)?;
            let is_combined = stored
                .field(DictionaryLayout::IS_VALUE_COMBINED)?
                .to_scalar()?;
            let values = stored.field(DictionaryLayout::VALUE)?;
            let step = match Step::cell(position) {
                Step::Braces(one) if is_combined && values.as_cell().is_err() => {
                    Step::Parentheses(one)
                }
                cell => cell,
            };
            Some((values, step))
        }
        _ => None,
    })
}

/// The struct with the keys and values of a `containers.Map`.
pub(super) fn entries(value: &Value) -> Option<&Value> {
    (value.class_name() == MapLayout::CLASS).then(|| value.field(MapLayout::SERIALIZATION).ok())?
}

/// `owner` is the built-in object that `value` is a part of. After an error, `value` is as it was.
pub(super) fn change(
    value: &mut Value,
    steps: &[Step],
    change: Change,
    owner: Option<&Value>,
) -> Result<()> {
    let map = owner.filter(|owner| entries(owner).is_some_and(|entries| entries == value));
    let new = match (steps, change) {
        ([], Change::Remove) => return Err(Error::invalid("the path names nothing to remove")),
        ([], Change::Set(new)) => {
            *value = fitting::like(value, tables::as_column(new, owner)?)?;
            return Ok(());
        }
        ([], Change::Replace(new)) => {
            *value = tables::as_column(new, owner)?;
            return Ok(());
        }
        (_, Change::Set(new) | Change::Replace(new)) => Some(new),
        (_, Change::Remove) => None,
    };
    if let (Some(map), [step]) = (map, steps) {
        return change_key(value, map, step, new);
    }
    if let (Some(Kind::Table), [step]) = (views::kind(value), steps) {
        *value = tables::changed(value, step, new)?;
        return Ok(());
    }
    let is_text = views::kind(value) == Some(Kind::Text);
    match (steps, &mut *value, new) {
        ([Step::Field(name)], Value::Struct(array), None) => remove_field(array, name),
        ([Step::Field(name)], Value::Struct(array), Some(new)) if array.len() == 1 => {
            add_field(array, 0, name, new)
        }
        ([Step::Parentheses(picked), Step::Field(name)], Value::Struct(array), Some(new)) => {
            let index = Selection::new(picked, array.dims())?.single();
            add_field(array, index.ok_or_else(not_stored)?, name, new)
        }
        ([Step::Parentheses(picked)], _, Some(new)) => elements::assign(value, picked, new),
        ([Step::Braces(picked)], _, Some(new)) if is_text => elements::assign(value, picked, new),
        ([Step::Parentheses(picked)], _, None) | ([Step::Braces(picked)], Value::Cell(_), None) => {
            elements::remove(value, picked)
        }
        (_, _, new) => Err(match (follow(value, steps), new) {
            (Err(missing), _) => missing,
            (Ok(_), Some(_)) => not_stored(),
            (Ok(_), None) => Error::mismatch(format!(
                "this part of a {} cannot be removed; set it to [] instead",
                value.described(&views::true_dims(value))
            )),
        }),
    }
}

fn add_field(array: &mut StructArray, index: usize, name: &str, new: Value) -> Result<()> {
    if array.class_name().is_some() {
        array.require_field(name)?;
    }
    names::check(name, "field")?;
    array.set(index, name, new)
}

fn remove_field(array: &mut StructArray, name: &str) -> Result<()> {
    array.require_field(name)?;
    if let Some(class) = array.class_name() {
        return Err(Error::mismatch(format!(
            "every {class} has the field \"{name}\"; set it to [] instead"
        )));
    }
    let fields = &mut Arc::make_mut(&mut array.layout).fields;
    let mut is_kept = Vec::from_iter(fields.iter().map(|field| field != name))
        .into_iter()
        .cycle();
    array.values.retain(|_| is_kept.next() == Some(true));
    fields.retain(|field| field != name);
    Ok(())
}

/// Adds or removes a key among the `entries` of a `containers.Map`.
fn change_key(entries: &mut Value, map: &Value, step: &Step, new: Option<Value>) -> Result<()> {
    let (old, key) = (Map::try_from(map)?, key_of(step)?);
    let removed = old.get(key.clone());
    if new.is_none() && removed.is_none() {
        follow(map, std::slice::from_ref(step))?;
        return Err(Error::new(ErrorKind::NotFound, "no such key"));
    }
    let kept = old
        .iter()
        .filter(|(_, value)| !removed.is_some_and(|gone| std::ptr::eq(gone, *value)));
    let mut pairs = Vec::from_iter(kept.map(|(key, value)| (key.clone(), value.clone())));
    if let Some(new) = new {
        let key = classes::of_map_type(key, old.key_type(), "keys")?;
        pairs.push((key, classes::of_map_type(new, old.value_type(), "values")?));
    }
    let sorted = Map::new(pairs)?;
    let Value::Struct(entries) = entries else {
        return Err(not_stored());
    };
    entries.set(0, MapLayout::KEYS, sorted.keys().to_vec())?;
    entries.set(0, MapLayout::VALUES, sorted.values().to_vec())
}

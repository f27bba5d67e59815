//! The items of a list, the entries of a map and the variant of an enum, as serde asks for them.

use std::borrow::Cow;

use serde::de::{self, DeserializeSeed, Visitor};

use super::de::Whole;
use super::fault::{Fault, Result, State};
use super::part::{Row, SubArray};
use super::scope::Scope;
use crate::base::{Error, Numbers};
use crate::model::{Array, Meaning, Record};
use crate::value::Value;
use crate::views::{self, Kind};

impl<'a> SubArray<'a> {
    /// Reads a part that serde has stepped into. A cell then stands for what it holds.
    #[inline]
    fn read<'de, S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        match self.content().filter(|_| !self.is_whole()) {
            Some(content) => seed.deserialize(Whole(content, self.scope)),
            None => seed.deserialize(self),
        }
    }

    /// Visits it as a list, which must be taken to its end.
    pub(super) fn visit_list<'de, V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        self.scope = self.scope.deeper()?;
        if self.frame().is_some() && !self.is_whole() {
            let mut columns = Entries::new(self.columns(), self.scope);
            let list = visitor.visit_seq(&mut columns)?;
            return finished(list, columns.rest.count());
        }
        let (next, left, stride) = self.items();
        if self.has_no_data() {
            self.scope.count_unstored(left)?;
        }
        let row = self.as_row();
        let mut items = Items {
            next,
            left,
            stride,
            row: row.as_ref(),
        };
        let list = visitor.visit_seq(&mut items)?;
        finished(list, items.left)
    }

    /// Whether it is an object with members beside its stored properties.
    #[inline]
    pub(super) fn has_members(&self) -> bool {
        let value = self.decoded.value;
        views::kind(value).is_some_and(Kind::has_members) && self.is_whole()
    }

    /// Its named parts, if it has any. A struct that has the fields `wanted` gets no others than
    /// those that are stored, since it may deny unknown ones.
    pub(super) fn entries(self, wanted: &'static [&'static str]) -> Option<Entries<'a>> {
        let scope = self.scope;
        if self.has_members() {
            let record = Record::of_object(self.decoded.value).ok()?;
            let object = record.object()?;
            let is_wanted =
                move |(name, _): &(Cow<'_, str>, _)| wanted.is_empty() || wanted.contains(&&**name);
            let all = Record::from(object)
                .fields()
                .chain(record.members().filter(is_wanted));
            return Some(Entries::new(all.map(field), scope.inside(object)));
        }
        Some(match &self.decoded.meaning {
            Meaning::Table(_) => Entries::new(self.columns(), scope),
            _ if self.count != 1 => return None,
            Meaning::Array(Array::Records(array)) => {
                Entries::new(array.fields_of(self.offset).map(field), scope)
            }
            Meaning::Sparse(matrix) => {
                let whole = |all: &[usize]| Vec::from_iter(all.iter().map(|n| *n as u64)).into();
                let row = |part: &Numbers| Value::row(part.clone());
                let fields = [
                    ("dims", whole(matrix.dims())),
                    ("column_starts", whole(matrix.column_starts())),
                    ("row_indices", whole(matrix.row_indices())),
                    ("real", row(&matrix.0.real)),
                ];
                let imag = matrix.0.imag.as_ref().map(|imag| ("imag", row(imag)));
                Entries::new(fields.into_iter().chain(imag).map(owned_field), scope)
            }
            Meaning::Map(map) => {
                let entry = |(key, value)| (Key::Value(key), Entry::Value(value));
                Entries::new(map.iter().map(entry), scope)
            }
            Meaning::Signal(signal) => {
                let own = [
                    owned_field(("Name", signal.name().into())),
                    owned_field(("Time", signal.times().into())),
                    field(("Data", signal.data())),
                ];
                let stored = Record::from(self.decoded.value.as_object().ok()?).fields();
                let stored = stored.filter(move |(name, _)| {
                    wanted.contains(&&**name) && !["Name", "Time", "Data"].contains(&&**name)
                });
                Entries::new(own.into_iter().chain(stored.map(field)), scope)
            }
            _ => {
                let object = self.object()?;
                let fields = Record::from(object).fields();
                Entries::new(fields.map(field), scope.inside(object))
            }
        })
    }

    /// What to read instead, when serde asks for anything but a list: a cell's content, or what
    /// `saveobj` returned.
    pub(super) fn substitute(&self) -> Option<Whole<'a>> {
        if let Some(content) = self.content() {
            return Some(Whole(content, self.scope));
        }
        let object = self.object().filter(|_| !self.has_members())?;
        Some(Whole(object.saved_form()?, self.scope.inside(object)))
    }

    /// Whether its items take no memory, so that a file can claim any number of them.
    fn has_no_data(self) -> bool {
        let no_data = |(_, entry)| matches!(entry, Entry::SubArray(column) if column.has_no_data());
        match self.array() {
            Some(Array::Records(array)) => array.field_names().is_empty(),
            _ if self.frame().is_some() => self.columns().all(no_data),
            _ => self.decoded.value.is_empty() || self.count == 0,
        }
    }

    /// Each column of a table, or its piece of one row.
    fn columns(self) -> impl Iterator<Item = (Key<'a>, Entry<'a>)> {
        let named = self.frame().into_iter().flat_map(move |frame| {
            let labels = self.labels.map(|labels| (frame.label_name(), labels));
            let names = frame.columns().iter().map(|column| column.name());
            labels.into_iter().chain(names.zip(&self.decoded.columns))
        });
        named.map(move |(name, column)| {
            let column = SubArray::new(column, self.scope);
            let part = if self.is_whole() {
                column
            } else {
                column.at(self.offset)
            };
            (Key::Field(name.into()), Entry::SubArray(part))
        })
    }
}

fn finished<T>(list: T, left: usize) -> Result<T> {
    if left > 0 {
        let message = format!("found {left} more than the expected number of items");
        return Err(Error::mismatch(message).into());
    }
    Ok(list)
}

struct Items<'a> {
    next: SubArray<'a>,
    left: usize,
    stride: usize,
    /// Until the first item has been read.
    row: Option<&'a Row<'a>>,
}

impl<'de> de::SeqAccess<'de> for Items<'_> {
    type Error = Fault;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if self.left == 0 {
            return Ok(None);
        }
        let row = self.row.take();
        let item = self.next.first_of(row).read(seed);
        let taken = row.filter(|row| row.taken.get());
        let item = item.map_err(|fault| taken.map_or(self.next, |row| row.part).locate(fault))?;
        self.left = if taken.is_some() { 0 } else { self.left - 1 };
        self.next.offset += self.stride;
        Ok(Some(item))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.left)
    }
}

pub(super) enum Key<'a> {
    Field(Cow<'a, str>),
    /// Of a map.
    Value(Cow<'a, Value>),
}

pub(super) enum Entry<'a> {
    Value(Cow<'a, Value>),
    SubArray(SubArray<'a>),
}

pub(super) fn field<'a>(
    (name, value): (impl Into<Cow<'a, str>>, &'a Value),
) -> (Key<'a>, Entry<'a>) {
    (Key::Field(name.into()), Entry::Value(Cow::Borrowed(value)))
}

pub(super) fn owned_field((name, value): (&str, Value)) -> (Key<'_>, Entry<'_>) {
    (Key::Field(name.into()), Entry::Value(Cow::Owned(value)))
}

pub(super) struct Entries<'a> {
    rest: Box<dyn Iterator<Item = (Key<'a>, Entry<'a>)> + 'a>,
    /// The entry whose key was read last.
    current: Option<(Key<'a>, Entry<'a>)>,
    scope: Scope<'a>,
}

impl<'a> Entries<'a> {
    pub(super) fn new(
        all: impl Iterator<Item = (Key<'a>, Entry<'a>)> + 'a,
        scope: Scope<'a>,
    ) -> Self {
        Self {
            rest: Box::new(all),
            current: None,
            scope,
        }
    }

    /// Gives the fault of a struct that lacks one of its `fields` the nearest of these names.
    #[cold]
    pub(super) fn suggest(self, what: &str, fields: &[&str], fault: Fault) -> Fault {
        let State::Lacks(lacking) = fault.state else {
            return fault;
        };
        if !fields.contains(&lacking) {
            return fault;
        }
        let name = |(key, _)| match key {
            Key::Field(name) => Some(Cow::into_owned(name)),
            Key::Value(key) => key.to_text().ok().map(Cow::into_owned),
        };
        let names: Vec<String> = self.rest.filter_map(name).collect();
        Error::no_such(what, lacking, names.iter().map(String::as_str)).into()
    }

    /// These entries, if there is exactly one.
    pub(super) fn into_variant(mut self) -> Option<Self> {
        let only = self.rest.next().filter(|_| self.rest.next().is_none())?;
        Some(Self::new([only].into_iter(), self.scope))
    }
}

impl<'de> de::MapAccess<'de> for Entries<'_> {
    type Error = Fault;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.current = self.rest.next();
        let key = match &self.current {
            None => return Ok(None),
            Some((Key::Field(name), _)) => &Value::from(&**name),
            Some((Key::Value(key), _)) => key,
        };
        let mut scope = self.scope;
        scope.is_key = true;
        seed.deserialize(Whole(key, scope)).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let (key, entry) = self
            .current
            .as_ref()
            .ok_or_else(|| Error::invalid("a value was asked for before its key"))?;
        let within = |fault: Fault| fault.within(key.step(), self.scope.depth);
        match entry {
            Entry::Value(value) => seed.deserialize(Whole(value, self.scope)).map_err(within),
            // A table's path names the column first, and the row after it.
            Entry::SubArray(part) => {
                (part.read(seed)).map_err(|fault| within(part.locate(fault)).subscripted())
            }
        }
    }
}

impl Key<'_> {
    fn step(&self) -> String {
        match self {
            Self::Field(name) => format!(".{name}"),
            Self::Value(key) => key_step(key),
        }
    }
}

/// How a path names the value of a map's key.
pub(super) fn key_step(key: &Value) -> String {
    match (key.to_text(), key.to_f64()) {
        (Ok(text), _) => format!("('{}')", text.replace('\'', "''")),
        (_, Ok(number)) => format!("({number})"),
        _ => "(…)".to_owned(),
    }
}

/// The values without their keys.
impl<'de> de::SeqAccess<'de> for Entries<'_> {
    type Error = Fault;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.current = self.rest.next();
        match self.current {
            Some(_) => de::MapAccess::next_value_seed(self, seed).map(Some),
            None => Ok(None),
        }
    }
}

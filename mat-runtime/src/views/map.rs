//! `containers.Map`.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::properties::{self, PropertyReader};
use super::{BuiltIn, Kind, View};
use crate::base::{Class, ElementType, Error, Number, Result};
use crate::generated::classes::Map as Layout;
use crate::value::{Object, StructArray, Value};

pub(super) const BUILT_IN: BuiltIn = BuiltIn {
    name: Layout::CLASS,
    kind: Kind::Map,
    read: |value| Ok(View::Map(Box::new(value.try_into()?))),
    dims: Some(stored_dims),
};

/// A `containers.Map`: values by text or by number, in the order of their keys.
///
/// ```
/// use mat_runtime::Value;
/// use mat_runtime::views::Map;
///
/// let value = Value::from(Map::new([("width", 4.0), ("height", 3.0)])?);
/// let map = Map::try_from(&value)?;
/// assert_eq!(map.get("width"), Some(&Value::from(4.0)));
/// assert_eq!(map.keys()[0].to_text()?, "height");
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Map<'a> {
    keys: Cow<'a, [Value]>,
    values: Cow<'a, [Value]>,
    key_type: String,
    value_type: String,
}

/// Text or a number, to compare by meaning: char with `string`, and a double with an integer.
#[derive(Debug, Clone, PartialEq, PartialOrd)]
pub(super) enum Key {
    /// The nearest double, and what a 64-bit integer is above that.
    Number(f64, i128),
    /// MATLAB sorts by UTF-16 unit.
    Text(Vec<u16>),
}

impl Key {
    pub(super) fn of(value: &Value) -> Option<Self> {
        let whole = |number: i128| Self::Number(number as f64, number - number as f64 as i128);
        Some(match value {
            Value::Dense(array) if array.len() == 1 && !array.is_complex() => {
                match array.real.as_ref().get(0)? {
                    Number::Float(number) if number.is_nan() => return None,
                    Number::Float(number) => Self::Number(number, 0),
                    Number::Signed(number) => whole(number.into()),
                    Number::Unsigned(number) => whole(number.into()),
                }
            }
            Value::Char(text) if text.is_empty() || text.dims()[1] == text.len() => {
                Self::Text(text.units().collect())
            }
            Value::Object(_) => Self::Text(value.to_text().ok()?.encode_utf16().collect()),
            _ => return None,
        })
    }

    /// NaN is never a key, so any two compare.
    pub(super) fn order(&self, other: &Self) -> Ordering {
        self.partial_cmp(other).unwrap_or(Ordering::Equal)
    }
}

impl Map<'_> {
    /// A map of `entries`. As in MATLAB, it is for values of one class if they all are text or all
    /// are single numbers of that class.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if a key is repeated, and unless the keys
    /// are all char or all of one of `double`, `single`, `int32`, `uint32`, `int64` and `uint64`.
    pub fn new(
        entries: impl IntoIterator<Item = (impl Into<Value>, impl Into<Value>)>,
    ) -> Result<Self> {
        use Class::{Char, Double, Int32, Int64, Single, UInt32, UInt64};
        let mut key_class = None;
        let mut sorted = Vec::new();
        for (key, value) in entries {
            let key: Value = key.into();
            let class = *key_class.get_or_insert(key.class());
            let is_allowed = [Char, Double, Single, Int32, UInt32, Int64, UInt64].contains(&class);
            let Some(order) = Key::of(&key).filter(|_| is_allowed && key.class() == class) else {
                let wanted = "keys of one class: char, or a float or a 32- or 64-bit integer";
                return Err(key
                    .unexpected(wanted)
                    .with_kind(crate::base::ErrorKind::InvalidInput));
            };
            sorted.push((order, key, value.into()));
        }
        sorted.sort_by(|a, b| a.0.order(&b.0));
        if let Some(pair) = sorted.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::invalid(format!(
                "the key {:?} is repeated",
                pair[0].1
            )));
        }
        let (keys, values): (Vec<Value>, Vec<Value>) = sorted
            .into_iter()
            .map(|(_, key, value)| (key, value))
            .unzip();
        let mut types = values.iter().map(|value| match value {
            Value::Char(_) => Char.name(),
            Value::Dense(array) if array.len() == 1 && !array.is_complex() => array.class().name(),
            _ => Layout::ANY_TYPE,
        });
        let value_type = types
            .next()
            .filter(|first| types.all(|other| other == *first));
        Ok(Self {
            key_type: key_class.unwrap_or(Char).name().to_owned(),
            value_type: value_type.unwrap_or(Layout::ANY_TYPE).to_owned(),
            keys: keys.into(),
            values: values.into(),
        })
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    /// The keys: rows of char, or single numbers.
    pub fn keys(&self) -> &[Value] {
        &self.keys
    }

    /// The value of each key.
    pub fn values(&self) -> &[Value] {
        &self.values
    }

    /// Each key and its value.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&Value, &Value)> {
        self.keys.iter().zip(self.values.iter())
    }

    /// The value of a text, or of a number of any class. Looks at each key in turn.
    pub fn get(&self, key: impl Into<Value>) -> Option<&Value> {
        Some(&self.values[self.position(&key.into())?])
    }

    /// `KeyType`, such as `char` or `double`.
    pub fn key_type(&self) -> &str {
        &self.key_type
    }

    /// `ValueType`, such as `double` or `any`.
    pub fn value_type(&self) -> &str {
        &self.value_type
    }

    fn position(&self, key: &Value) -> Option<usize> {
        let wanted = Some(Key::of(key)?);
        self.keys.iter().position(|key| Key::of(key) == wanted)
    }
}

impl<'a> Map<'a> {
    /// Its classes, without entries.
    pub(super) fn template(&self) -> Map<'static> {
        Map {
            keys: Cow::default(),
            values: Cow::default(),
            key_type: self.key_type.clone(),
            value_type: self.value_type.clone(),
        }
    }

    /// With each class of `template` that holds all of its keys, or all of its values.
    pub(super) fn restore(mut self, template: &Self) -> Self {
        if let Some(keys) = all_as(&self.keys, &template.key_type) {
            (self.keys, self.key_type) = (keys.into(), template.key_type.clone());
        }
        if template.value_type == Layout::ANY_TYPE {
            self.value_type.clone_from(&template.value_type);
        } else if let Some(values) = all_as(&self.values, &template.value_type) {
            (self.values, self.value_type) = (values.into(), template.value_type.clone());
        }
        self
    }

    /// As [`get`](Self::get), for as long as the value that this was read from.
    pub(crate) fn lend(&self, key: &Value) -> Option<Cow<'a, Value>> {
        let position = self.position(key)?;
        Some(match self.values {
            Cow::Borrowed(values) => Cow::Borrowed(&values[position]),
            Cow::Owned(ref values) => Cow::Owned(values[position].clone()),
        })
    }
}

/// Each key and its value, if `object` is a map whose keys are text.
pub(crate) fn values_by_text(object: &Object) -> Option<Vec<(Cow<'_, str>, &Value)>> {
    let stored = object
        .get(Layout::SERIALIZATION)
        .filter(|_| object.class_name() == Layout::CLASS)?;
    let cells = |name| Some(stored.field(name).ok()?.as_cell().ok()?.cells());
    let entries = cells(Layout::KEYS)?.iter().zip(cells(Layout::VALUES)?);
    entries
        .map(|(key, value)| Some((key.to_text().ok()?, value)))
        .collect()
}

/// A row for each key.
/// `items` as texts or single numbers of a class, if they all are such or fit it.
fn all_as(items: &[Value], class_name: &str) -> Option<Vec<Value>> {
    use ElementType::{Bool, F32, F64, I8, I16, I32, I64, U8, U16, U32, U64};
    let mut elements = [F64, F32, I8, U8, I16, U16, I32, U32, I64, U64, Bool].into_iter();
    let element = elements.find(|element| element.class().name() == class_name);
    let one = |item: &Value| match item {
        Value::Char(_) if item.class_name() == class_name => Some(item.clone()),
        Value::Dense(number) if number.len() == 1 => {
            number.clone().into_element(element?).ok().map(Into::into)
        }
        _ => None,
    };
    items.iter().map(one).collect()
}

fn stored_dims(stored: PropertyReader<'_>) -> Result<Vec<usize>> {
    let keys = stored
        .nested(Layout::SERIALIZATION)?
        .dims_of(Layout::KEYS)?;
    Ok(vec![keys.into_iter().fold(1, usize::saturating_mul), 1])
}

impl<'a> TryFrom<&'a Value> for Map<'a> {
    type Error = Error;

    fn try_from(value: &'a Value) -> Result<Self> {
        let stored = PropertyReader::of(value, Layout::CLASS)?.nested(Layout::SERIALIZATION)?;
        let keys = stored.read(Layout::KEYS, |keys| {
            let keys = keys.as_cell()?.cells();
            let is_key = |key: &Value| matches!(key, Value::Char(_)) || Key::of(key).is_some();
            match keys.iter().find(|key| !is_key(key)) {
                Some(other) => Err(other.unexpected("text or a number as a key")),
                None => Ok(keys),
            }
        })?;
        let values = stored.read(Layout::VALUES, |values| match values.as_cell()?.cells() {
            cells if cells.len() == keys.len() => Ok(cells),
            _ => Err(values.unexpected(&format!("a value for each of {} keys", keys.len()))),
        })?;
        Ok(Self {
            keys: keys.into(),
            values: values.into(),
            key_type: stored.read(Layout::KEY_TYPE, Value::to_text)?.into(),
            value_type: stored.read(Layout::VALUE_TYPE, Value::to_text)?.into(),
        })
    }
}

impl From<Map<'_>> for Value {
    fn from(map: Map<'_>) -> Self {
        let fields = StructArray::from_iter([
            (Layout::KEYS, Value::from(map.keys.into_owned())),
            (Layout::VALUES, map.values.into_owned().into()),
            (
                Layout::UNIFORMITY,
                (map.value_type != Layout::ANY_TYPE).into(),
            ),
            (Layout::KEY_TYPE, map.key_type.into()),
            (Layout::VALUE_TYPE, map.value_type.into()),
        ]);
        properties::object(Layout::CLASS, [], [(Layout::SERIALIZATION, fields.into())])
    }
}

//! `dictionary`.

use std::borrow::Cow;

use super::map::Key;
use super::properties::PropertyReader;
use super::{Array, BuiltIn, Kind, View, kind, template, true_dims};
use crate::base::{Error, Result};
use crate::generated::classes::Dictionary as Layout;
use crate::value::{Axis, CellArray, Object, Selection, StructArray, Value};

pub(super) const BUILT_IN: BuiltIn = BuiltIn {
    name: Layout::CLASS,
    kind: Kind::Map,
    read: |value| Ok(View::Dictionary(Box::new(value.try_into()?))),
    dims: None,
};

/// A `dictionary`: keys of one class and values of one class, in the order they were added.
///
/// The default is unconfigured, as `dictionary()` is: it has no classes yet.
///
/// ```
/// use mat_runtime::Value;
/// use mat_runtime::views::{Dictionary, StringArray};
///
/// let wheels = Dictionary::new(StringArray::from_iter(["bike", "car"]), vec![2.0, 4.0])?;
/// let value = Value::from(wheels);
/// assert_eq!(Dictionary::try_from(&value)?.get("car"), Some(Value::from(4.0)));
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Dictionary<'a> {
    /// Keys and values, once configured.
    sides: Option<[Side<'a>; 2]>,
}

#[derive(Debug, Clone, PartialEq)]
struct Side<'a> {
    column: Cow<'a, Value>,
    len: usize,
    /// Otherwise each is in a cell of its own, as R2022b stores most classes.
    is_combined: bool,
}

impl Side<'_> {
    /// Any array as a column.
    fn new(array: &Value) -> Result<Self> {
        let view = Array::of_view(array)?;
        if kind(array) == Some(Kind::Table) || matches!(array, Value::Char(_) | Value::Sparse(_)) {
            return Err(Error::invalid(format!(
                "a dictionary cannot hold this {} array; use strings for text, or cells",
                array.class_name()
            )));
        }
        let len = true_dims(array).iter().product();
        let all = Selection::rows(Axis::all(len), &[len, 1])?;
        Ok(Self {
            column: Cow::Owned(Array::select(view.as_ref(), array, &all)?),
            len,
            is_combined: true,
        })
    }

    /// An array of its class: its template, or else one without elements if there can be such.
    fn template(&self) -> Value {
        let array = match self.is_combined {
            true => (*self.column).clone(),
            false => self
                .items()
                .next()
                .unwrap_or_else(|| (*self.column).clone()),
        };
        let none = || {
            let rows = Axis {
                count: 0,
                ..Axis::all(true_dims(&array)[0])
            };
            let picked = Selection::rows(rows, &[rows.size, 1]).ok()?;
            Array::select(Array::of_view(&array).ok()?.as_ref(), &array, &picked).ok()
        };
        let own = template::of_column(&array).filter(|_| self.len > 0);
        own.or_else(|| (self.len > 0).then(none)?).unwrap_or(array)
    }

    /// In the class of `model`, if all its items are of that or fit it.
    fn restore(mut self, model: &Value, shown: &Value) -> Result<Self> {
        let restore = |value: Value| match (value, model) {
            (Value::Dense(numbers), Value::Dense(model)) => {
                let fitting = numbers.clone().into_element(model.real.element()).ok();
                Ok(fitting.unwrap_or(numbers).into())
            }
            (value, _) => template::restore(value, model, Some(shown), false),
        };
        let mut column = restore(self.column.into_owned())?;
        if let (Value::Cell(cells), false) = (&column, matches!(model, Value::Cell(_))) {
            let items = cells.cells().iter().cloned().map(restore);
            let items = items.collect::<Result<Vec<_>>>()?;
            let fits =
                |item: &Value| item.class_name() == model.class_name() && true_dims(item) == [1, 1];
            if items.iter().all(fits) {
                column = CellArray::new(cells.dims(), items)?.into();
                self.is_combined = false;
            }
        }
        self.column = Cow::Owned(column);
        Ok(self)
    }

    /// Each key or value.
    fn items(&self) -> impl Iterator<Item = Value> {
        let view = Array::of_view(&self.column).ok().flatten();
        (0..self.len).map(move |index| match &*self.column {
            Value::Cell(cells) if !self.is_combined => cells.cells()[index].clone(),
            column => Selection::rows(Axis::one(index, self.len), &[self.len, 1])
                .and_then(|row| Array::select(view.as_ref(), column, &row))
                .expect("the column was checked when the dictionary was made"),
        })
    }
}

impl Dictionary<'_> {
    /// A dictionary from two arrays with as many elements. Use cells for values of mixed classes.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if the numbers differ, if a key is
    /// repeated, and for a table, a sparse matrix or a char array. MATLAB keeps text as strings
    /// here.
    pub fn new(keys: impl Into<Value>, values: impl Into<Value>) -> Result<Self> {
        let (keys, values) = (Side::new(&keys.into())?, Side::new(&values.into())?);
        if keys.len != values.len {
            let message = format!("{} values do not fit {} keys", values.len, keys.len);
            return Err(Error::invalid(message));
        }
        let (mut plain, mut others) = (Vec::new(), Vec::new());
        let mut is_repeated = false;
        for key in keys.items() {
            let order = match Array::of_view(&key) {
                Ok(Some(view)) => view
                    .element_text(0)
                    .and_then(|text| Key::of(&(*text).into())),
                _ => Key::of(&key),
            };
            match order {
                Some(order) => plain.push(order),
                None => {
                    is_repeated |= others.contains(&key);
                    others.push(key);
                }
            }
        }
        plain.sort_by(Key::order);
        if is_repeated || plain.windows(2).any(|pair| pair[0] == pair[1]) {
            return Err(Error::invalid("a key of the dictionary is repeated"));
        }
        let sides = Some([keys, values]);
        Ok(Self { sides })
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.sides.as_ref().map_or(0, |[keys, _]| keys.len)
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether the classes of its keys and values are set.
    pub fn is_configured(&self) -> bool {
        self.sides.is_some()
    }

    /// A copy of each key and its value, as 1×1 arrays. Where they are cells, each is in its cell.
    pub fn iter(&self) -> impl Iterator<Item = (Value, Value)> {
        (self.sides.iter()).flat_map(|[keys, values]| keys.items().zip(values.items()))
    }

    /// A copy of the value of a key. Looks at each key in turn.
    ///
    /// Text finds a string, and a number finds one of any class.
    pub fn get(&self, key: impl Into<Value>) -> Option<Value> {
        let [keys, values] = self.sides.as_ref()?;
        let wanted: Value = key.into();
        let plain = Key::of(&wanted);
        let position = keys.items().position(|key| match plain {
            Some(_) => Key::of(&key) == plain,
            None => key == wanted,
        })?;
        values.items().nth(position)
    }
}

impl Dictionary<'_> {
    /// Two cells, with an array of the class of the keys and one of that of the values.
    pub(super) fn template(&self) -> Option<Value> {
        Some(CellArray::from_iter(self.sides.as_ref()?.iter().map(Side::template)).into())
    }

    /// With the classes of `template`. `shown` has two cells too.
    pub(super) fn restore(self, template: &Value, shown: &Value) -> Result<Self> {
        let ([keys, values], [shown_keys, shown_values]) = (template.children(), shown.children())
        else {
            return Ok(self);
        };
        let unused = |model: &Value| Side {
            column: Cow::Owned(model.clone()),
            len: 0,
            is_combined: true,
        };
        let is_empty = |model: &Value| true_dims(model).contains(&0);
        let sides = match self.sides {
            Some([a, b]) => Some([
                a.restore(keys, shown_keys)?,
                b.restore(values, shown_values)?,
            ]),
            None => (is_empty(keys) && is_empty(values)).then(|| [keys, values].map(unused)),
        };
        Ok(Self { sides })
    }
}

impl<'a> TryFrom<&'a Value> for Dictionary<'a> {
    type Error = Error;

    fn try_from(value: &'a Value) -> Result<Self> {
        let stored = PropertyReader::of(value, Layout::CLASS)?.nested(Layout::DATA)?;
        stored.check_version(Layout::VERSION, Layout::KNOWN_VERSION as f64)?;
        if stored.flag(Layout::UNCONFIGURED)? {
            return Ok(Self::default());
        }
        let side = |name: &str, flag: &str| {
            let is_combined = stored.read(flag, Value::to_scalar::<bool>)?;
            stored.read(name, |column| {
                let is_array = match (View::of(column)?, column) {
                    (Some(View::Table(_) | View::Timetable(_) | View::Map(_)), _) => false,
                    (_, Value::Sparse(_)) => false,
                    (_, Value::Struct(array)) => !array.values.is_empty() || array.len() <= 1 << 16,
                    _ => true,
                };
                let len = match *true_dims(column) {
                    [len, 1] if is_array => len,
                    ref dims if dims.contains(&0) => 0,
                    _ => return Err(column.unexpected("a column")),
                };
                if !is_combined && len > 0 {
                    column.as_cell()?;
                }
                Ok(Side {
                    column: Cow::Borrowed(column),
                    len,
                    is_combined,
                })
            })
        };
        let keys = side(Layout::KEY, Layout::IS_KEY_COMBINED)?;
        let values = side(Layout::VALUE, Layout::IS_VALUE_COMBINED)?;
        if keys.len != values.len {
            let message = format!(
                "a dictionary of {} keys has {} values",
                keys.len, values.len
            );
            return Err(Error::mismatch(message));
        }
        let sides = Some([keys, values]);
        Ok(Self { sides })
    }
}

impl From<Dictionary<'_>> for Value {
    fn from(dictionary: Dictionary<'_>) -> Self {
        let mut fields = vec![(Layout::VERSION, Value::from(Layout::KNOWN_VERSION))];
        match dictionary.sides {
            None => fields.push((Layout::UNCONFIGURED, true.into())),
            Some([keys, values]) => fields.extend([
                (Layout::IS_KEY_COMBINED, keys.is_combined.into()),
                (Layout::IS_VALUE_COMBINED, values.is_combined.into()),
                (Layout::KEY, keys.column.into_owned()),
                (Layout::VALUE, values.column.into_owned()),
            ]),
        }
        Object::new(
            Layout::CLASS,
            [(Layout::DATA, StructArray::from_iter(fields))],
        )
        .into()
    }
}

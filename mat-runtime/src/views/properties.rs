//! Reading and building the properties of built-in classes.

use super::StringArray;
use crate::base::{Error, Result};
use crate::value::{CellArray, DenseArray, Dims, Object, Properties, Value, stand_in};

/// The properties of an object, or the fields of a struct inside one.
#[derive(Clone, Copy)]
pub(super) struct PropertyReader<'a> {
    holder: &'a Value,
    /// The property that `holder` is, for errors.
    name: Option<&'static str>,
}

impl<'a> PropertyReader<'a> {
    /// The properties of one object of `class`, or the struct that its `saveobj` gave.
    pub(super) fn of(value: &'a Value, class: &str) -> Result<Self> {
        if !matches!(value, Value::Object(_)) || value.class_name() != class {
            return Err(value.unexpected(&format!("a {class}")));
        }
        let own = Self::new(value);
        match value.as_object()?.get(Object::SAVED_FORM) {
            // What stands in for a large string's payload is a struct with a class.
            Some(Value::Struct(saved)) if saved.class_name().is_none() => {
                own.nested(Object::SAVED_FORM)
            }
            _ => Ok(own),
        }
    }

    /// The fields of one struct.
    pub(super) fn of_struct(value: &'a Value) -> Result<Self> {
        match value.as_struct()?.len() {
            1 => Ok(Self::new(value)),
            _ => Err(value.unexpected("one struct")),
        }
    }

    fn new(holder: &'a Value) -> Self {
        Self { holder, name: None }
    }

    pub(super) fn get(self, name: &str) -> Option<&'a Value> {
        match self.holder {
            Value::Struct(fields) => fields.get_if_there(0, name),
            other => other.as_object().ok()?.get(name),
        }
    }

    /// A property that must be there.
    pub(super) fn read<T>(
        self,
        name: &str,
        read: impl FnOnce(&'a Value) -> Result<T>,
    ) -> Result<T> {
        self.optional(name, read)?.ok_or_else(|| {
            self.locate(Error::mismatch(format!(
                "\"{name}\" is missing, so this form of the class is not known"
            )))
        })
    }

    /// A property that some releases, or other writers, leave out.
    pub(super) fn optional<T>(
        self,
        name: &str,
        read: impl FnOnce(&'a Value) -> Result<T>,
    ) -> Result<Option<T>> {
        let found = self.get(name).map(read).transpose();
        found.map_err(|error| self.locate(error.within(format_args!(".{name}"))))
    }

    /// The one struct or object in a property.
    pub(super) fn nested(self, name: &'static str) -> Result<Self> {
        self.read(name, |holder| match holder {
            Value::Struct(_) | Value::Object(_) if holder.len() == 1 => Ok(Self {
                holder,
                name: Some(name),
            }),
            _ => Err(holder.unexpected("one struct")),
        })
    }

    /// Empty if it is left out.
    pub(super) fn text(self, name: &str) -> Result<String> {
        Ok(self.optional(name, text)?.unwrap_or_default())
    }

    /// Empty if it is left out.
    pub(super) fn texts(self, name: &str) -> Result<Vec<String>> {
        Ok(self.optional(name, texts)?.unwrap_or_default())
    }

    /// False if it is left out.
    pub(super) fn flag(self, name: &str) -> Result<bool> {
        Ok(self.optional(name, Value::to_scalar)?.unwrap_or(false))
    }

    /// The size of a property, which may be a stand-in.
    pub(super) fn dims_of(self, name: &str) -> Result<Vec<usize>> {
        self.read(name, |array| Ok(stand_in::dims(array).into_owned()))
    }

    pub(super) fn count(self, name: &str) -> Result<usize> {
        self.read(name, |value| {
            usize::try_from(value.to_scalar::<u64>()?).map_err(Error::mismatch)
        })
    }

    /// A property that lists the dimensions of something.
    pub(super) fn sizes(self, name: &str) -> Result<Vec<usize>> {
        let sizes = self.read(name, Value::to_vec::<u32>)?;
        Ok(sizes.into_iter().map(|size| size as usize).collect())
    }

    /// Refuses an object which says that a reader of version `known` would misread it.
    pub(super) fn check_version(self, name: &str, known: f64) -> Result<()> {
        self.optional(name, |value| match value.to_f64()? {
            version if version <= known => Ok(()),
            version => Err(Error::unsupported(format!(
                "version {version} of this class is not known; read its properties instead"
            ))),
        })
        .map(drop)
    }

    fn locate(self, error: Error) -> Error {
        match self.name {
            Some(name) => error.within(format_args!(".{name}")),
            None => error,
        }
    }
}

/// MATLAB leaves `[]` where text was never set.
fn text(value: &Value) -> Result<String> {
    match value.is_empty() {
        true => Ok(String::new()),
        false => value.to_text().map(Into::into),
    }
}

/// A cell of char, or a string array.
pub(crate) fn texts(value: &Value) -> Result<Vec<String>> {
    match value {
        Value::Cell(cells) => (cells.cells().iter().enumerate())
            .map(|(index, cell)| text(cell).map_err(|e| e.within(value.child_step(index))))
            .collect(),
        Value::Object(_) => Ok(StringArray::try_from(value)?
            .iter()
            .map(|text| text.unwrap_or_default().to_owned())
            .collect()),
        _ if value.is_empty() => Ok(Vec::new()),
        _ => Err(value.unexpected("a cell of text")),
    }
}

/// An array of real doubles.
pub(super) fn doubles(value: &Value) -> Result<&DenseArray> {
    value.as_slice::<f64>()?;
    value.as_dense()
}

/// The real parts of an array that was checked to hold doubles.
pub(super) fn real(array: &DenseArray) -> &[f64] {
    array.real().expect("a view holds only doubles")
}

/// A cell of char in the shape that `shape` gives for their number, or 0×0 if there are none.
pub(super) fn text_cells<'a>(
    texts: impl IntoIterator<Item = &'a str>,
    shape: fn(usize) -> Dims,
) -> Value {
    let cells: Vec<Value> = texts.into_iter().map(Value::from).collect();
    let dims = match cells.len() {
        0 => Dims::empty(),
        count => shape(count),
    };
    CellArray::from_parts(dims, cells).into()
}

pub(super) fn no_cells() -> Value {
    text_cells([], Dims::row)
}

/// An object that, as MATLAB's, holds only the properties that differ from its class's defaults.
pub(super) fn object<const D: usize, const P: usize>(
    class_name: &str,
    defaults: [(&str, Value); D],
    properties: [(&str, Value); P],
) -> Value {
    let defaults = Properties::from_iter(defaults);
    let differs = |(name, value): &(&str, Value)| defaults.get(name) != Some(value);
    let own = properties.into_iter().filter(differs).collect();
    Object::alone(class_name, defaults, own, false).into()
}

/// What would be a bad argument to a constructor is a mismatch when a file holds it.
pub(super) fn refuse<T>(checked: Result<T>) -> Result<T> {
    checked.map_err(|error| error.with_kind(crate::base::ErrorKind::Mismatch))
}

//! The columns of tables, which MATLAB calls variables.

use std::borrow::Cow;

use crate::base::Element;
use crate::value::{DenseArray, Dims, Value};

/// A named column of a [`Table`](super::Table): an array of any class with a row for each of the
/// table's. So it may be a matrix, or a table itself.
#[derive(Debug, Clone, PartialEq)]
pub struct Column<'a> {
    pub(super) name: String,
    pub(crate) values: Cow<'a, Value>,
    pub(super) unit: String,
    pub(super) description: String,
    pub(super) continuity: String,
}

impl<'a> Column<'a> {
    /// A column of `values`, whose first dimension is the table's rows.
    pub fn new(name: impl Into<String>, values: impl Into<Value>) -> Self {
        Self {
            name: name.into(),
            values: Cow::Owned(values.into()),
            unit: String::new(),
            description: String::new(),
            continuity: String::new(),
        }
    }

    /// A column with one number or truth value in each row.
    pub fn from_vec<T: Element>(name: impl Into<String>, values: Vec<T>) -> Self {
        let dims = Dims::column(values.len());
        Self::new(name, DenseArray::from_parts(dims, values.into(), None))
    }

    /// Sets the unit, such as `m/s`.
    #[must_use]
    pub fn with_unit(mut self, unit: impl Into<String>) -> Self {
        self.unit = unit.into();
        self
    }

    /// Sets the description.
    #[must_use]
    pub fn with_description(mut self, description: impl Into<String>) -> Self {
        self.description = description.into();
        self
    }

    /// The name, which may be any text.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The array.
    pub fn values(&self) -> &Value {
        &self.values
    }

    /// The array, for as long as the value that a table was just read from.
    pub(crate) fn lent_values(&self) -> Option<&'a Value> {
        match self.values {
            Cow::Borrowed(values) => Some(values),
            Cow::Owned(_) => None,
        }
    }

    /// The unit, if it has one.
    pub fn unit(&self) -> Option<&str> {
        Some(&*self.unit).filter(|unit| !unit.is_empty())
    }

    /// The description, if it has one.
    pub fn description(&self) -> Option<&str> {
        Some(&*self.description).filter(|description| !description.is_empty())
    }

    /// How MATLAB fills in between its rows, if that was set.
    #[cfg(feature = "inspect")]
    pub(crate) fn continuity(&self) -> Option<&str> {
        use crate::generated::classes_tables::Table;
        Some(&*self.continuity).filter(|name| !["", Table::UNSET_CONTINUITY].contains(name))
    }
}

//! Changing what a path leads to, and nothing else.

mod classes;
mod elements;
mod fitting;
mod members;
mod route;
mod tables;
mod times;

use self::route::Route;
use crate::base::{Error, Result, names};
use crate::value::path_syntax::{parse, parse_from_variable};
use crate::value::{Object, ObjectGraph, Step, Value, Workspace};

/// What happens at the end of a path.
pub(crate) enum Change {
    /// The value takes the class of the old one, if it fits.
    Set(Value),
    Replace(Value),
    Remove,
}

/// A handle that was changed. Objects are immutable, so all that refers to it has to follow.
#[must_use]
pub(crate) struct ChangedHandle {
    old: Object,
    new: Object,
}

impl ChangedHandle {
    pub(crate) fn update(self, holders: Vec<&mut Value>) {
        ObjectGraph::substitute(holders, &self.old, &self.new);
    }
}

impl Change {
    /// Makes the change, unless it is inside a handle. After an error, `value` is as it was.
    pub(crate) fn apply(self, value: &mut Value, steps: &[Step]) -> Result<Option<ChangedHandle>> {
        Route::find(value, steps, matches!(self, Self::Remove))?.change(value, self)
    }

    /// The value of a variable that is not there yet.
    pub(crate) fn into_new(
        self,
        name: &str,
        steps: &[Step],
        missing: impl FnOnce() -> Error,
    ) -> Result<Value> {
        match (self, steps) {
            (Self::Set(value) | Self::Replace(value), []) => {
                names::check(name, "variable").map(|()| value)
            }
            _ => Err(missing()),
        }
    }
}

impl Value {
    /// Assigns at a [path](Self::path), as MATLAB does, and keeps all else as it is.
    ///
    /// The path may end in a field, a property, a cell, some elements, a table's column or cell, or a
    /// key. A field, a column or a key that is not there is added. One value fills many elements.
    ///
    /// Numbers take the class of those that they replace, if they fit it exactly. Text takes the class of
    /// the text, category, date or duration that it replaces. Elements must fit their array.
    ///
    /// A change inside a handle shows wherever this value holds that handle. Clones stay as they are.
    ///
    /// ```
    /// use mat_runtime::{StructArray, Value};
    ///
    /// let mut run = Value::from(StructArray::from_iter([("volts", vec![0.5, 1.5, 2.0])]));
    /// run.set_path("volts(2:end)", 3)?;
    /// assert_eq!(run.field("volts")?.as_slice::<f64>()?, [0.5, 3.0, 3.0]);
    /// # Ok::<(), mat_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`path`](Self::path), and [`Mismatch`](crate::ErrorKind::Mismatch) if the value does not
    /// fit. Nothing is changed then.
    pub fn set_path(&mut self, path: &str, value: impl Into<Value>) -> Result<()> {
        self.change(path, Change::Set(value.into()))
    }

    /// Removes the field, column, key or elements that a [path](Self::path) ends in.
    ///
    /// # Errors
    /// As [`set_path`](Self::set_path).
    pub fn remove_path(&mut self, path: &str) -> Result<()> {
        self.change(path, Change::Remove)
    }

    fn change(&mut self, path: &str, change: Change) -> Result<()> {
        if let Some(handle) = change.apply(self, &parse(path)?)? {
            handle.update(vec![self]);
        }
        Ok(())
    }
}

impl Workspace {
    /// As [`Value::set_path`], for a path that starts with a variable's name. A name alone may be new.
    ///
    /// # Errors
    /// As [`Value::set_path`].
    pub fn set_path(&mut self, path: &str, value: impl Into<Value>) -> Result<()> {
        self.change(path, Change::Set(value.into()))
    }

    /// As [`Value::remove_path`], for a path that starts with a variable's name.
    ///
    /// # Errors
    /// As [`Value::remove_path`].
    pub fn remove_path(&mut self, path: &str) -> Result<()> {
        self.change(path, Change::Remove)
    }

    fn change(&mut self, path: &str, change: Change) -> Result<()> {
        let (name, steps) = parse_from_variable(path, |name| self.position(name).is_some())?;
        match (self.get_mut(&name), change) {
            (Ok(_), Change::Remove) if steps.is_empty() => drop(self.remove(&name)?),
            (Ok(value), change) => {
                let changed = change.apply(value, &steps);
                if let Some(handle) = changed.map_err(|error| error.within(&name))? {
                    handle.update(self.values_mut().collect());
                }
            }
            (Err(missing), change) => {
                let value = change.into_new(&name, &steps, || missing)?;
                self.insert(name, value);
            }
        }
        Ok(())
    }
}

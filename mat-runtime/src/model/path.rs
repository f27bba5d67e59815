//! Reaching into values with MATLAB's own notation.

use std::borrow::Cow;

use super::path_in_views;
use crate::base::{Error, Result};
use crate::value::path_syntax::{parse, parse_from_variable};
use crate::value::{CellArray, Selection, Step, StructArray, Value, Workspace};

impl Value {
    /// What a MATLAB-style path leads to, such as `runs(3).name`, `{2,1}` or `x(1:2:end, :)`.
    ///
    /// Indices start at 1. A subscript is a number, `end`, `end-1`, `:` or a range with an
    /// optional step. `.('a b')` takes a field of any name. A field of a whole struct array, or
    /// several cells, give a cell array. Tables give their columns by name.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if the path is malformed,
    /// [`NotFound`](crate::ErrorKind::NotFound) if a name or an index is not there, and
    /// [`Mismatch`](crate::ErrorKind::Mismatch) if a step does not suit the value, such as a field
    /// of a number.
    ///
    /// # Examples
    /// ```
    /// use mat_runtime::Value;
    ///
    /// let cells = Value::from(vec![Value::from("a"), vec![1.0, 2.0, 3.0].into()]);
    /// assert_eq!(cells.path("{2}(end:-1:2)")?.as_slice::<f64>()?, [3.0, 2.0]);
    /// # Ok::<(), mat_runtime::Error>(())
    /// ```
    pub fn path(&self, path: &str) -> Result<Cow<'_, Value>> {
        follow(self, &parse(path)?)
    }
}

impl Workspace {
    /// What a path that starts with a variable's name leads to. See [`Value::path`].
    ///
    /// # Errors
    /// As [`Value::path`].
    pub fn path(&self, path: &str) -> Result<Cow<'_, Value>> {
        let (name, steps) = parse_from_variable(path, |name| self.position(name).is_some())?;
        follow(self.get(&name)?, &steps).map_err(|error| error.within(name))
    }
}

/// Where `steps` lead from `start`. Errors carry the steps that went well.
pub(crate) fn follow<'a>(start: &'a Value, steps: &[Step]) -> Result<Cow<'a, Value>> {
    let (mut value, mut taken) = (Cow::Borrowed(start), 0);
    while taken < steps.len() {
        let next = match value {
            Cow::Borrowed(value) => advance(value, &steps[taken..]),
            Cow::Owned(value) => advance(&value, &steps[taken..])
                .map(|(next, count)| (Cow::Owned(next.into_owned()), count)),
        };
        let (next, count) = next.map_err(|error| after(error, &steps[..taken]))?;
        (value, taken) = (next, taken + count);
    }
    Ok(value)
}

/// An error that came after `steps`.
pub(crate) fn after(error: Error, steps: &[Step]) -> Error {
    steps.iter().rev().fold(error, Error::within)
}

/// Takes one step or two, and tells how many.
pub(super) fn advance<'a>(value: &'a Value, steps: &[Step]) -> Result<(Cow<'a, Value>, usize)> {
    if let Some(found) = path_in_views::step(value, steps) {
        return Ok((found?, 1));
    }
    if let Value::Struct(array) = value
        && let [Step::Parentheses(subscripts), Step::Field(name), ..] = steps
        && let Some(index) = Selection::new(subscripts, array.dims())?.single()
    {
        let field = array
            .get(index, name)
            .map_err(|error| error.within(&steps[0]))?;
        return Ok((Cow::Borrowed(field), 2));
    }
    let next = match (&steps[0], value) {
        (Step::Field(name), Value::Struct(array)) if array.len() != 1 => {
            Cow::Owned(whole_field(array, name)?)
        }
        (Step::Field(name), Value::FunctionHandle(handle)) => {
            Cow::Borrowed(handle.description().field(name)?)
        }
        (Step::Field(name), _) => Cow::Borrowed(value.field(name)?),
        (Step::Parentheses(subscripts), _) => {
            Cow::Owned(Selection::new(subscripts, value.dims())?.apply(value)?)
        }
        (Step::Braces(subscripts), _) => {
            let cells = value.as_cell()?.cells();
            let selection = Selection::new(subscripts, value.dims())?;
            match selection.single() {
                Some(index) => Cow::Borrowed(&cells[index]),
                None => Cow::Owned(selection.apply(value)?),
            }
        }
    };
    Ok((next, 1))
}

fn whole_field(array: &StructArray, name: &str) -> Result<Value> {
    let position = array.require_field(name)?;
    let cells = array
        .elements()
        .map(|values| values[position].clone())
        .collect();
    Ok(CellArray::from_parts(array.dims.clone(), cells).into())
}

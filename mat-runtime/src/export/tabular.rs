//! What the formats with rows and columns have in common.

use super::spread::{has_lists, spread};
use super::vectors::Vectors;
use super::{Item, Notes};
use crate::base::{Error, ErrorKind, Result};
use crate::interop::arrow::TypedTable;
use crate::model::{Array, Meaning};
use crate::value::{DenseSource, Size, Value};
use crate::views;

/// The refusal of a value that `format` has no place for.
pub(super) fn cannot_hold(format: &str, value: &Value) -> Error {
    let found = value.described(&views::true_dims(value));
    Error::unsupported(format!("{format} cannot hold a {found}"))
}

pub(super) fn holds_one(format: &str) -> Error {
    Error::unsupported(format!("{format} holds one value"))
        .with_remedy("export them as .npz or .json")
}

/// The columns of a value, and what they came from.
pub(super) struct Columns<'a> {
    pub(super) table: TypedTable<'a>,
    /// Whether the names are the value's own.
    pub(super) has_names: bool,
    /// Whether it is one of MATLAB's tables.
    pub(super) is_table: bool,
}

/// The rows of one table, some at a time. There is at least one block.
pub(super) type Blocks<'a> = Box<dyn Iterator<Item = Result<TypedTable<'a>>> + 'a>;

/// Gives `write` the columns of anything but a numeric array.
pub(super) fn with_columns(
    format: &str,
    name: &str,
    item: Item<'_>,
    notes: &mut Notes,
    write: impl FnOnce(&Columns<'_>, &mut Notes) -> Result<()>,
) -> Result<()> {
    let value = match item {
        Item::Other(value) => value,
        Item::Several(values) => return write(&Vectors::side_by_side(values)?.columns()?, notes),
        Item::Dense(_) => return Err(Error::unsupported("a numeric array has no named columns")),
    };
    let meaning = Meaning::of_array(value)?;
    let table = match own_columns(format, name, value, &meaning, notes) {
        Ok(table) if !has_lists(&table.columns) => table,
        Err(error) if error.kind() != ErrorKind::Unsupported => return Err(error),
        unsuited => match Vectors::of(value, &meaning) {
            Some(vectors) => return write(&vectors?.columns()?, notes),
            None => spread(unsuited?)?,
        },
    };
    let is_table = matches!(meaning, Meaning::Table(_));
    let columns = Columns {
        table,
        has_names: is_table || matches!(meaning, Meaning::Array(Array::Records(_))),
        is_table,
    };
    write(&columns, notes)
}

/// The columns of a table, or of an array with a row for each element.
fn own_columns<'a>(
    format: &str,
    name: &str,
    value: &'a Value,
    meaning: &'a Meaning<'a>,
    notes: &mut Notes,
) -> Result<TypedTable<'a>> {
    match meaning {
        Meaning::Table(frame) => {
            let columns = TypedTable::of_table(frame.table(), frame.labels()?)?;
            // This comes second, since the columns are then known not to nest without end.
            notes.about_nested_extras(frame);
            Ok(columns)
        }
        Meaning::Array(Array::Numbers(_) | Array::Objects(_) | Array::Functions(_)) => {
            Err(cannot_hold(format, value))
        }
        Meaning::Array(_) => TypedTable::of_array(name, value),
        _ => Err(cannot_hold(format, value)),
    }
}

/// The rows and columns of a numeric array.
pub(super) fn matrix_size(format: &str, source: &dyn DenseSource) -> Result<(usize, usize)> {
    match *source.shape().dims {
        [rows, columns] => Ok((rows, columns)),
        ref dims => Err(Error::unsupported(format!(
            "{format} cannot hold a {} array",
            Size(dims)
        ))),
    }
}

/// The names of the columns of a numeric matrix: `x`, `x_1` or `x_1.real`.
pub(super) fn matrix_names(
    name: &str,
    columns: usize,
    is_complex: bool,
) -> impl Iterator<Item = String> {
    let parts: &[&str] = if is_complex {
        &[".real", ".imag"]
    } else {
        &[""]
    };
    (1..=columns).flat_map(move |number| {
        parts.iter().map(move |part| match columns {
            1 => format!("{name}{part}"),
            _ => format!("{name}_{number}{part}"),
        })
    })
}

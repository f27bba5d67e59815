//! What the formats with rows and columns have in common.

use super::spread::{any_column, spread};
use super::vectors::Vectors;
use super::{Notes, Output};
use crate::base::{Error, ErrorKind, Result};
use crate::interop::arrow::{ColumnData, TypedColumn, TypedTable};
use crate::model::{Array, Meaning};
use crate::value::{DenseSource, Size, Value};
use crate::views;

/// The refusal of a value that `format` has no place for.
pub(super) fn cannot_hold(format: &str, value: &Value) -> Error {
    let found = value.described(&views::true_dims(value));
    Error::unsupported(format!("{format} cannot hold a {found}"))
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
    out: &mut Output<'_>,
    format: &str,
    name: &str,
    value: &Value,
    write: impl FnOnce(&mut Output<'_>, &Columns<'_>) -> Result<()>,
) -> Result<()> {
    let meaning = Meaning::of_array(value)?;
    let is_lists = |column: &TypedColumn<'_>| matches!(column.data, ColumnData::Lists(..));
    let table = match own_columns(format, name, value, &meaning, &mut out.notes) {
        Ok(table) if !any_column(&table.columns, is_lists) => table,
        Err(error) if error.kind() != ErrorKind::Unsupported => return Err(error),
        unsuited => match Vectors::of(value, &meaning) {
            Some(vectors) => return write(out, &vectors?.columns()?),
            None => spread(unsuited?)?,
        },
    };
    let is_table = matches!(meaning, Meaning::Table(_));
    let columns = Columns {
        table,
        has_names: is_table || matches!(meaning, Meaning::Array(Array::Records(_))),
        is_table,
    };
    write(out, &columns)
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
            if any_column(&columns.columns, |column| column.width() == 0) {
                notes.add("a table's columns that have no elements were left out");
            }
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
    let dims = &source.shape().dims;
    let refusal = || Error::unsupported(format!("{format} cannot hold a {} array", Size(dims)));
    match **dims {
        [rows, columns] => Ok((rows, columns)),
        _ => Err(refusal()),
    }
}

/// The names of the columns of a numeric matrix: `x`, `x_1` or `x_1.real`.
pub(super) fn matrix_names(name: &str, columns: usize, complex: bool) -> Vec<String> {
    let parts: &[&str] = if complex { &[".real", ".imag"] } else { &[""] };
    let stems = (1..=columns).map(|number| match columns {
        1 => name.to_owned(),
        _ => format!("{name}_{number}"),
    });
    let names = stems.flat_map(|stem| parts.iter().map(move |part| format!("{stem}{part}")));
    names.collect()
}
